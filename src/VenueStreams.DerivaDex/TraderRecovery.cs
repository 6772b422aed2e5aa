using VenueStreams.Adapters;

namespace VenueStreams.DerivaDex;

/// <summary>The tasks of one trader: three histories, each from its cursor, and the present orders, balances and positions.</summary>
internal sealed class TraderRecovery
{
    private readonly FeedContext _context;
    private readonly Traders _traders;
    private readonly Trader _trader;
    private readonly OrderNormalizer _orders;
    private readonly CollateralNormalizer _collateral;
    private readonly HistoryCatchUp<DerivaDexOrderUpdate> _orderRows;
    private readonly CatchUpTask _orderHistory;
    private readonly HashSet<string> _everListed = [];
    private OpenList? _listed;
    private OpenList? _listedBeforeHistory;

    public TraderRecovery(FeedContext context, Traders traders, string address, OrderNormalizer orders, CollateralNormalizer collateral)
    {
        _context = context;
        _traders = traders;
        _trader = traders.Find(address)!;
        _orders = orders;
        _collateral = collateral;
        _orderRows = Page(_trader.OrderHistory, DerivaDexCalls.OrderUpdates(address), orders.Apply, GapScope.Fills);
        _orderHistory = new()
        {
            Name = "orders",
            Account = address,
            Scope = GapScope.Fills,
            Read = ReadOrderHistory,
            Reconcile = CompareOrders,
        };
        _trader.OrdersTask = Snapshot("open orders", ReadOpenOrders, () => orders.EndMarketOrders(_trader));
        _trader.StrategiesTask = Snapshot("positions", ReadStrategies);
        _trader.MarginTask = StrategyMargins.CreateTask(context, _trader);
        Tasks =
        [
            _trader.OrdersTask,
            _orderHistory,
            Page(_trader.StrategyHistory, DerivaDexCalls.StrategyUpdates(address), collateral.Apply, GapScope.Movements)
                .ToTask("strategies"),
            Page(_trader.TraderHistory, DerivaDexCalls.TraderUpdates(address), collateral.Apply, GapScope.Movements).ToTask("trader"),
            _trader.StrategiesTask,
            Snapshot("DDX", ReadDdx),
            _trader.MarginTask,
        ];
    }

    public IReadOnlyList<CatchUpTask> Tasks { get; }

    private CatchUpTask Snapshot(string name, Func<IEnumerable<RestCall>> read, Action? reconcile = null) =>
        new() { Name = name, Account = _trader.Address, Kind = CatchUpKind.Snapshot, Read = read, Reconcile = reconcile };

    private HistoryCatchUp<TRow> Page<TRow>(History history, PagedEndpoint<TRow> endpoint, Action<TRow> normalize, GapScope scope)
        where TRow : class => new() { Context = _context, History = history, Endpoint = endpoint, Normalize = normalize, Scope = scope };

    /// <summary>The list is compared only after a later read of the history, so that every fill inside it is known.</summary>
    private IEnumerable<RestCall> ReadOpenOrders()
    {
        var call = DerivaDexCalls.OpenOrders(_trader.Address);
        yield return call;
        _listed = new(call.Result.Rows, _context.VenueNow, _context.SettledBefore);
        _orderHistory.Refresh();
    }

    private IEnumerable<RestCall> ReadOrderHistory()
    {
        var listed = _listed;
        foreach (var call in _orderRows.Run())
        {
            yield return call;
        }

        _listedBeforeHistory = listed ?? _listedBeforeHistory;
    }

    private void CompareOrders()
    {
        if (!_context.CatchUpSucceeded)
        {
            _listedBeforeHistory = null;
            return;
        }

        _trader.FillsCounted = null;
        if (_listedBeforeHistory is { } listed)
        {
            _listedBeforeHistory = null;
            _listed = _listed == listed ? null : _listed;
            _orders.Reconcile(_trader, listed.Rows, listed.AsOf, listed.SettledBefore);
        }
    }

