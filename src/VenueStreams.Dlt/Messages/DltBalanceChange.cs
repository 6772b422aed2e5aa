using System.Runtime.CompilerServices;
using VenueStreams.Adapters;
using VenueStreams.Json;

namespace VenueStreams.Dlt;

/// <summary>A ledger entry: a <c>balance-changes</c> message, or a row of <c>GET /transactions</c>, which is assumed to have the same members.</summary>
public sealed record DltBalanceChange : IKeySource
{
    // In UTC ticks, with zero for none: the last message of each balance stays in memory.
    private long _balanceAsOf;
    private long _timestamp;

    /// <summary>The entry's id. For a trade it is the trade's id too. It comes once per status.</summary>
    public string Code { get; internal set; } = "";

    /// <summary>The customer. A REST row may lack it.</summary>
    public string? CustomerCode { get; internal set; }

    /// <summary><c>update</c> on the stream, and the ledger type over REST.</summary>
    public string? Type { get; internal set; }

    /// <summary><c>deposit</c>, <c>withdrawal</c>, <c>trade</c>, <c>funding</c> or <c>remarking</c>.</summary>
    public string? TransactionType { get; internal set; }

    /// <summary>The currency of the amounts.</summary>
    public string? Currency { get; internal set; }

    /// <summary>The whole movement. Positive is money in.</summary>
    public decimal? TotalAmount { get; internal set; }

    /// <summary>For a trade, the profit that is inside <see cref="TotalAmount"/>.</summary>
    public decimal? RealisedPnl { get; internal set; }

    /// <summary>For a trade, the fee that is inside <see cref="TotalAmount"/>. Positive was paid.</summary>
    public decimal? Fee { get; internal set; }

    /// <summary><c>pending</c>, <c>completed</c> or <c>cancelled</c>.</summary>
    public string? Status { get; internal set; }

    /// <summary>The balance after this entry. Only on completion, and not always then.</summary>
    public decimal? Balance { get; internal set; }

    /// <summary>When that balance took effect.</summary>
    public DateTimeOffset? BalanceAsOf { get => ToTime(_balanceAsOf); internal set => _balanceAsOf = value?.UtcTicks ?? 0; }

    /// <summary>For a trade, the client's id of the order.</summary>
    public string? ReferenceId { get; internal set; }

    /// <summary>For funding and remarking, DLT's internal name of the instrument.</summary>
    public string? Symbol { get; internal set; }

    /// <summary>For remarking, the mark price.</summary>
    public decimal? MarkPrice { get; internal set; }

    /// <summary>For funding, the rate.</summary>
    public decimal? FundingRate { get; internal set; }

    /// <summary>The entry's time of transaction.</summary>
    public DateTimeOffset? Timestamp { get => ToTime(_timestamp); internal set => _timestamp = value?.UtcTicks ?? 0; }

    internal static JsonShape<DltBalanceChange> Shape { get; } = new JsonShape<DltBalanceChange>()
        .Text("code", (target, value) => target.Code = value).Required()
        .Label("customer_code", (target, value) => target.CustomerCode = value)
        .Label("type", (target, value) => target.Type = value).Lenient()
        .Label("transaction_type", (target, value) => target.TransactionType = value)
        .Label("currency", (target, value) => target.Currency = value)
        .Number("total_amount", (target, value) => target.TotalAmount = value)
        .Number("realised_pnl", (target, value) => target.RealisedPnl = value).Lenient()
        .Number("fee", (target, value) => target.Fee = value).Lenient()
        .Label("status", (target, value) => target.Status = value)
        .Number("balance", (target, value) => target.Balance = value)
        .Time("balance_as_of", (target, value) => target.BalanceAsOf = value).Lenient()
        .Text("reference_id", (target, value) => target.ReferenceId = value).Lenient()
        .Label("symbol", (target, value) => target.Symbol = value).Lenient()
        .Number("mark_price", (target, value) => target.MarkPrice = value).Lenient()
        .Number("funding_rate", (target, value) => target.FundingRate = value).Lenient()
        .Time("timestamp", (target, value) => target.Timestamp = value).Lenient()
        .Time("created", (target, value) => target.Timestamp ??= value).Lenient();

    /// <summary>The name of a member that a movement cannot do without, if one is absent.</summary>
    internal string? FinalCode =>
        DltSpelling.ToMovementStatus(Status) is MovementStatus.Completed or MovementStatus.Cancelled || Status is null ? Code : null;

    internal string? MissingMember => TotalAmount is null ? "total_amount" : Currency is null ? "currency" : Status is null ? "status" : null;

    /// <summary>The status as the key has it: alike in both editions.</summary>
    internal string KeyStatus => DltSpelling.ToMovementStatus(Status) switch
    {
        MovementStatus.Completed => "completed",
        MovementStatus.Pending => "pending",
        MovementStatus.Cancelled => "cancelled",
        _ => Status ?? "",
    };

    void IKeySource.WriteKey(ref DefaultInterpolatedStringHandler key) =>
        new MovementKey(CustomerCode ?? "", Code, KeyStatus).WriteKey(ref key);

    private static DateTimeOffset? ToTime(long ticks) => ticks == 0 ? null : new(ticks, TimeSpan.Zero);
}
