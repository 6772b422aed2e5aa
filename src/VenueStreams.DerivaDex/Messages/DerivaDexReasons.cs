namespace VenueStreams.DerivaDex;

/// <summary>Why an order update was made. A code that is not listed keeps its number.</summary>
public enum DerivaDexOrderReason
{
    /// <summary>The order, or its remainder, now rests on the book.</summary>
    Post,

    /// <summary>Two orders traded.</summary>
    Trade,

    /// <summary>An order traded against a position that was being liquidated.</summary>
    Liquidation,

    /// <summary>The order was cancelled, by its trader or by the engine.</summary>
    Cancellation,

    /// <summary>The order, or its remainder, was refused.</summary>
    OrderRejection,

    /// <summary>A cancel or a change was refused. The order is as it was.</summary>
    CancelRejection,
}

/// <summary>Why an order was rejected. A code that is not listed keeps its number.</summary>
public enum DerivaDexOrderRejection
{
    /// <summary>It would have traded with its trader's own order.</summary>
    SelfMatch,

    /// <summary>The strategy could not afford it.</summary>
    SolvencyGuard,

    /// <summary>It would have traded too far from the mark price.</summary>
    MaxTakerPriceDeviation,

    /// <summary>There was nothing to trade with.</summary>
    NoLiquidity,

    /// <summary>The strategy does not exist.</summary>
    InvalidStrategy,

    /// <summary>A post-only order would have traded at once.</summary>
    PostOnlyViolation,
}

/// <summary>Why a strategy update was made. A code that is not listed keeps its number.</summary>
public enum DerivaDexStrategyReason
{
    /// <summary>Collateral was paid in.</summary>
    Deposit,

    /// <summary>A withdrawal was claimed on chain.</summary>
    Withdraw,

    /// <summary>Collateral was locked for a withdrawal.</summary>
    WithdrawIntent,

    /// <summary>Funding was paid or received.</summary>
    FundingPayment,

    /// <summary>Unrealised profit was moved into collateral.</summary>
    PnlSettlement,

    /// <summary>A trade realised profit or changed a position.</summary>
    Trade,

    /// <summary>A trade's fee was paid in collateral.</summary>
    Fee,

    /// <summary>The strategy was liquidated.</summary>
    Liquidation,

    /// <summary>A position was deleveraged automatically.</summary>
    AutoDeleveraging,

    /// <summary>A withdrawal was refused.</summary>
    WithdrawRejection,
}

/// <summary>Why a trader update was made. A code that is not listed keeps its number.</summary>
public enum DerivaDexTraderReason
{
    /// <summary>DDX was paid in.</summary>
    Deposit,

    /// <summary>A withdrawal was claimed on chain.</summary>
    Withdraw,

    /// <summary>DDX was locked for a withdrawal.</summary>
    WithdrawIntent,

    /// <summary>A reward for trading.</summary>
    TradeMiningReward,

    /// <summary>The profile changed.</summary>
    ProfileUpdate,

    /// <summary>A share of the exchange's fees.</summary>
    FeeDistribution,

    /// <summary>Access was granted.</summary>
    Admission,

    /// <summary>Access was refused.</summary>
    Denial,

    /// <summary>A trade's fee was paid in DDX.</summary>
    Fee,

    /// <summary>A withdrawal was refused.</summary>
    WithdrawRejection,
}
