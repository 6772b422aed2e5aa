using VenueStreams.Adapters;

namespace VenueStreams.Dlt;

/// <summary>Takes balances from completed entries, and chains those entries to find one that is missing.</summary>
internal sealed class DltBalances(FeedContext context)
{
    public const string DoubtMarks = "doubt/";

    // An entry stamped this close to the start may still be pushed, so it is a link of the chain and not its opening.
    private static readonly TimeSpan AroundTheStart = TimeSpan.FromSeconds(10);

    /// <summary>True when all are later than a time, and none of some currency starts from nothing, as its very first must.</summary>
    public static bool BeginWithABalance(List<DltBalanceChange> entries, DateTimeOffset after) =>
        entries.TrueForAll(entry => entry.Timestamp > after)
        && entries.Where(entry => entry.Balance is not null).GroupBy(entry => entry.Currency)
            .Any(currency => currency.All(entry => entry.Balance != entry.TotalAmount));

    /// <summary>
    /// Adds a completed entry to its chain.
    /// Call it before emitting anything else, so that the checkpoint has both or neither.
    /// </summary>
    /// <param name="change">The entry.</param>
    /// <param name="customer">Its customer.</param>
    /// <param name="isNew">It has just been delivered.</param>
    /// <param name="isFromBeforeStart">The first read has just found it, and it is not to be delivered.</param>
    public void Chain(DltBalanceChange change, DltCustomer customer, bool isNew, bool isFromBeforeStart)
    {
        if ((!isNew && !isFromBeforeStart) || customer.ChainedUndelivered?.Contains(change.Code) == true)
        {
            return;
        }

        var currency = customer.CurrencyOf(change.Currency!);
        var amount = change.TotalAmount.GetValueOrDefault();
        var asOf = change.BalanceAsOf ?? change.Timestamp ?? context.VenueNow;
        if (isFromBeforeStart && asOf < OpeningEnds(customer))
        {
            AddToOpening(change, currency.Opening ??= new(), asOf);
            return;
        }

        if (isFromBeforeStart)
        {
            (customer.ChainedUndelivered ??= []).Add(change.Code);
        }

        if (change.Balance is not { } after)
        {
            currency.Audit.AddWithoutBalance(amount);
            return;
        }

        currency.Audit.Add(after - amount, after, asOf, context.ReceivedAt);
        if (currency.Audit.IsBroken && context.Origin == Origin.Live)
        {
            customer.TransactionsTask?.SuspectLoss("a customer's balances do not chain");
        }
    }

    /// <summary>Ties each chain to the balance from before the start. Call it once, with the end of the first read.</summary>
    public void Open(DltCustomer customer)
    {
        foreach (var currency in customer.Currencies)
        {
            if (currency.Opening is { IsCertain: true, Total: { } total })
            {
                currency.Audit.Open(total, context.ReceivedAt);
            }

            currency.Opening = null;
        }
    }

    /// <summary>Takes the balance from a completed entry. <paramref name="isNew"/> says that it has just been delivered.</summary>
    public void Apply(DltBalanceChange change, DltCustomer customer, bool isNew)
    {
        var currency = customer.CurrencyOf(change.Currency!);
        var latest = currency.Latest;
        var isLive = context.Origin == Origin.Live;
        var hasChanged = false;
        if (change.Balance is { } after && (change.BalanceAsOf ?? change.Timestamp) is { } asOf)
        {
            // A row's time may be coarser than a frame's, or from before it completed. The chain knows better.
            var isLast = isNew && asOf < latest.AsOf && currency.Audit.End == after && latest.Total != after;
            hasChanged = latest.Add(change.Code, after - change.TotalAmount.GetValueOrDefault(), after, isLast ? latest.AsOf : asOf);
            if (isNew && isLive && !latest.IsCertain)
            {
                customer.TransactionsTask?.Refresh();
            }
        }
        else if (isNew || !customer.IsLoaded)
        {
            // Nothing shows that a later balance has taken a new entry in: a chain would have broken, and there may be none.
            var time = change.Timestamp ?? context.VenueNow;
            var knownUpTo = customer.IsLoaded ? latest.AsOf : LatestKnown(customer, latest);
            time = isNew && time < knownUpTo ? knownUpTo : time;
            hasChanged = latest.AddWithoutBalance(change.Code, time);
            customer.TransactionsTask?.Recheck();
            if (isNew && hasChanged)
            {
                currency.HasStoredDoubt = true;
                context.Marks.Set(DoubtMarkOf(customer, currency), time.ToUnixTimeMilliseconds());
            }
        }

        if (currency.HasStoredDoubt && latest.IsCertain)
        {
            currency.HasStoredDoubt = false;
            context.Marks.Remove(DoubtMarkOf(customer, currency));
        }

        if (hasChanged && isLive)
        {
            Announce(change, customer, currency);
        }
        else if (hasChanged)
        {
            // A read passes through old balances on its way to the present one.
            currency.Unannounced = change;
        }
    }

