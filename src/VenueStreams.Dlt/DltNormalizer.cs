using VenueStreams.Adapters;

namespace VenueStreams.Dlt;

internal sealed class DltNormalizer(FeedContext context, DltCustomers customers)
{
    // A clock that is read from Date headers is known no better.
    private static readonly TimeSpan ClockError = TimeSpan.FromSeconds(3);

    private readonly RecentCompletions _recent = new(context.HistoryOverlap + (2 * ClockError));

    public DltBalances Balances { get; } = new(context);

    public DltFills Fills { get; } = new(context);

    public DltMargins Margins { get; } = new(context);

    /// <summary>When the present socket opened, by the venue's clock.</summary>
    public DateTimeOffset ConnectedAt { get; set; } = DateTimeOffset.MaxValue;

    public void Normalize(object message)
    {
        switch (message)
        {
            case DltBalanceChange change when customers.Find(change.CustomerCode!) is { } customer:
                Apply(change, customer);
                break;
            case DltOrder order when customers.Find(order.CustomerCode!) is { } customer:
                context.Emit(DltMapping.ToOrder(order, customer.Code));
                break;
            case DltTrade trade when customers.Find(trade.CustomerCode) is { } customer:
                Fills.Apply(trade, customer);
                break;
            case DltMargin margin when customers.Find(margin.CustomerCode!) is { } customer:
                Margins.Apply(margin, customer.Code);
                break;
        }
    }

    public void Apply(DltBalanceChange change, DltCustomer customer)
    {
        var position = (change.Timestamp ?? change.BalanceAsOf ?? context.VenueNow).ToUnixTimeMilliseconds();
        var movement = DltMapping.ToMovement(change, customer.Code);
        if (movement.Status is MovementStatus.Completed or MovementStatus.Cancelled)
        {
            ApplyOutcome(change, customer, movement, position);
        }
        else if (!customer.HasSeen(change.Code, "completed") && !customer.HasSeen(change.Code, "cancelled"))
        {
            var isNew = customer.History.EmitOnce(movement, position);
            if (isNew || IsFirstRead(customer))
            {
                customer.Pending.Add(new(change.Code, position, context.ReceivedAt));
            }
        }
    }

    private bool IsFirstRead(DltCustomer customer) => context.Origin != Origin.Live && customer.History.IsFirstPass;

    private void ApplyOutcome(DltBalanceChange change, DltCustomer customer, Movement movement, long position)
    {
        var isCompleted = movement.Status == MovementStatus.Completed;
        var wasPending = customer.HasPending && customer.Pending.Contains(change.Code);
        var isUnseenInFirstRead = IsFirstRead(customer)
            && !customer.History.HasSeen(movement.Key!)
            && !customer.History.HasForgotten(position);
        customer.MayHaveCancellations |= !isCompleted;
        var isReversal = customer.MayHaveCancellations && customer.HasSeen(change.Code, isCompleted ? "cancelled" : "completed");
        if (isReversal && !customer.History.HasSeen(movement.Key!))
        {
            // The gap goes first: after a checkpoint that ended with the movement, nothing would bring it.
            ReportReversal(change, customer, movement);
        }

        if (isReversal)
        {
            customer.History.NoteListed(customer.MovementKey(change.Code, "completed"));
        }

        var isLate = change.BalanceAsOf > change.Timestamp;
        var isNew = !(isLate && _recent.Contains(movement.Key!) && !customer.History.HasSeen(movement.Key!))
            && customer.History.EmitOnce(movement, position, wasPending || HasJustCompleted(change, customer, isUnseenInFirstRead));
        if (isNew && isLate)
        {
            _recent.Add(movement.Key!, context.ReceivedAt);
        }

        if (isCompleted)
        {
            NoteCompletion(change, customer, position, isNew, isFromBeforeStart: isUnseenInFirstRead && !isNew);
        }

        if (isCompleted && isNew && movement.Kind == MovementKind.Trade)
        {
            Fills.OnMovement(change.Code, position, customer);
        }

        if (wasPending)
        {
            customer.Pending.Remove(change.Code);
            context.CloseGap(VanishedEntries.KeyOf(customer, change.Code));
        }

        if (isCompleted)
        {
            Balances.Apply(change, customer, isNew);
        }

        if (isNew && isReversal)
        {
            Reverse(change, customer);
        }
    }

    private void ReportReversal(DltBalanceChange change, DltCustomer customer, Movement movement)
    {
        var completed = customer.MovementKey(change.Code, "completed");
        context.Emit(new Gap
        {
            Account = customer.Code,
            Key = $"{completed}:reversed",
            Kind = GapKind.Reversed,
            FactKey = completed,
            Scope = GapScope.Movements,
            Reason = $"The entry {context.Sanitize(change.Code)} was both completed and cancelled. If you booked it, take it out.",
            From = change.Timestamp,
            To = change.Timestamp ?? context.VenueNow,
        });
        if (movement.Kind == MovementKind.Trade)
        {
            Fills.OnReversed(change.Code, change.Timestamp, customer);
        }
    }

    /// <summary>A reversal brings no corrected balance. It gets a code of its own, so that a repeat of the completion settles nothing.</summary>
    private void Reverse(DltBalanceChange change, DltCustomer customer)
    {
        var reversal = change with
        {
            Code = $"{change.Code}:reversal",
            TotalAmount = -change.TotalAmount,
            Balance = null,
            Timestamp = context.VenueNow,
        };
        Balances.Chain(reversal, customer, isNew: true, isFromBeforeStart: false);
        Balances.Apply(reversal, customer, isNew: true);
    }

    /// <summary>An entry keeps its old time when it completes. It is news all the same when that was while we watched.</summary>
    private bool HasJustCompleted(DltBalanceChange change, DltCustomer customer, bool isUnseenInFirstRead)
    {
        if (!(change.BalanceAsOf > change.Timestamp))
        {
            return false;
        }

        return context.Origin == Origin.Live
            ? change.BalanceAsOf + ClockError > ConnectedAt && change.BalanceAsOf + ClockError + context.HistoryOverlap > context.VenueNow
            : isUnseenInFirstRead && change.BalanceAsOf > context.StartOf(customer.Code);
    }

    private void NoteCompletion(DltBalanceChange change, DltCustomer customer, long position, bool isNew, bool isFromBeforeStart)
    {
        Balances.Chain(change, customer, isNew, isFromBeforeStart);
        var holdsLatestBalance = change.BalanceAsOf > change.Timestamp
            && change.BalanceAsOf >= customer.CurrencyOf(change.Currency!).Latest.AsOf;
        if (holdsLatestBalance && context.CanCatchUp)
        {
            customer.CompletedLate.Add(new(change.Code, position, change.BalanceAsOf!.Value));
        }
    }
}
