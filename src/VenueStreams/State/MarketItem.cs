namespace VenueStreams;

/// <summary>Market data whose updates may collapse into its latest value when the reader is slow.</summary>
internal abstract class MarketItem
{
    /// <summary>True while a place in the queue stands for every update since.</summary>
    public bool IsCollapsed { get; set; }

    public abstract VenueEvent Latest();
}

internal sealed class LocalMarkPrice(MarkPrice value) : MarketItem
{
    public MarkPrice Value { get; set; } = value;

    public override VenueEvent Latest() => Value;
}