    /// <summary>
    /// Doubts each balance that differs from the end of an earlier run's chain, as when a late entry's row keeps its old time.
    /// Call it with the end of a run's first read.
    /// </summary>
    public static void DoubtThoseOffTheChain(DltCustomer customer)
    {
        foreach (var currency in customer.Currencies.Where(currency => currency.Audit.End is { } end && end != currency.Latest.Total))
        {
            currency.Latest.AddWithoutBalance(code: "", currency.Latest.AsOf);
        }
    }

    /// <summary>Emits the balances that a read has changed.</summary>
    public void Announce(DltCustomer customer) =>
        customer.Currencies.ForEach(currency => Announce(currency.Unannounced, customer, currency));

    /// <summary>Reports the breaks that a read has had time to mend, and has not.</summary>
    public void JudgeChains(DltCustomer customer)
    {
        foreach (var currency in customer.Currencies)
        {
            var audit = currency.Audit;
            if (context.CatchUpSucceeded && audit.IsBroken)
            {
                var to = currency.Latest.Total is null ? context.VenueNow : currency.Latest.AsOf;
                var gap = ToGap(customer, currency) with { To = to };
                audit.GiveUp(context.IsSettled, currency.Latest.Total, reportLoss: () => context.Emit(gap));
                audit.NoteWhole(currency.Latest.AsOf, context.ReceivedAt);
            }

            if (audit.IsBroken)
            {
                customer.TransactionsTask?.RecheckLoss();
            }
            else
            {
                // Release 1.1 gave such a gap while the ledger could not be read.
                context.CloseGap($"dlt:{customer.Code}:gap:chain:{currency.Name}");
            }
        }
    }

    /// <summary>When the first of the broken chains was last whole. Null while all are whole.</summary>
    public DateTimeOffset? BrokenSince(DltCustomer customer) =>
        customer.Currencies.Where(currency => currency.Audit.IsBroken).Min(currency => (DateTimeOffset?)WholeUntil(customer, currency));

    /// <summary>An entry keeps its time when it completes, so one that is pending may be the one that is missing.</summary>
    private DateTimeOffset EarliestMissing(DltCustomer customer, DltCurrency currency)
    {
        var from = WholeUntil(customer, currency);
        return customer.HasPending && Watched.OldestOf(customer.Pending.Entries) is { } pending && pending < from ? pending : from;
    }

    private DateTimeOffset WholeUntil(DltCustomer customer, DltCurrency currency) =>
        currency.Audit.WholeUntil ?? context.StartOf(customer.Code) - context.HistoryOverlap;

    private Gap ToGap(DltCustomer customer, DltCurrency currency) => new()
    {
        Account = customer.Code,
        Kind = GapKind.Unavailable,

        // An entry that is missing may be a trade's, and then so may its fill be.
        Scope = customer.FillsTask is null ? GapScope.Movements : GapScope.Account,
        Reason = $"The {context.Sanitize(currency.Name)} balance moved by more than the entries that could be read explain.",
        From = EarliestMissing(customer, currency),
    };

    /// <summary>The balances of an earlier run are still to be read again, but the history knows how far its entries went.</summary>
    private static DateTimeOffset LatestKnown(DltCustomer customer, LatestBalance latest) =>
        customer.History.LatestRevision is { } position && position > latest.AsOf.ToUnixTimeMilliseconds()
            ? DateTimeOffset.FromUnixTimeMilliseconds(position)
            : latest.AsOf;

    private static string DoubtMarkOf(DltCustomer customer, DltCurrency currency) => $"{DoubtMarks}{customer.Code}/{currency.Name}";

    private static void AddToOpening(DltBalanceChange change, LatestBalance opening, DateTimeOffset asOf) => _ = change.Balance is { } after
        ? opening.Add(change.Code, after - change.TotalAmount.GetValueOrDefault(), after, asOf)
        : opening.AddWithoutBalance(change.Code, asOf);

    private DateTimeOffset OpeningEnds(DltCustomer customer) =>
        context.StartOf(customer.Code) - (context.HistoryOverlap < AroundTheStart ? context.HistoryOverlap : AroundTheStart);

    private void Announce(DltBalanceChange? change, DltCustomer customer, DltCurrency currency)
    {
        if (change is null)
        {
            return;
        }

        var latest = currency.Latest;
        currency.Unannounced = null;
        context.Emit(new Balance
        {
            Account = customer.Code,
            Time = latest.AsOf,
            Revision = latest.Revision,
            Message = change,
            Asset = currency.Name,
            Total = latest.Total,
            Certain = latest.IsCertain,
        });
    }
}
