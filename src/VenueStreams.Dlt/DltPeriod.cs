using VenueStreams.Adapters;

namespace VenueStreams.Dlt;

/// <summary>A past period of each customer: its ledger entries and its trades.</summary>
internal sealed class DltPeriod(DltEdition edition)
{
    /// <summary>How long an entry is taken to stay pending at most.</summary>
    public static readonly TimeSpan LongestPending = TimeSpan.FromDays(7);

    private readonly DltLists _lists = new(edition);

    public void Plan(PeriodRead read)
    {
        if (read.Account is not { } customer)
        {
            read.ReportGap(GapScope.Account, "A history is read for each customer. Name the customers in the options.");
            return;
        }

        var ledger = new PeriodLedger(read, customer);
        read.Add("transactions", GapScope.Movements, symbol: null, ReadEntries(read, customer, ledger));
        read.Add("trades", GapScope.Fills, symbol: null, ReadTrades(read, customer, ledger));
    }

    private IEnumerable<RestCall> ReadEntries(PeriodRead read, string customer, PeriodLedger ledger)
    {
        var window = new ListWindow<DltBalanceChange>(query => _lists.Transactions(customer, query), row => row.Timestamp);
        var pager = new TimePager<DltBalanceChange>(_lists, read.BeginRead(), window)
        {
            Take = rows => rows.ForEach(ledger.Take),
            FinalCodeOf = row => row.Code,
            BetraysEarlierRows = rows => DltBalances.BeginWithABalance(rows, read.Since),
        };
        foreach (var call in pager.Run())
        {
            yield return call;
        }

        var since = read.Since.ToUnixTimeMilliseconds();
        var earliest = since - (long)LongestPending.TotalMilliseconds;
        var before = new ListQuery(earliest, since + DltLists.Second, NewestFirst: true);
        foreach (var call in ledger.HasBrokenChain ? window.Read(before, IsEnough) : [])
        {
            yield return call;
        }

        window.TakeRows().ForEach(ledger.TakeFromBefore);
        ledger.ReportBrokenChains();
        ledger.OnListEnded();

        bool IsEnough(long? earliestOfPage)
        {
            window.TakeRows().ForEach(ledger.TakeFromBefore);
            return !ledger.HasBrokenChain || (window.IsFalling && earliestOfPage < earliest);
        }
    }

    private IEnumerable<RestCall> ReadTrades(PeriodRead read, string customer, PeriodLedger ledger)
    {
        var window = new ListWindow<DltTrade>(query => _lists.Trades(customer, query), row => row.Timestamp);
        var pager = new TimePager<DltTrade>(_lists, read.BeginRead(), window)
        {
            Take = rows => rows.ForEach(ledger.Take),
            FinalCodeOf = trade => trade.Code,
        };
        foreach (var call in pager.Run())
        {
            yield return call;
        }

        ledger.OnListEnded();
    }
}
