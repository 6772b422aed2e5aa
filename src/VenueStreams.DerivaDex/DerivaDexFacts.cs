using System.Globalization;

namespace VenueStreams.DerivaDex;

/// <summary>The fills and movements in DerivaDEX's rows, with their keys, for the stream and the history alike.</summary>
internal static class DerivaDexFacts
{
    /// <summary>A liquidated party has no order, and trades opposite the maker.</summary>
    public static DerivaDexOrderIntent? TakerOf(DerivaDexOrderUpdate row) => row.Reason == DerivaDexOrderReason.Liquidation
        ? new()
        {
            TraderAddress = row.LiquidatedTraderAddress,
            StrategyIdHash = row.LiquidatedStrategyIdHash,
            Side = 1 - row.MakerOrderIntent!.Side,
        }
        : row.TakerOrderIntent;

    public static Fill ToFill(DerivaDexOrderUpdate row, DerivaDexOrderIntent intent, string trader, Liquidity role)
    {
        var (collateralFee, ddxFee, profit, name) = role == Liquidity.Maker
            ? (row.MakerFeeCollateral, row.MakerFeeDdx, row.MakerRealizedPnl, "maker")
            : (row.TakerFeeCollateral, row.TakerFeeDdx, row.TakerRealizedPnl, "taker");
        var inDdx = ddxFee is not null && (collateralFee is null || (collateralFee == 0 && ddxFee != 0));
        return new()
        {
            Account = trader,
            SubAccount = intent.StrategyIdHash?.ToLowerInvariant(),
            Time = row.CreatedAt,
            Key = string.Create(CultureInfo.InvariantCulture, $"derivadex:{trader}:fill:{row.GlobalOrdinal}:{name}"),
            Message = row,
            OrderId = intent.OrderHash?.ToLowerInvariant(),
            Symbol = row.Symbol!,
            Side = intent.Side == 0 ? Side.Buy : Side.Sell,
            Price = row.FillPrice.GetValueOrDefault(),
            Quantity = row.Amount.GetValueOrDefault(),
            Fee = inDdx ? ddxFee : collateralFee,
            FeeAsset = inDdx ? "DDX" : collateralFee is null ? null : "USDC",
            Liquidity = role,
            RealizedPnl = profit,

            // The maker in a liquidation only had its order traded.
            Cause = row.Reason == DerivaDexOrderReason.Liquidation && role == Liquidity.Taker
                ? FillCause.Liquidation
                : FillCause.Trade,
        };
    }

    /// <summary>
    /// REST may give no sign. Funding and profit go either way, and a balance that fell by the amount shows which. A fee is
    /// money out, unless the balance rose by it, or <paramref name="isSigned"/> says that it would have a sign then.
    /// </summary>
    public static decimal? SignedAmount(DerivaDexStrategyUpdate row, decimal? availableBefore, bool isSigned = false) =>
        Signed(row.Amount, row.NewAvailableCollateral - availableBefore, row.Reason == DerivaDexStrategyReason.Fee && !isSigned);

    /// <inheritdoc cref="SignedAmount(DerivaDexStrategyUpdate, decimal?, bool)" />
    public static decimal? SignedAmount(DerivaDexTraderUpdate row, decimal? availableBefore, bool isSigned = false) =>
        Signed(row.Amount, row.NewAvailableDdxBalance - availableBefore, row.Reason == DerivaDexTraderReason.Fee && !isSigned);

    /// <summary>
    /// A movement, or a message for a row that moves nothing. A withdrawal shows twice: its intent is pending and its
    /// claim completed, so the completed movements sum right.
    /// </summary>
    public static AccountEvent ToFact(DerivaDexStrategyUpdate row, string trader, decimal? amount)
    {
        var id = FormattableString.Invariant($"strategy-{row.GlobalOrdinal}");
        var asset = row.CollateralSymbol ?? CollateralNormalizer.Usdc;
        var isIntent = row.Reason == DerivaDexStrategyReason.WithdrawIntent;
        AccountEvent fact = KindOf(row.Reason) is { } kind && amount is not null
            ? ToMovement(id, kind, row.Reason.ToString(), asset, amount.Value, isIntent)
            : new VenueMessage { Name = $"{DerivaDexFeeds.Strategies}:{row.Reason}" };
        return Named(fact, trader, row.StrategyIdHash?.ToLowerInvariant(), id, row.CreatedAt, row);
    }

