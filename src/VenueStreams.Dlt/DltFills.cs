using VenueStreams.Adapters;

namespace VenueStreams.Dlt;

/// <summary>
/// Delivers fills, and holds them against the ledger: a trade's movement shares its code, so one without its fill is a
/// loss. It becomes a gap when neither the socket nor REST brings the fill, and that gap closes if either still does.
/// </summary>
internal sealed class DltFills(FeedContext context)
{
    /// <summary>For each customer, the time of the oldest fill that became a gap because <c>/trades</c> gave no answer.</summary>
    public const string UnfetchedMarks = "unfetched/";

    // Where /trades is refused for good, the checkpoint must not grow for good.
    private const int MostUnfetched = 10_000;

    private bool _mayHaveGaps = context.IsResumed;

    public void OnMovement(string code, long position, DltCustomer customer)
    {
        if (customer.FillsTask is { } task && !customer.Fills.HasSeen(KeyOf(customer, code)) && !customer.Fills.HasForgotten(position))
        {
            customer.AwaitingFill.Add(new(code, position, context.ReceivedAt));
            task.RecheckLoss();
        }
    }

    /// <summary>A fill is final, so nothing can take it back. A reader of fills and gaps alone must still hear of this.</summary>
    public void OnReversed(string code, DateTimeOffset? time, DltCustomer customer)
    {
        if (customer.FillsTask is not null)
        {
            context.Emit(new Gap
            {
                Account = customer.Code,
                Key = $"{KeyOf(customer, code)}:reversed",
                Kind = GapKind.Reversed,
                FactKey = KeyOf(customer, code),
                Scope = GapScope.Fills,
                Reason = $"The trade {context.Sanitize(code)} was both completed and cancelled. If you booked its fill, take it out.",
                From = time,
                To = time ?? context.VenueNow,
            });
        }
    }

    public void Apply(DltTrade trade, DltCustomer customer)
    {
        var fill = DltMapping.ToFill(trade, customer.Code);
        var isAwaited = customer.AwaitsFills && customer.AwaitingFill.Contains(trade.Code);
        var hasGap = (customer.HasUnfetched && customer.Unfetched.Contains(trade.Code))
            || (_mayHaveGaps && context.IsGapOpen(GapKeyOf(customer, trade.Code)));

        // A row without a time cannot be placed against the cursor, so it is taken only when the ledger has asked for it.
        if (trade.Timestamp is null && context.Origin != Origin.Live && !isAwaited && !hasGap)
        {
            return;
        }

        customer.Fills.EmitOnce(fill, (trade.Timestamp ?? context.VenueNow).ToUnixTimeMilliseconds(), isAwaited || hasGap);
        if (isAwaited)
        {
            customer.AwaitingFill.Remove(trade.Code);
        }

        if (hasGap)
        {
            context.CloseGap(GapKeyOf(customer, trade.Code), customer.Code);
            customer.Unfetched.Remove(trade.Code);
        }

        if (isAwaited && !customer.AwaitsFills)
        {
            customer.FillsTask?.WithdrawRecheck();
        }
    }

    /// <summary><paramref name="wasServed"/> says that <c>/trades</c> has just been read whole. A read that failed is made again.</summary>
    public void Judge(DltCustomer customer, bool wasServed)
    {
        var why = wasServed ? "GET /trades does not have it" : "it could not be fetched from GET /trades";
        foreach (var entry in customer.AwaitsFills && context.CatchUpSucceeded ? customer.AwaitingFill.Entries : [])
        {
            if (!context.IsSettled(entry.Since))
            {
                customer.FillsTask?.RecheckLoss();
                continue;
            }

            var time = DateTimeOffset.FromUnixTimeMilliseconds(entry.Time);
            _mayHaveGaps = true;
            if (!wasServed && !(context.Marks.Find(UnfetchedMarks + customer.Code) <= entry.Time))
            {
                context.Marks.Set(UnfetchedMarks + customer.Code, entry.Time);
            }

            context.Emit(new Gap
            {
                Account = customer.Code,
                Key = GapKeyOf(customer, entry.Code),
                Kind = GapKind.Unavailable,
                Scope = GapScope.Fills,
                Reason = $"The trade {context.Sanitize(entry.Code)} is in the ledger, but its fill did not come, and {why}.",
                From = time,
                To = time.AddTicks(TimeSpan.TicksPerMillisecond - 1),
            });
            customer.AwaitingFill.Remove(entry.Code);
            if (!wasServed && customer.Unfetched.Count < MostUnfetched)
            {
                customer.Unfetched.Add(entry);
            }
        }
    }

    private static string KeyOf(DltCustomer customer, string code) => DltMapping.FillKey(customer.Code, code);

    private static string GapKeyOf(DltCustomer customer, string code) => $"dlt:{customer.Code}:gap:{code}";
}
