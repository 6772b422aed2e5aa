namespace VenueStreams.Testing;

internal enum DerivaDexOrderReason
{
    Post = 0,
    Trade = 1,
    Liquidation = 2,
    Cancellation = 3,
    OrderRejection = 4,
    CancelRejection = 5,
}

/// <summary>The reason codes of strategy rows, of trader rows, and first those that both share.</summary>
internal static class DerivaDexReason
{
    public const int Deposit = 0;
    public const int Withdraw = 1;
    public const int WithdrawIntent = 2;
    public const int WithdrawRejection = 9;

    public const int FundingPayment = 3;
    public const int PnlSettlement = 4;
    public const int Trade = 5;
    public const int CollateralFee = 6;
    public const int Liquidation = 7;
    public const int AutoDeleveraging = 8;

    public const int TradeMiningReward = 3;
    public const int ProfileUpdate = 4;
    public const int FeeDistribution = 5;
    public const int Admission = 6;
    public const int Denial = 7;
    public const int DdxFee = 8;
}

internal abstract record DerivaDexRow
{
    public long GlobalOrdinal { get; init; }

    public DateTimeOffset Time { get; init; }

    /// <summary>The ledger's keys of the facts that it holds for a trader.</summary>
    public virtual IEnumerable<string> FactKeysOf(string? trader) => [];
}

/// <summary>One side of a trade. A liquidated party has no order.</summary>
internal sealed record DerivaDexParty(string Trader, Order? Order, decimal Fee, bool FeeInDdx, decimal RealizedPnl);

/// <summary>What an incoming order traded before a row of its match. The default is that of the first row.</summary>
internal readonly record struct DerivaDexMatch(long? FirstOrdinal, int Rows, decimal Amount, decimal Value)
{
    public DerivaDexMatch After(DerivaDexOrderRow row) =>
        new(FirstOrdinal ?? row.GlobalOrdinal, Rows + 1, Amount + row.Amount, Value + (row.Amount * row.Order.Price));
}

/// <summary>A row of the order feed. <see cref="Order"/> is the maker's in a trade, and otherwise the order concerned.</summary>
internal sealed record DerivaDexOrderRow(DerivaDexOrderReason Reason, Order Order, decimal Amount) : DerivaDexRow
{
    public DerivaDexParty? Maker { get; init; }

    public DerivaDexParty? Taker { get; init; }

    public int? Rejection { get; init; }

    public DerivaDexMatch Match { get; init; }

    public bool Concerns(string? trader) => trader is null || Order.Account == trader || Taker?.Trader == trader;

    public string FillKey(DerivaDexParty party, string role) => $"derivadex:{party.Trader}:fill:{GlobalOrdinal}:{role}";

    public override IEnumerable<string> FactKeysOf(string? trader)
    {
        if (Maker is { } maker && maker.Trader == trader)
        {
            yield return FillKey(maker, "maker");
        }

        if (Taker is { } taker && taker.Trader == trader)
        {
            yield return FillKey(taker, "taker");
        }
    }
}

/// <summary>A row of the strategy feed, in USDC, or of the trader feed, in DDX.</summary>
internal sealed record DerivaDexFundsRow(DerivaDexFamily Family, string Trader, int Reason) : DerivaDexRow
{
    public decimal? Amount { get; init; }

    public decimal? Available { get; init; }

    public decimal? Locked { get; init; }

    public bool? PayFeesInDdx { get; init; }

    public DerivaDexPositionChange? Position { get; init; }

    public bool IsFeeOrWithdrawal =>
        Reason is DerivaDexReason.Withdraw or DerivaDexReason.WithdrawIntent || Reason == Family.FeeReason;

    public string MovementId => $"{Family.Name}-{GlobalOrdinal}";

    public string MovementKey => $"derivadex:{Trader}:movement:{MovementId}";

    public override IEnumerable<string> FactKeysOf(string? trader) => Amount is not null && Trader == trader ? [MovementKey] : [];
}

internal sealed record DerivaDexPositionChange(string Symbol, Position After, bool IsLong, decimal RealizedPnl);

internal sealed record DerivaDexMarkRow(string Symbol, decimal Price, decimal FundingRate) : DerivaDexRow;

internal sealed record DerivaDexLevel(string Symbol, bool IsBuy, decimal Price, decimal Amount);

internal sealed record DerivaDexFamily(string Name, string Feed, string Asset, int FeeReason)
{
    public static DerivaDexFamily Strategy { get; } =
        new("strategy", DerivaDexFeeds.StrategyUpdate, "USDC", DerivaDexReason.CollateralFee);

    public static DerivaDexFamily Trader { get; } =
        new("trader", DerivaDexFeeds.TraderUpdate, "DDX", DerivaDexReason.DdxFee);
}