    /// <summary>The same for a change of DDX.</summary>
    public static AccountEvent ToFact(DerivaDexTraderUpdate row, string trader, decimal? amount)
    {
        var id = FormattableString.Invariant($"trader-{row.GlobalOrdinal}");
        var isIntent = row.Reason == DerivaDexTraderReason.WithdrawIntent;
        AccountEvent fact = KindOf(row.Reason) is { } kind && amount is not null
            ? ToMovement(id, kind, row.Reason.ToString(), CollateralNormalizer.Ddx, amount.Value, isIntent)
            : new VenueMessage { Name = $"{DerivaDexFeeds.Traders}:{row.Reason}" };
        return Named(fact, trader, strategy: null, id, row.CreatedAt, row);
    }

    private static decimal? Signed(decimal? amount, decimal? change, bool isOutByDefault) =>
        amount > 0 && (change == -amount || (isOutByDefault && change != amount)) ? -amount : amount;

    private static AccountEvent Named(
        AccountEvent fact, string trader, string? strategy, string id, DateTimeOffset? time, object row) => fact with
        {
            Account = trader,
            SubAccount = strategy,
            Time = time,
            Key = $"derivadex:{trader}:{fact.TypeName}:{id}",
            Message = row,
        };

    /// <summary>A fee and a trade's profit each have a row of their own, so either is the whole amount.</summary>
    private static Movement ToMovement(
        string id, MovementKind kind, string reason, string asset, decimal amount, bool isIntent) => new()
        {
            MovementId = id,
            Kind = kind,
            VenueKind = reason,
            Asset = asset,

            // REST may give no sign, and this can only be money out.
            Amount = kind == MovementKind.Withdrawal ? -Math.Abs(amount) : amount,
            Status = isIntent ? MovementStatus.Pending : MovementStatus.Completed,
            Fee = kind == MovementKind.Fee ? -amount : null,
            RealizedPnl = kind == MovementKind.Trade ? amount : null,
        };

    private static MovementKind? KindOf(DerivaDexStrategyReason reason) => reason switch
    {
        DerivaDexStrategyReason.Deposit => MovementKind.Deposit,
        DerivaDexStrategyReason.Withdraw or DerivaDexStrategyReason.WithdrawIntent => MovementKind.Withdrawal,
        DerivaDexStrategyReason.FundingPayment => MovementKind.Funding,
        DerivaDexStrategyReason.PnlSettlement => MovementKind.Settlement,
        DerivaDexStrategyReason.Trade => MovementKind.Trade,
        DerivaDexStrategyReason.Fee => MovementKind.Fee,
        DerivaDexStrategyReason.Liquidation => MovementKind.Liquidation,
        DerivaDexStrategyReason.AutoDeleveraging => MovementKind.Deleveraging,
        DerivaDexStrategyReason.WithdrawRejection => null,
        _ => MovementKind.Unknown,
    };

    private static MovementKind? KindOf(DerivaDexTraderReason reason) => reason switch
    {
        DerivaDexTraderReason.Deposit => MovementKind.Deposit,
        DerivaDexTraderReason.Withdraw or DerivaDexTraderReason.WithdrawIntent => MovementKind.Withdrawal,
        DerivaDexTraderReason.TradeMiningReward or DerivaDexTraderReason.FeeDistribution => MovementKind.Reward,
        DerivaDexTraderReason.Fee => MovementKind.Fee,
        DerivaDexTraderReason.ProfileUpdate or DerivaDexTraderReason.Admission => null,
        DerivaDexTraderReason.Denial or DerivaDexTraderReason.WithdrawRejection => null,
        _ => MovementKind.Unknown,
    };
}
