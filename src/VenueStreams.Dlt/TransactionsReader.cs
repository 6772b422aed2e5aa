using VenueStreams.Adapters;

namespace VenueStreams.Dlt;

/// <summary>
/// Reads a customer's ledger from its cursor on, and looks again at old entries that were still pending. The stream has no
/// snapshot, so a process begins with the latest rows, for the balance. For a quiet customer those are the whole read.
/// </summary>
internal sealed class TransactionsReader(FeedContext context, DltLists lists, DltNormalizer normalizer, TradesReader trades)
{
    private const long Second = ListWindow<DltBalanceChange>.Second;

    private static readonly TimeSpan LongestLag = TimeSpan.FromSeconds(5);

    private readonly UnreadRows _unread = new(context);

    public VanishedEntries Vanished { get; } = new(context);

    public IEnumerable<RestCall> Read(DltCustomer customer)
    {
        var history = customer.History;
        var cursorAtFirst = history.Cursor;
        var isCovered = false;
        if (!customer.IsLoaded)
        {
            var news = new List<DltBalanceChange>();
            var latest = Window(customer, rows => TakeLatest(rows, customer, news));
            foreach (var call in latest.Read(new(cursorAtFirst ?? customer.FirstStart, NewestFirst: true), stopsAtLatestPage: true))
            {
                yield return call;
            }

            isCovered = latest.IsWhole;
            if (isCovered)
            {
                news.ForEach(row => Apply(row, customer));
            }
            else
            {
                history.StartAfter(customer.FirstStart);
            }
        }

        foreach (var call in ReadOldEntries(customer, cursorAtFirst).Concat(isCovered ? [] : ReadFromCursor(customer)))
        {
            yield return call;
        }

        Finish(customer);
    }

    public void Reconcile(DltCustomer customer)
    {
        normalizer.Balances.JudgeChains(customer);
        Vanished.Judge(customer);
        if (customer.HasUnreadRows)
        {
            _unread.Judge(customer);
        }
    }

    private ListWindow<DltBalanceChange> Window(DltCustomer customer, Action<List<DltBalanceChange>> take, Action<long>? readUpTo = null) =>
        new(query => Tolerant(lists.Transactions(customer.Code, query), customer), row => row.Timestamp)
        {
            Take = take,
            ReadUpTo = readUpTo,
        };

    private static IEnumerable<RestCall<RecordsPage<DltBalanceChange>>> Tolerant(
        IEnumerable<RestCall<RecordsPage<DltBalanceChange>>> calls, DltCustomer customer)
    {
        foreach (var call in calls)
        {
            call.HistoryName = customer.History.Name;
            yield return call;
        }
    }

    /// <summary>
    /// Old rows count at once, and the first cursor is the newest of them, so that it is a time that the venue has shown.
    /// News waits until it is known that no older news is missing before it.
    /// </summary>
    private void TakeLatest(List<DltBalanceChange> rows, DltCustomer customer, List<DltBalanceChange> news)
    {
        var history = customer.History;
        var firstStart = customer.FirstStart;
        foreach (var row in rows)
        {
            var position = row.Timestamp?.ToUnixTimeMilliseconds();
            if (history.IsFirstPass && position <= firstStart)
            {
                history.StartAfter(position.Value);
            }

            if (position is not null && history.WasRead(position.Value, row.Timestamp))
            {
                Apply(row, customer);
            }
            else
            {
                news.Add(row);
            }
        }
    }

    /// <summary>An entry keeps its time when it completes, so a window of recent rows would miss that.</summary>
    private IEnumerable<RestCall> ReadOldEntries(DltCustomer customer, long? cursor)
    {
        // The first read has only just seen those that it found pending.
        var watched = customer.Pending.Entries.Where(entry => Vanished.IsWorthAskingFor(customer, entry))
            .Concat(customer.IsLoaded ? [] : customer.CompletedLate.Entries);
        var times = watched.Select(entry => entry.Time).Where(time => time <= cursor).Distinct().Order().ToList();
        var window = Window(customer, rows => rows.ForEach(row => Apply(row, customer)));
        if (times.Count == 0)
        {
            return [];
        }

        return lists.HasNoBounds
            ? window.Read(new(times[0] - 1, NewestFirst: true))
            : times.SelectMany(time => window.Read(new(time - 1, time + Second)));
    }

    private IEnumerable<RestCall> ReadFromCursor(DltCustomer customer)
    {
        var history = customer.History;
        var isEmpty = true;
        var window = Window(customer, Take, position => Advance(customer, position));
        var shouldHaveRows = history.LatestRevision > history.Cursor + Second
            && history.LatestRevision < (context.VenueNow - LongestLag).ToUnixTimeMilliseconds();
        foreach (var call in window.Read(new(history.Cursor, NewestFirst: lists.HasNoBounds)))
        {
            yield return call;
        }

        if (isEmpty && shouldHaveRows && !lists.HasNoBounds)
        {
            lists.DistrustsBounds = true;
            foreach (var call in window.Read(new(history.Cursor, NewestFirst: true)))
            {
                yield return call;
            }
        }

        void Take(List<DltBalanceChange> rows)
        {
            isEmpty &= rows.Count == 0;
            rows.ForEach(row => Apply(row, customer));
        }
    }

    private void Advance(DltCustomer customer, long position) =>
        customer.History.Advance(Math.Min(position, trades.LimitOfTransactions(customer)));

    private void Finish(DltCustomer customer)
    {
        if (!customer.IsLoaded)
        {
            DltBalances.DoubtThoseOffTheChain(customer);
        }

        customer.IsLoaded = true;
        normalizer.Balances.Announce(customer);
        if (customer.History.IsFirstPass)
        {
            normalizer.Balances.Open(customer);
            customer.History.CompletePass();
        }

        Advance(customer, long.MaxValue);
        var overtaken = customer.CompletedLate.Entries
            .Where(entry => customer.Currencies.TrueForAll(currency => entry.Since != currency.Latest.AsOf));
        foreach (var entry in overtaken)
        {
            customer.CompletedLate.Remove(entry.Code);
        }
    }

    private void Apply(DltBalanceChange row, DltCustomer customer)
    {
        if (row is { MissingMember: null, Timestamp: not null })
        {
            normalizer.Apply(row, customer);
            Vanished.OnListed(customer, row.Code);
        }
        else
        {
            _unread.Note(row, customer);
        }
    }
}
