namespace VenueStreams.Testing;

/// <summary>
/// What really happened at a simulated venue. No fault touches it. Each list is a copy made when it is read,
/// and is empty where the venue reports no such thing.
/// </summary>
public sealed class Ledger
{
    private readonly SimulatorContext _context;
    private readonly List<LedgerFill> _fills = [];
    private readonly List<LedgerMovement> _movements = [];

    internal Ledger(SimulatorContext context) => _context = context;

    /// <summary>The settled fills, in the order in which they settled.</summary>
    public IReadOnlyList<LedgerFill> Fills => Copy(() => _fills);

    /// <summary>The number of <see cref="Fills"/>, without the copy.</summary>
    public int FillCount => _context.Read(() => _fills.Count);

    /// <summary>The movements, oldest first, each once and in its present status.</summary>
    public IReadOnlyList<LedgerMovement> Movements => Copy(() => _movements);

    /// <summary>The number of <see cref="Movements"/>, without the copy.</summary>
    public int MovementCount => _context.Read(() => _movements.Count);

    /// <summary>The accounts' open orders, oldest first.</summary>
    public IReadOnlyList<LedgerOrder> OpenOrders => Copy(() =>
        from order in _context.State.OpenOrders(VenueClock.Latest)
        where _context.Accounts.Contains(order.Account)
        select new LedgerOrder(order.Account, order.Id, order.Symbol, order.Quantity, order.Filled, order.Remaining));

    /// <summary>The balances. A DLT customer has one from its first completed movement on.</summary>
    public IReadOnlyList<LedgerBalance> Balances => Copy(() =>
        from entry in _context.State.Balances.Value
        orderby entry.Key.Account, entry.Key.Asset
        select new LedgerBalance(entry.Key.Account, entry.Key.Asset, entry.Value.Available + entry.Value.Locked));

    /// <summary>The open positions, on DerivaDEX and JOJO.</summary>
    public IReadOnlyList<LedgerPosition> Positions => Copy(() =>
        from entry in _context.State.Positions.Value
        where ReportsPositions && entry.Value.Quantity != 0
        orderby entry.Key.Account, entry.Key.Symbol
        select new LedgerPosition(entry.Key.Account, entry.Key.Symbol, entry.Value.Quantity));

    /// <summary>On DerivaDEX, each symbol's L2 book at every aggregation, and its L3 book.</summary>
    public IReadOnlyList<LedgerBook> Books => Copy(ReadBooks);

    /// <summary>On SignalPlus, every portfolio, running or finished, oldest first.</summary>
    public IReadOnlyList<LedgerPortfolio> Portfolios => Copy(ReadPortfolios);

    internal bool ReportsPositions { get; set; }

    internal Func<IEnumerable<LedgerBook>> ReadBooks { get; set; } = () => [];

    internal Func<IEnumerable<LedgerPortfolio>> ReadPortfolios { get; set; } = () => [];

    internal LedgerFill LastFill => _fills[^1];

    internal LedgerMovement LastMovement => _movements[^1];

    internal void Add(LedgerFill fill) => _fills.Add(fill);

    /// <returns>The place to give <see cref="Replace"/> when the status changes.</returns>
    internal int Add(LedgerMovement movement)
    {
        _movements.Add(movement);
        return _movements.Count - 1;
    }

    internal void Replace(int place, LedgerMovement movement) => _movements[place] = movement;

    private T[] Copy<T>(Func<IEnumerable<T>> read) => _context.Read(() => read().ToArray());
}
