using VenueStreams.Adapters;

namespace VenueStreams.DerivaDex;

/// <summary>Turns strategy and trader updates into movements, balances and positions. Balances are the venue's absolute figures.</summary>
internal sealed class CollateralNormalizer(FeedContext context, Traders traders)
{
    public const string Usdc = "USDC";
    public const string Ddx = "DDX";

    private bool _socketSignsFees;

    public SocketSides Sides { get; } = new(context);

    private bool IsSigned => _socketSignsFees && context.Origin == Origin.Live;

    /// <summary>A row's profit is that of one event, not the position's total, so it is left to the fill and the movement.</summary>
    public static Position ToPosition(
        DerivaDexPosition position, decimal? quantity, Trader trader, string? strategy, long? revision) => new()
        {
            Account = trader.Address,
            SubAccount = strategy,
            Revision = revision,
            Message = position,
            Symbol = position.Symbol,
            Quantity = quantity,
            EntryPrice = position.Balance == 0 ? null : position.AverageEntryPrice,
        };

    public void Apply(DerivaDexStrategyUpdate row)
    {
        if (traders.Find(row.TraderAddress, row.StrategyIdHash) is not { } trader)
        {
            return;
        }

        var strategy = row.StrategyIdHash?.ToLowerInvariant();
        var asset = row.CollateralSymbol ?? Usdc;
        var entry = new Entry(trader, trader.StrategyHistory, strategy, asset, row.GlobalOrdinal, row.CreatedAt, row);
        _socketSignsFees |= context.Origin == Origin.Live && row is { Reason: DerivaDexStrategyReason.Fee, Amount: < 0 };
        var amount = DerivaDexFacts.SignedAmount(row, AvailableBefore(entry), IsSigned);
        if (Apply(entry, DerivaDexFacts.ToFact(row, trader.Address, amount), row.NewAvailableCollateral, row.NewLockedCollateral) is { } isNew)
        {
            ApplyPositions(entry, row, isNew);
        }

        NoteListed(entry, row.NewAvailableCollateral);
    }

    public void Apply(DerivaDexTraderUpdate row)
    {
        if (traders.Find(row.TraderAddress) is not { } trader)
        {
            return;
        }

        var entry = new Entry(trader, trader.TraderHistory, null, Ddx, row.GlobalOrdinal, row.CreatedAt, row);
        var amount = DerivaDexFacts.SignedAmount(row, AvailableBefore(entry), IsSigned);
        Apply(entry, DerivaDexFacts.ToFact(row, trader.Address, amount), row.NewAvailableDdxBalance, row.NewLockedDdxBalance);
        NoteListed(entry, row.NewAvailableDdxBalance);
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

    private static string LastListedMark(Entry entry) => $"listed/{entry.Trader.Address}/{entry.Strategy}/{entry.Asset}";

    private static Collateral CollateralOf(Trader trader, string? strategy, string asset) =>
        trader.Collateral.GetValueOrDefault((strategy, asset)) ?? (trader.Collateral[(strategy, asset)] = new());

    /// <summary>Null for a row that is only read again or has to wait, and otherwise whether its fact is new.</summary>
    private bool? Apply(Entry entry, AccountEvent fact, decimal? available, decimal? locked)
    {
        var wasRead = entry.History.WasRead(entry.Ordinal, entry.Time);
        var isNew = entry.History.EmitOnce(fact, entry.Ordinal);
        if (wasRead || entry.History.Defers(entry.Ordinal, entry.Time))
        {
            return null;
        }

        ApplyBalance(entry, available, locked);
        return isNew;
    }

    /// <summary>Only REST's rows come in order, with none left out.</summary>
    private decimal? AvailableBefore(Entry entry) => context.Origin == Origin.Live ? null : context.Marks.Find(LastListedMark(entry));

    /// <summary>Call it after the row's events, so that no checkpoint has it without them.</summary>
    private void NoteListed(Entry entry, decimal? available)
    {
        if (context.Origin != Origin.Live && available is { } figure)
        {
            context.Marks.Set(LastListedMark(entry), figure);
        }
    }

    private void ApplyBalance(Entry entry, decimal? available, decimal? locked)
    {
        var collateral = CollateralOf(entry.Trader, entry.Strategy, entry.Asset);
        if (collateral.Apply(available, locked, entry.Revision, context.ReceivedAt))
        {
            context.Emit(collateral.ToBalance(entry.Trader, entry.Strategy, entry.Asset, entry.Row, entry.Time));
        }
    }

    private void ApplyPositions(Entry entry, DerivaDexStrategyUpdate row, bool isNew)
    {
        var unknown = new List<string?>();
        foreach (var listed in row.Positions ?? [])
        {
            var quantity = context.Origin == Origin.Live
                ? Sides.QuantityOf(listed, entry.Trader, entry.Strategy)
                : Sides.QuantityOverRest(listed);
            var position = ToPosition(listed, quantity, entry.Trader, entry.Strategy, entry.Revision) with { Time = entry.Time };
            if (listed.Balance is not null)
            {
                context.Emit(position);
            }

            if (position.Quantity is null)
            {
                unknown.Add(listed.Symbol);
            }
            else if (quantity != 0 && !Sides.IsKnown && context.CanCatchUp)
            {
                entry.Trader.StrategiesTask?.SuspectLoss("the direction of a position is yet to be confirmed");
                entry.Trader.StrategiesTask?.Recheck();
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
                entry.Trader.StrategiesTask?.SuspectLoss("a position changed, and the update does not say how");
            }
            else
            {
                entry.Trader.StrategiesTask?.Refresh();
            }
        }
    }

    private readonly record struct Entry(
        Trader Trader, History History, string? Strategy, string Asset, long Ordinal, DateTimeOffset? Time, object Row)
    {
        public long Revision => History.ToRevision(Ordinal);
    }
}
