using VenueStreams.Adapters;

namespace VenueStreams.Dlt;

/// <summary>
/// Reads a customer's fills from <c>/trades</c>. The endpoint is a guess, so until it has given a row a
/// refusal is no failure: each fill that the ledger shows to be missing becomes a gap, and the session stays live.
/// </summary>
internal sealed class TradesReader(FeedContext context, DltLists lists, DltFills fills)
{
    // When it is refused for everyone, asking for each of a broker's customers would double every pass.
    private const int RefusalsBeforeSkipping = 20;
    private const int SkipsBetweenTries = 100;

    // One refusal may be passing, and the window is kept for the next read.
    private const int RefusalsBeforeMovingOn = 3;

    private const string InheritedMarks = "inherited/";
    private const string ProvenMark = "tradesProven";

    private bool _hasEverAnswered;
    private int _refusedOrSkipped;

    public CatchUpTask CreateTask(DltCustomer customer)
    {
        var isRead = DltCustomer.ReadsTrades(context);
        if (isRead
            && customer.Fills is { IsFirstPass: true, Cursor: null }
            && customer.History is { IsFirstPass: false, Cursor: { } cursor })
        {
            // An earlier run read no trades. The fills behind its cursor were delivered, or have their gaps.
            customer.Fills.StartAfter(cursor);
            context.Marks.Set(InheritedMarks + customer.Code, context.VenueNow.ToUnixTimeMilliseconds());
        }

        return new()
        {
            Name = "trades",
            Account = customer.Code,
            Scope = GapScope.Fills,
            Read = () => isRead ? Read(customer) : [],
            Reconcile = () => fills.Judge(customer, WasServed(customer)),
            OldestPending = () => customer.AwaitsFills ? Watched.OldestOf(customer.AwaitingFill.Entries) : null,
        };
    }

    /// <summary>
    /// True when the cursor of the transactions may not go to that time yet. Release 1.0 stored fills with them, and those
    /// must stay in the checkpoint until the trades have been read past them too.
    /// </summary>
    public bool HoldsBack(DltCustomer customer, DateTimeOffset? time) => customer.FillsTask is not null
        && context.IsResumed
        && context.Marks.Find(InheritedMarks + customer.Code) is not null
        && time?.ToUnixTimeMilliseconds() > customer.Fills.Cursor;

    private bool WasServed(DltCustomer customer) =>
        context.CanCatchUp && context.CatchUpSucceeded && DltCustomer.ReadsTrades(context) && customer.TradesRefusals == 0;

    private IEnumerable<RestCall> Read(DltCustomer customer)
    {
        var history = customer.Fills;
        var isOptional = context.Marks.Find(ProvenMark) is null;
        var reading = history.BeginRead(GapScope.Fills);
        var window = new ListWindow<DltTrade>(query => Mark(lists.Trades(customer.Code, query), isOptional), trade => trade.Timestamp);
        var pager = new TimePager<DltTrade>(lists, reading, window)
        {
            Take = rows => Take(rows, customer),
            FinalCodeOf = trade => trade.Code,
            AlsoFrom = OldestWanted(customer),
        };
        var isSkipped = isOptional && !_hasEverAnswered && _refusedOrSkipped >= RefusalsBeforeSkipping
            && _refusedOrSkipped % SkipsBetweenTries != 0 && !customer.AwaitsFills;
        foreach (var call in isSkipped ? [] : pager.Run())
        {
            yield return call;
        }

        if (isSkipped || window.WasRefused)
        {
            _refusedOrSkipped++;
            customer.TradesRefusals++;
            reading.Waive();
        }
        else
        {
            _hasEverAnswered = true;
            customer.TradesRefusals = 0;
            context.Marks.Remove(DltFills.UnfetchedMarks + customer.Code);
            customer.Unfetched.Entries.ToList().ForEach(entry => customer.Unfetched.Remove(entry.Code));
        }

        if (context.Marks.Find(InheritedMarks + customer.Code) < (context.CatchUpBegan - (2 * context.HistoryOverlap)).ToUnixTimeMilliseconds())
        {
            context.Marks.Remove(InheritedMarks + customer.Code);
        }

        // Only as far as the ledger has been read is every missing fill known to be missing.
        if (customer.TradesRefusals >= RefusalsBeforeMovingOn && customer.History.Cursor is { } ledgerCursor)
        {
            history.Advance(ledgerCursor);
        }
    }

    private void Take(List<DltTrade> rows, DltCustomer customer)
    {
        foreach (var trade in rows)
        {
            fills.Apply(trade, customer);
            if (trade.Timestamp is null)
            {
                customer.Fills.NoteListed(DltMapping.FillKey(customer.Code, trade.Code));
            }
        }

        if (rows.Count > 0)
        {
            context.Marks.Set(ProvenMark, 1);
        }
    }

    private long OldestWanted(DltCustomer customer)
    {
        var awaited = customer.AwaitsFills ? customer.AwaitingFill.Entries.Min(entry => entry.Time) : long.MaxValue;
        var unfetched = (long)(context.Marks.Find(DltFills.UnfetchedMarks + customer.Code) ?? long.MaxValue);
        return Math.Min(awaited, unfetched) - (long)context.HistoryOverlap.TotalMilliseconds;
    }

    private static IEnumerable<RestCall<RecordsPage<DltTrade>>> Mark(IEnumerable<RestCall<RecordsPage<DltTrade>>> calls, bool isOptional)
    {
        foreach (var call in calls)
        {
            call.IsOptional = isOptional;
            yield return call;
        }
    }
}
