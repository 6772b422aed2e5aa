namespace VenueStreams;

/// <summary>
/// What is known of every session, readable from any thread. It already includes an event when a reader receives it, and may
/// include later ones. Each property makes a new list; use <see cref="TakeSnapshot"/> for several that agree with each other.
/// </summary>
public sealed class VenueState
{
    private readonly Lock _adding = new();
    private volatile StateStore[] _stores = [];

    internal VenueState()
    {
    }

    /// <summary>The open orders.</summary>
    public IReadOnlyList<Order> Orders => Collect(OrdersOf);

    /// <summary>The running portfolios and the recently finished ones. Their legs count the fills seen so far.</summary>
    public IReadOnlyList<Portfolio> Portfolios => Collect(PortfoliosOf);

    /// <summary>The balances that venues have reported. An asset that is absent is unknown, not zero.</summary>
    public IReadOnlyList<Balance> Balances => Collect(BalancesOf);

    /// <summary>The margin of each account whose venue reports it.</summary>
    public IReadOnlyList<Margin> Margins => Collect(MarginsOf);

    /// <summary>The open positions.</summary>
    public IReadOnlyList<Position> Positions => Collect(PositionsOf);

    /// <summary>Every book, whole, best price first.</summary>
    public IReadOnlyList<Book> Books => Collect(BooksOf);

    /// <summary>The latest mark price of each subscribed symbol.</summary>
    public IReadOnlyList<MarkPrice> MarkPrices => Collect(store => store.Market.MarkPrices);

    /// <summary>The latest status of each session that has started.</summary>
    public IReadOnlyList<Status> Sessions => Collect(StatusOf);

    /// <summary>
    /// The gaps that are still open, also from earlier runs with the same checkpoint. Of those that the client cannot
    /// close by reading on, each session keeps the latest 1,000.
    /// </summary>
    public IReadOnlyList<Gap> Gaps => Collect(store => store.Gaps.All);

    /// <summary>
    /// How far each watched account is complete. Unlike the rest of the state, it never runs ahead of the reader.
    /// </summary>
    public IReadOnlyList<AccountProgress> Accounts => Collect(AccountsOf);

    /// <summary>True when every session is live, keeps up with its socket, suspects no loss and can read all its histories.</summary>
    public bool IsCurrent() => Collect(store => new[] { store.IsCurrent() }) is { Count: > 0 } all && !all.Contains(false);

    /// <summary>
    /// The same for the session that keeps <paramref name="item"/>, and the histories of its account.
    /// Books say so themselves.
    /// </summary>
    public bool IsCurrent(StateEvent item)
    {
        ArgumentNullException.ThrowIfNull(item);
        return Collect(store => new[] { store.Venue == item.Venue && store.IsCurrent(item.Account) && store.Holds(item) }).Contains(true);
    }

    /// <summary>The same for one session, by its name. False for one that has not started.</summary>
    public bool IsSessionCurrent(string session) =>
        Collect(store => new[] { store.Status?.Session == session && store.IsCurrent() }).Contains(true);

    /// <summary>An open or recently closed order. Null when it is neither.</summary>
    public Order? FindOrder(string venue, string orderId) =>
        Collect(store => store.Venue == venue ? Values<Order>(store.Orders.All).Where(order => order.OrderId == orderId) : []).FirstOrDefault();

    /// <summary>
    /// What a symbol stands for on a venue, also one that no event has named. Null when no session is of that venue.
    /// A state that is kept from relayed events knows only the instruments that they have carried.
    /// </summary>
    public Instrument? FindInstrument(string venue, string symbol)
    {
        ArgumentNullException.ThrowIfNull(symbol);
        var known = Collect<Instrument>(
            store => store.Venue == venue && store.Instruments.Find(symbol) is { } found ? [found] : []);

        // Of several sessions, only some may have read the venue's list, or been told the exchange.
        return known.Find(instrument => instrument is { TickSize: not null } or { Exchange: not null })
            ?? known.FirstOrDefault();
    }

