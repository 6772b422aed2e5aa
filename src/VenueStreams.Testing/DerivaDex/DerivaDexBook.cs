namespace VenueStreams.Testing;

/// <summary>One symbol's resting orders. Level totals are kept as orders change, apart from the snapshots, which are summed afresh.</summary>
internal sealed class DerivaDexBook(Market market, DerivaDexFeeds feeds)
{
    private static readonly Comparer<Order> Priority = Comparer<Order>.Create((left, right) =>
        (-left.Signed(left.Price), left.Number).CompareTo((-right.Signed(right.Price), right.Number)));

    private readonly SortedSet<Order> _bids = new(Priority);
    private readonly SortedSet<Order> _asks = new(Priority);
    private readonly Dictionary<(decimal Aggregation, bool IsBuy, decimal Price), decimal> _levels = [];

    public IReadOnlyList<decimal> Aggregations { get; } = [market.Tick, market.Tick * 10, market.Tick * 100];

    public IEnumerable<Order> Orders => _bids.Concat(_asks);

    /// <summary>Sums orders that come best first. Bids round down and asks up, so that no aggregation crosses.</summary>
    public static IEnumerable<DerivaDexLevel> Aggregate(IEnumerable<Order> orders, decimal aggregation) =>
        from order in orders
        group order.Remaining by (order.Symbol, order.IsBuy, Price: Bucket(order, aggregation)) into level
        select new DerivaDexLevel(level.Key.Symbol, level.Key.IsBuy, level.Key.Price, level.Sum());

    public static IEnumerable<Order> BestFirst(IEnumerable<Order> orders) => orders.Order(Priority);

    public SortedSet<Order> Side(bool buy) => buy ? _bids : _asks;

    public bool WouldCross(bool buy, decimal price) => Side(!buy).Min is { } best && (buy ? price >= best.Price : price <= best.Price);

    public void Update(Order order)
    {
        var side = Side(order.IsBuy);
        var change = order.Remaining - (side.TryGetValue(order, out var before) ? before.Remaining : 0m);
        side.Remove(order);
        if (order.Remaining > 0)
        {
            side.Add(order);
        }

        foreach (var aggregation in Aggregations)
        {
            var key = (aggregation, order.IsBuy, Bucket(order, aggregation));
            _levels.Remove(key, out var amount);
            if (amount + change != 0)
            {
                _levels[key] = amount + change;
            }
        }

        Publish(order, reliable: false);
    }

    /// <summary>Restates the best order, or removes an order that never was if the book is empty.</summary>
    public void Touch() =>
        Publish(_bids.Min ?? _asks.Min ?? new Order(0, "0x" + new string('0', 50), "0x" + new string('0', 42), market, true, market.Price, 0m, default), reliable: true);

    public IEnumerable<LedgerBook> ToLedger()
    {
        foreach (var aggregation in Aggregations)
        {
            LedgerLevel[] Levels(bool buy) => [.. Aggregate(Side(buy), aggregation).Select(level => new LedgerLevel(level.Price, level.Amount, null))];
            yield return new LedgerBook(market.Symbol, aggregation, Levels(true), Levels(false));
        }

        LedgerLevel[] Rows(bool buy) => [.. Side(buy).Select(order => new LedgerLevel(order.Price, order.Remaining, order.Id))];
        yield return new LedgerBook(market.Symbol, null, Rows(true), Rows(false));
    }

    private static decimal Bucket(Order order, decimal aggregation) =>
        (order.IsBuy ? Math.Floor(order.Price / aggregation) : Math.Ceiling(order.Price / aggregation)) * aggregation;

    private void Publish(Order order, bool reliable)
    {
        feeds.Publish(DerivaDexFeeds.BookL3, filter => filter.Symbol == market.Symbol ? [order] : Array.Empty<Order>(), DerivaDexJson.WriteBookOrder, reliable);
        feeds.Publish(
            DerivaDexFeeds.BookL2,
            filter => filter.Symbol == market.Symbol ? [LevelOf(order, filter.Aggregation)] : Array.Empty<DerivaDexLevel>(),
            DerivaDexJson.WriteLevel,
            reliable);
    }

    private DerivaDexLevel LevelOf(Order order, decimal aggregation)
    {
        var price = Bucket(order, aggregation);
        return new DerivaDexLevel(market.Symbol, order.IsBuy, price, _levels.GetValueOrDefault((aggregation, order.IsBuy, price)));
    }
}
