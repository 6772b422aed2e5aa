namespace VenueStreams.Testing;

/// <summary>Settings of a <see cref="SignalPlusSimulator"/>.</summary>
public sealed record SignalPlusSimulatorOptions : SimulatorOptions
{
    /// <summary>Whether the totals in a <c>TRADE</c> are those of its order. Default false: those of its leg, as in the venue's example.</summary>
    public bool TradeTotalsPerOrder { get; init; }

    /// <summary>Whether subscribing to <c>order.change.any</c> pushes the open orders at once. Default true.</summary>
    public bool PushOrdersOnSubscribe { get; init; } = true;

    /// <summary>How long a connection lasts without a heartbeat. Above zero. Default 90 s: three missed at the slowest advised pace.</summary>
    public TimeSpan HeartbeatTimeout { get; init; } = TimeSpan.FromSeconds(90);

    internal override void Validate()
    {
        base.Validate();
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(HeartbeatTimeout, TimeSpan.Zero);
    }
}
