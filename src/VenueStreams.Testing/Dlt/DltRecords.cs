namespace VenueStreams.Testing;

/// <summary>A ledger entry. <see cref="Time"/> stays when the status changes; <see cref="BalanceAsOf"/> is when it completed.</summary>
internal sealed record DltEntry(long Number, string Code, string Customer, string Type, decimal Amount, DateTimeOffset Time)
{
    public LedgerMovementStatus Status { get; init; }

    public decimal? Balance { get; init; }

    public DateTimeOffset BalanceAsOf { get; init; }

    public DltTrade? Trade { get; init; }

    public string? Symbol { get; init; }

    public decimal? MarkPrice { get; init; }

    public decimal? FundingRate { get; init; }

    public string StatusName => Status switch
    {
        LedgerMovementStatus.Pending => "pending",
        LedgerMovementStatus.Completed => "completed",
        _ => "cancelled",
    };
}

internal sealed record DltTrade(Order Order, decimal Quantity, bool IsMaker, string Type, decimal Fee, decimal RealizedPnl);

internal sealed record DltMargin(string Customer, decimal Equity, decimal Used, decimal UnrealizedPnl);
