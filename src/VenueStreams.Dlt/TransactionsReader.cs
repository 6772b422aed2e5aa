using VenueStreams.Adapters;

namespace VenueStreams.Dlt;

/// <summary>
/// Reads a customer's ledger from its anchor on, and looks again at old entries that were still pending. The stream has no
/// snapshot, so a process begins with the latest rows, for the balance. For a quiet customer those are the whole read.
/// </summary>
internal sealed class TransactionsReader(FeedContext context, DltLists lists, DltNormalizer normalizer, TradesReader trades)
{
    private readonly UnreadRows _unread = new(context);

    public VanishedEntries Vanished { get; } = new(context);

    public IEnumerable<RestCall> Read(DltCustomer customer)
    {
        var history = customer.History;
        var reading = history.BeginRead(customer.TransactionsTask!.Scope);
        var start = context.StartOf(customer.Code);
        var startsInThePast = history.IsFirstPass && start < context.FirstWatched(customer.Code);
        var pager = new TimePager<DltBalanceChange>(lists, reading, Window(customer))
        {
            Take = rows => Take(rows, customer),
            FinalCodeOf = row => trades.HoldsBack(customer, row.Timestamp) ? null : row.FinalCode,
            Completed = () => Finish(customer),
            WantsLatestPage = !customer.IsLoaded,
            BetraysEarlierRows = startsInThePast ? rows => DltBalances.BeginWithABalance(rows, start) : null,
        };
        return ReadOldEntries(customer, history.IsFirstPass ? null : reading.Since?.ToUnixTimeMilliseconds()).Concat(pager.Run());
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

    private ListWindow<DltBalanceChange> Window(DltCustomer customer) =>
        new(query => Tolerant(lists.Transactions(customer.Code, query), customer), row => row.Timestamp);

    private static IEnumerable<RestCall<RecordsPage<DltBalanceChange>>> Tolerant(
        IEnumerable<RestCall<RecordsPage<DltBalanceChange>>> calls, DltCustomer customer)
    {
        foreach (var call in calls)
        {
            call.HistoryName = customer.History.Name;
            yield return call;
        }
    }

    /// <summary>The first cursor is the newest of the old rows, so that it is a time that the venue has shown.</summary>
    private void Take(List<DltBalanceChange> rows, DltCustomer customer)
    {
        var firstStart = customer.History.IsFirstPass ? customer.FirstStart : long.MinValue;
        foreach (var row in rows)
        {
            if (row.Timestamp?.ToUnixTimeMilliseconds() is { } position && position <= firstStart)
            {
                customer.History.StartAfter(position);
            }

            Apply(row, customer);
        }
    }

    /// <summary>An entry keeps its time when it completes, so a window of recent rows would miss that.</summary>
    private IEnumerable<RestCall> ReadOldEntries(DltCustomer customer, long? readFrom)
    {
        var watched = customer.Pending.Entries.Where(entry => Vanished.IsWorthAskingFor(customer, entry))
            .Concat(customer.IsLoaded ? [] : customer.CompletedLate.Entries);
        var times = watched.Select(entry => entry.Time).Where(time => time <= readFrom).Distinct().Order().ToList();
        var window = Window(customer);
        foreach (var time in times)
        {
            var hasBounds = !lists.HasNoBounds;
            var query = hasBounds ? new ListQuery(time - 1, time + DltLists.Second) : new ListQuery(NewestFirst: true);
            foreach (var call in window.Read(query, earliest => window.IsFalling && earliest < time))
            {
                yield return call;
            }

            window.TakeRows().FindAll(row => !(row.Timestamp?.ToUnixTimeMilliseconds() > readFrom)).ForEach(row => Apply(row, customer));
            if (!hasBounds)
            {
                yield break;
            }
        }
    }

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
        }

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
            customer.History.NoteListed(customer.MovementKey(row.Code, "completed"));
            _unread.Note(row, customer);
        }
    }
}
