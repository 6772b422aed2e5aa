using VenueStreams.Adapters;

namespace VenueStreams.DerivaDex;

/// <summary>Turns strategy and trader updates into movements, balances and positions. Balances are the venue's absolute figures.</summary>
internal sealed class CollateralNormalizer(FeedContext context, Traders traders)
{
    public const string Usdc = "USDC";
    public const string Ddx = "DDX";

    public static Position ToPosition(DerivaDexPosition position, Trader trader, string? strategy, long? revision) => new()
    {
        Account = trader.Address,
        SubAccount = strategy,
        Revision = revision,
        Message = position,
        Symbol = position.Symbol,

        // The venue has had two numberings, so 0 with a size gives no direction.
        Quantity = position.Balance == 0 ? 0 : position.Side == 1 ? position.Balance : position.Side == 2 ? -position.Balance : null,
        EntryPrice = position.Balance == 0 ? null : position.AverageEntryPrice,
        RealizedPnl = position.RealizedPnl,
    };

    public void Apply(DerivaDexStrategyUpdate row)
    {
        if (traders.Find(row.TraderAddress, row.StrategyIdHash) is not { } trader || trader.StrategyHistory.WasRead(row.GlobalOrdinal, row.CreatedAt))
        {
            return;
        }

        MovementKind? kind = row.Reason switch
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
        var entry = new Entry(trader, row.StrategyIdHash?.ToLowerInvariant(), row.CollateralSymbol ?? Usdc, row.GlobalOrdinal, row.CreatedAt, row);
        var isNew = EmitFact(entry, trader.StrategyHistory, "strategy", row.Reason.ToString(), kind, row.Amount, row.Reason == DerivaDexStrategyReason.WithdrawIntent);
        ApplyBalance(entry, row.NewAvailableCollateral, row.NewLockedCollateral);
        ApplyPositions(entry, row, isNew);
    }

    public void Apply(DerivaDexTraderUpdate row)
    {
        if (traders.Find(row.TraderAddress) is not { } trader || trader.TraderHistory.WasRead(row.GlobalOrdinal, row.CreatedAt))
        {
            return;
        }

        MovementKind? kind = row.Reason switch
        {
            DerivaDexTraderReason.Deposit => MovementKind.Deposit,
            DerivaDexTraderReason.Withdraw or DerivaDexTraderReason.WithdrawIntent => MovementKind.Withdrawal,
            DerivaDexTraderReason.TradeMiningReward or DerivaDexTraderReason.FeeDistribution => MovementKind.Reward,
            DerivaDexTraderReason.Fee => MovementKind.Fee,
            DerivaDexTraderReason.ProfileUpdate or DerivaDexTraderReason.Admission or DerivaDexTraderReason.Denial or DerivaDexTraderReason.WithdrawRejection => null,
            _ => MovementKind.Unknown,
        };
        var entry = new Entry(trader, null, Ddx, row.GlobalOrdinal, row.CreatedAt, row);
        EmitFact(entry, trader.TraderHistory, "trader", row.Reason.ToString(), kind, row.Amount, row.Reason == DerivaDexTraderReason.WithdrawIntent);
        ApplyBalance(entry, row.NewAvailableDdxBalance, row.NewLockedDdxBalance);
    }

    public void Reconcile(Trader trader, string? strategy, string asset, (decimal? Available, decimal? Locked) figures, long? historyHead, object message)
    {
        var collateral = CollateralOf(trader, strategy, asset);
        var isQuiet = collateral.ChangedAt is not { } changedAt || context.IsSettled(changedAt);
        if (!collateral.Reconcile(figures.Available, figures.Locked, historyHead, isQuiet))
        {
            context.Recheck();
        }

        var balance = collateral.ToBalance(trader, strategy, asset, message, null);
        if (isQuiet)
        {
            context.EmitSnapshot(balance);
        }
        else
        {
            // The rows stand, and at most a part that they never gave has been filled in.
            context.Emit(balance);
        }
    }

    private static Collateral CollateralOf(Trader trader, string? strategy, string asset) =>
        trader.Collateral.GetValueOrDefault((strategy, asset)) ?? (trader.Collateral[(strategy, asset)] = new());

    /// <summary>A withdrawal shows twice. Its intent is pending and its claim completed, so the completed movements sum right.</summary>
    private static bool EmitFact(Entry entry, History history, string family, string reason, MovementKind? kind, decimal? amount, bool isIntent)
    {
        var id = FormattableString.Invariant($"{family}-{entry.Ordinal}");
        AccountEvent fact = kind is null || amount is null
            ? new VenueMessage { Name = $"{(family == "trader" ? DerivaDexFeeds.Traders : DerivaDexFeeds.Strategies)}:{reason}" }
            : new Movement
            {
                MovementId = id,
                Kind = kind.Value,
                VenueKind = reason,
                Asset = entry.Asset,
                Amount = isIntent ? -Math.Abs(amount.Value) : amount.Value,
                Status = isIntent ? MovementStatus.Pending : MovementStatus.Completed,
            };
        return history.EmitOnce(
            fact with
            {
                Account = entry.Trader.Address,
                SubAccount = entry.Strategy,
                Time = entry.Time,
                Key = $"derivadex:{entry.Trader.Address}:{fact.TypeName}:{id}",
                Message = entry.Row,
            },
            entry.Ordinal);
    }

    private void ApplyBalance(Entry entry, decimal? available, decimal? locked)
    {
        var collateral = CollateralOf(entry.Trader, entry.Strategy, entry.Asset);
        if (collateral.Apply(available, locked, entry.Ordinal, context.ReceivedAt))
        {
            context.Emit(collateral.ToBalance(entry.Trader, entry.Strategy, entry.Asset, entry.Row, entry.Time));
        }
    }

    private void ApplyPositions(Entry entry, DerivaDexStrategyUpdate row, bool isNew)
    {
        var unknown = new List<string?>();
        foreach (var listed in row.Positions ?? [])
        {
            var position = ToPosition(listed, entry.Trader, entry.Strategy, entry.Ordinal) with { Time = entry.Time };
            if (listed.Balance is not null)
            {
                context.Emit(position);
            }

            if (position.Quantity is null)
            {
                unknown.Add(listed.Symbol);
            }
        }

        if (row.Positions is null or [] && row.Reason is DerivaDexStrategyReason.Trade or DerivaDexStrategyReason.Liquidation or DerivaDexStrategyReason.AutoDeleveraging)
        {
            unknown.Add(null);
        }

        if (isNew && unknown.Count > 0)
        {
            entry.Trader.UnknownPositions.UnionWith(unknown.Select(symbol => (entry.Strategy, symbol)));
            if (context.Origin == Origin.Live)
            {
                context.SuspectLoss("a position changed, and the update does not say how");
            }
        }
    }

    private readonly record struct Entry(Trader Trader, string? Strategy, string Asset, long Ordinal, DateTimeOffset? Time, object Row);
}
