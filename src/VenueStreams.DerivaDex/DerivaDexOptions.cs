namespace VenueStreams.DerivaDex;

/// <summary>The settings of a DerivaDEX session. No key is needed: any trader can be watched.</summary>
public sealed class DerivaDexOptions : VenueOptions
{
    /// <summary>The addresses to watch, plain or with the chain's <c>00</c> in front, in any case. None by default, for market data only.</summary>
    public IList<string> Traders { get; set; } = [];

    /// <summary>The strategies to watch, by name or by hash. All by default.</summary>
    public IList<string> Strategies { get; set; } = [];
}