    /// <summary>The size of a page is not published, so any that has several strategies is followed by another.</summary>
    private IEnumerable<RestCall> ReadStrategies()
    {
        var listed = new HashSet<string>();
        var watched = new List<DerivaDexStrategy>();
        for (var isLast = false; !isLast;)
        {
            var revision = _trader.StrategyHistory.LatestRevision;
            var call = DerivaDexCalls.Strategies(_trader.Address, listed.Count == 0 ? null : listed.Count);
            yield return call;
            var fresh = call.Result.Rows.Where(strategy => listed.Add(strategy.StrategyIdHash.ToLowerInvariant())).ToList();
            isLast = fresh.Count <= 1;
            fresh.RemoveAll(strategy => _traders.Find(_trader.Address, strategy.StrategyIdHash) is null);
            watched.AddRange(fresh);
            foreach (var page in Take(fresh, revision))
            {
                yield return page;
            }
        }

        _trader.Strategies = watched;

        // One that the list has never had shows only that the list is asked for wrongly.
        var gone = _context.OpenPositions(_trader.Address).Where(open => !listed.Contains(open.SubAccount ?? ""))
            .Where(open => _everListed.Contains(open.SubAccount ?? "") || open.Key is "");
        foreach (var open in gone.ToList())
        {
            var flat = new DerivaDexPosition { Symbol = open.Symbol, Balance = 0 };
            _context.EmitSnapshot(
                CollateralNormalizer.ToPosition(flat, 0, _trader, open.SubAccount, _trader.StrategyHistory.LatestRevision));
        }

        _everListed.UnionWith(listed);
    }

    private IEnumerable<RestCall> Take(List<DerivaDexStrategy> watched, long? revision)
    {
        foreach (var strategy in watched)
        {
            var figures = (strategy.AvailableCollateral, strategy.LockedCollateral);
            var hash = strategy.StrategyIdHash.ToLowerInvariant();
            _collateral.Reconcile(_trader, hash, CollateralNormalizer.Usdc, figures, revision, strategy);
        }

        foreach (var page in watched.SelectMany(strategy => ReadPositions(strategy.StrategyIdHash.ToLowerInvariant(), strategy.StrategyId)))
        {
            yield return page;
        }
    }

    private IEnumerable<RestCall> ReadPositions(string hash, string name)
    {
        // The list is at least as new as the rows that came before it was asked for, unless it lags, which a snapshot allows for.
        var revision = _trader.StrategyHistory.LatestRevision;
        var unknown = _trader.UnknownPositions.Where(position => position.Strategy == hash).ToHashSet();
        var listed = new Dictionary<string, DerivaDexPosition>();
        foreach (var call in DerivaDexCalls.Positions(_trader.Address, name))
        {
            yield return call;
            foreach (var position in call.Result.Rows)
            {
                listed[position.Symbol] = position;
            }
        }

        foreach (var open in _context.OpenPositions(_trader.Address).Where(position => position.SubAccount == hash))
        {
            listed.TryAdd(open.Symbol, new() { Symbol = open.Symbol, Balance = 0 });
        }

        _collateral.Sides.NoteListed(listed.Values);
        foreach (var position in listed.Values)
        {
            var wasMisread = _collateral.Sides.Compare(position, _trader, hash);
            _context.EmitSnapshot(
                CollateralNormalizer.ToPosition(position, _collateral.Sides.QuantityOverRest(position), _trader, hash, revision),
                missedChange: wasMisread || unknown.Contains((hash, position.Symbol)) || unknown.Contains((hash, null)));
        }

        _trader.UnknownPositions.ExceptWith(unknown);
    }

    private IEnumerable<RestCall> ReadDdx()
    {
        var revision = _trader.TraderHistory.LatestRevision;
        var call = DerivaDexCalls.Trader(_trader.Address);
        yield return call;
        if (call.Result.Rows is [var profile])
        {
            _collateral.Reconcile(_trader, null, CollateralNormalizer.Ddx, (profile.AvailableDdx, profile.LockedDdx), revision, profile);
        }
    }

    private sealed record OpenList(IReadOnlyList<DerivaDexBookRow> Rows, DateTimeOffset AsOf, DateTimeOffset SettledBefore);
}