    /// <summary>
    /// The best bid and ask, without allocating. Null when there is no such book.
    /// <paramref name="aggregation"/> may be left out when the symbol has one L2 book.
    /// </summary>
    public Quote? FindQuote(string venue, string symbol, decimal? aggregation = null, BookDepth depth = BookDepth.L2) =>
        WithBook<Quote?>(venue, symbol, aggregation, depth, 0, static (book, _) => book.Quote);

    /// <summary>The best <paramref name="levels"/> prices (L2) or orders (L3) of each side. The book is chosen as in <see cref="FindQuote"/>.</summary>
    public Book? FindBook(string venue, string symbol, decimal? aggregation = null, BookDepth depth = BookDepth.L2, int levels = int.MaxValue)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(levels);
        return WithBook(venue, symbol, aggregation, depth, levels, static (book, count) => book.Top(count));
    }

    /// <summary>
    /// The net position in each underlying, across venues and accounts, and what that leaves out. Each session's part
    /// is taken between two of its messages.
    /// </summary>
    public ExposureReport GetExposure() =>
        ExposureCalculator.Calculate(Collect<SessionHoldings>(store => [new(store)]));

    /// <summary>Everything at once. Each session's part is taken between two of its messages.</summary>
    public StateSnapshot TakeSnapshot()
    {
        var parts = Collect(store => new[]
        {
            (IsCurrent: store.IsCurrent(), Accounts: AccountsOf(store), Items: (VenueEvent[])
            [
                .. OrdersOf(store), .. PortfoliosOf(store), .. BalancesOf(store), .. MarginsOf(store), .. PositionsOf(store),
                .. BooksOf(store), .. store.Market.MarkPrices, .. StatusOf(store), .. store.Gaps.All,
            ]),
        });
        var isCurrent = parts.Count > 0 && parts.TrueForAll(part => part.IsCurrent);
        return new([.. parts.SelectMany(part => part.Items)], [.. parts.SelectMany(part => part.Accounts)], isCurrent);
    }

    internal void Add(StateStore store)
    {
        lock (_adding)
        {
            _stores = [.. _stores, store];
        }
    }

    internal void Remove(StateStore store)
    {
        lock (_adding)
        {
            _stores = [.. _stores.Where(other => other != store)];
        }
    }

    private static IEnumerable<T> Values<T>(IEnumerable<StateSlot> slots) => slots.Select(slot => slot.Value).Cast<T>();

    private static IEnumerable<Order> OrdersOf(StateStore store) => Values<Order>(store.Orders.Active);

    private static IEnumerable<Portfolio> PortfoliosOf(StateStore store) => store.Portfolios.All.Select(StateStore.WithFills);

    private static IEnumerable<Balance> BalancesOf(StateStore store) => Values<Balance>(store.Balances.All);

    private static IEnumerable<Margin> MarginsOf(StateStore store) => Values<Margin>(store.Margins.All);

    private static IEnumerable<Position> PositionsOf(StateStore store) => Values<Position>(store.Positions.Active);

    private static IEnumerable<Book> BooksOf(StateStore store) => store.Market.Books.Select(book => book.Top(int.MaxValue));

    private static List<AccountProgress> AccountsOf(StateStore store) =>
        [.. store.Accounts.Values.OrderBy(account => account.Account, StringComparer.Ordinal)];

    private static IEnumerable<Status> StatusOf(StateStore store) => store.Status is { } status ? [status] : [];

    private List<T> Collect<T>(Func<StateStore, IEnumerable<T>> select)
    {
        var items = new List<T>();
        foreach (var store in _stores)
        {
            lock (store.Gate)
            {
                items.AddRange(select(store));
            }
        }

        return items;
    }

    private T? WithBook<T>(string venue, string symbol, decimal? aggregation, BookDepth depth, int levels, Func<LocalBook, int, T> read)
    {
        foreach (var store in _stores)
        {
            if (store.Venue != venue)
            {
                continue;
            }

            lock (store.Gate)
            {
                if (store.Market.Find(symbol, depth, aggregation, exactly: false) is { } book)
                {
                    return read(book, levels);
                }
            }
        }

        return default;
    }
}
