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
    private readonly List<LedgerFill> _failedFills = [];
    private readonly List<IRestListing?> _fillListings = [];
    private readonly List<IRestListing?> _movementListings = [];

    internal Ledger(SimulatorContext context) => _context = context;

    /// <summary>The settled fills, in the order in which they settled.</summary>
    public IReadOnlyList<LedgerFill> Fills => Copy(() => _fills);

    /// <summary>The number of <see cref="Fills"/>, without the copy.</summary>
    public int FillCount => _context.Read(() => _fills.Count);

    /// <summary>The fills that <see cref="JojoSimulator.FailFill"/> took out of <see cref="Fills"/>.</summary>
    public IReadOnlyList<LedgerFill> FailedFills => Copy(() => _failedFills);

    /// <summary>The movements, oldest first, each once and in its present status.</summary>
    public IReadOnlyList<LedgerMovement> Movements => Copy(() => _movements);

    /// <summary>The number of <see cref="Movements"/>, without the copy.</summary>
    public int MovementCount => _context.Read(() => _movements.Count);

    /// <summary>The accounts' open orders, oldest first.</summary>
    public IReadOnlyList<LedgerOrder> OpenOrders => Copy(() =>
        from order in _context.State.OpenOrders(VenueClock.Latest)
        where _context.HasAccount(order.Account)
        select new LedgerOrder(order.Account, order.Id, order.Symbol, order.Quantity, order.Filled, order.Remaining));

    /// <summary>The balances. A DLT customer has one from its first completed movement on.</summary>
    public IReadOnlyList<LedgerBalance> Balances => Copy(() =>
        _context.State.Balances
            .OrderBy(entry => entry.Account, StringComparer.Ordinal)
            .ThenBy(entry => entry.Asset, StringComparer.Ordinal)
            .Select(entry =>
                new LedgerBalance(entry.Account, entry.Asset, entry.Balance.Available + entry.Balance.Locked)));

    /// <summary>The open positions, on DerivaDEX and JOJO.</summary>
    public IReadOnlyList<LedgerPosition> Positions => Copy(() =>
        _context.State.Positions
            .Where(entry => ReportsPositions && entry.Position.Quantity != 0)
            .OrderBy(entry => entry.Account, StringComparer.Ordinal)
            .ThenBy(entry => entry.Symbol, StringComparer.Ordinal)
            .Select(entry => new LedgerPosition(entry.Account, entry.Symbol, entry.Position.Quantity)));

    /// <summary>On DerivaDEX, each symbol's L2 book at every aggregation, and its L3 book.</summary>
    public IReadOnlyList<LedgerBook> Books => Copy(ReadBooks);

    /// <summary>On SignalPlus, every portfolio, running or finished, oldest first.</summary>
    public IReadOnlyList<LedgerPortfolio> Portfolios => Copy(ReadPortfolios);

    internal bool ReportsPositions { get; set; }

    internal Func<IEnumerable<LedgerBook>> ReadBooks { get; set; } = () => [];

    internal Func<IEnumerable<LedgerPortfolio>> ReadPortfolios { get; set; } = () => [];

    internal List<ILedgerObserver> Observers { get; } = [];

    internal LedgerFill LastFill => _fills[^1];

    internal LedgerMovement LastMovement => _movements[^1];

    /// <summary>
    /// Whether REST, free of faults, still gives the fill at a place in <see cref="Fills"/>.
    /// On SignalPlus, whether it still gives the totals of the fill's portfolio.
    /// </summary>
    internal bool CanRestGiveFill(int place) => _context.Read(() => _fillListings[place] is { IsListed: true });

    /// <summary>Whether REST, free of faults, still gives the movement at a place in <see cref="Movements"/>.</summary>
    internal bool CanRestGiveMovement(int place) =>
        _context.Read(() => _movementListings[place] is { IsListed: true });

    /// <summary>Adds a fill. It has no listing if REST never gives it.</summary>
    internal void Add(LedgerFill fill, IRestListing? listing)
    {
        _fills.Add(fill);
        _fillListings.Add(listing);
        Observers.ForEach(observer => observer.OnFill(fill, listing));
    }

    /// <returns>Whether it was among the fills.</returns>
    internal bool Fail(LedgerFill fill)
    {
        var place = _fills.LastIndexOf(fill);
        if (place < 0)
        {
            return false;
        }

        _fills.RemoveAt(place);
        _fillListings.RemoveAt(place);
        _failedFills.Add(fill);
        Observers.ForEach(observer => observer.OnFillFailed(fill));
        return true;
    }

    /// <returns>The place to give <see cref="Replace"/> when the status changes.</returns>
    internal int Add(LedgerMovement movement, IRestListing? listing)
    {
        _movements.Add(movement);
        _movementListings.Add(listing);
        Observers.ForEach(observer => observer.OnMovement(movement, listing));
        return _movements.Count - 1;
    }

    internal void Replace(int place, LedgerMovement movement)
    {
        _movements[place] = movement;
        Observers.ForEach(observer => observer.OnMovement(movement, _movementListings[place]));
    }

    /// <summary>Tells the observers which fact a frame carries, and returns the frame.</summary>
    internal byte[] Carrying(string? key, byte[] frame)
    {
        if (key is not null)
        {
            Observers.ForEach(observer => observer.OnFrame(frame, key));
        }

        return frame;
    }

    private T[] Copy<T>(Func<IEnumerable<T>> read) => _context.Read(() => read().ToArray());
}
