using VenueStreams.Adapters;

namespace VenueStreams.DerivaDex;

/// <summary>Pages each trader's three histories from their cursors, and compares orders, balances and positions with REST.</summary>
internal sealed class DerivaDexRecovery(FeedContext context, Traders traders, OrderNormalizer orders, CollateralNormalizer collateral)
{
    private readonly Dictionary<Trader, (IReadOnlyList<DerivaDexBookRow> Rows, DateTimeOffset AsOf)> _openOrders = [];
    private readonly List<Trader> _caughtUp = [];

    public IEnumerable<IEnumerable<RestCall>> Plan()
    {
        _openOrders.Clear();
        _caughtUp.Clear();
        foreach (var trader in context.Accounts.Select(address => traders.Find(address)!))
        {
            yield return ReadOpenOrders(trader);
            yield return ReadOrderHistory(trader);
            yield return Page(trader.StrategyHistory, DerivaDexCalls.StrategyUpdates(trader.Address), collateral.Apply, GapScope.Movements);
            yield return Page(trader.TraderHistory, DerivaDexCalls.TraderUpdates(trader.Address), collateral.Apply, GapScope.Movements);
            yield return ReadStrategies(trader);
            yield return ReadDdx(trader);
        }
    }

    /// <summary>Orders are compared last, when the fills that waited on the socket have been counted too.</summary>
    public void Reconcile()
    {
        foreach (var trader in _caughtUp.Where(_openOrders.ContainsKey))
        {
            orders.Reconcile(trader, _openOrders[trader].Rows, _openOrders[trader].AsOf);
        }

        _openOrders.Clear();
    }

    private IEnumerable<RestCall> Page<TRow>(History history, PagedEndpoint<TRow> endpoint, Action<TRow> normalize, GapScope scope)
        where TRow : class => new HistoryCatchUp<TRow> { Context = context, History = history, Endpoint = endpoint, Normalize = normalize, Scope = scope }.Run();

    private IEnumerable<RestCall> ReadOpenOrders(Trader trader)
    {
        var call = DerivaDexCalls.OpenOrders(trader.Address);
        yield return call;
        _openOrders[trader] = (call.Result.Rows, context.VenueNow);
    }

    private IEnumerable<RestCall> ReadOrderHistory(Trader trader)
    {
        foreach (var call in Page(trader.OrderHistory, DerivaDexCalls.OrderUpdates(trader.Address), orders.Apply, GapScope.Fills))
        {
            yield return call;
        }

        trader.FillsCounted = null;
        _caughtUp.Add(trader);
    }

    private IEnumerable<RestCall> ReadStrategies(Trader trader)
    {
        var call = DerivaDexCalls.Strategies(trader.Address);
        yield return call;
        var watched = call.Result.Rows.Where(strategy => traders.Find(trader.Address, strategy.StrategyIdHash) is not null).ToList();
        foreach (var strategy in watched)
        {
            var hash = strategy.StrategyIdHash.ToLowerInvariant();
            collateral.Reconcile(trader, hash, CollateralNormalizer.Usdc, (strategy.AvailableCollateral, strategy.LockedCollateral), trader.StrategyHistory.Cursor, strategy);
        }

        foreach (var strategy in watched)
        {
            foreach (var page in ReadPositions(trader, strategy.StrategyIdHash.ToLowerInvariant(), strategy.StrategyId))
            {
                yield return page;
            }
        }
    }

    private IEnumerable<RestCall> ReadPositions(Trader trader, string hash, string name)
    {
        var unknown = trader.UnknownPositions.Where(position => position.Strategy == hash).ToHashSet();
        var listed = new Dictionary<string, DerivaDexPosition>();
        foreach (var call in DerivaDexCalls.Positions(trader.Address, name))
        {
            yield return call;
            foreach (var position in call.Result.Rows)
            {
                listed[position.Symbol] = position;
            }
        }

        foreach (var open in context.OpenPositions(trader.Address).Where(position => position.SubAccount == hash))
        {
            listed.TryAdd(open.Symbol, new() { Symbol = open.Symbol, Balance = 0 });
        }

        // The history was read first, so the list is at least as new as its cursor.
        foreach (var position in listed.Values)
        {
            context.EmitSnapshot(
                CollateralNormalizer.ToPosition(position, trader, hash, trader.StrategyHistory.Cursor),
                missedChange: unknown.Contains((hash, position.Symbol)) || unknown.Contains((hash, null)));
        }

        trader.UnknownPositions.ExceptWith(unknown);
    }

    private IEnumerable<RestCall> ReadDdx(Trader trader)
    {
        var call = DerivaDexCalls.Trader(trader.Address);
        yield return call;
        if (call.Result.Rows is [var profile])
        {
            collateral.Reconcile(trader, null, CollateralNormalizer.Ddx, (profile.AvailableDdx, profile.LockedDdx), trader.TraderHistory.Cursor, profile);
        }
    }
}
