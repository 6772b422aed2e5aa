namespace VenueStreams;

/// <summary>The state of one session, and the rules for which of two values is newer. Callers hold <see cref="Gate"/>.</summary>
internal sealed class StateStore(string venue, int closedItemsKept)
{
    public string Venue => venue;

    public Lock Gate { get; } = new();

    public StateTable Orders { get; } = new(closedItemsKept);

    public StateTable Portfolios { get; } = new(closedItemsKept);

    public StateTable Positions { get; } = new(closedItemsKept);

    public StateTable Balances { get; } = new();

    public StateTable Margins { get; } = new();

    public MarketData Market { get; } = new();

    public Status? Status { get; set; }

    public bool SuspectsLoss { get; set; }

    public bool IsCurrent => Status?.State == SessionState.Live && !SuspectsLoss;

    /// <summary>Counts catch-ups, so that a change can be told to have come before or during one.</summary>
    public long Round { get; set; }

    /// <summary>Applies a value from the stream or from history. False when it is stale or a repeat.</summary>
    public bool Apply(StateEvent next)
    {
        var table = TableOf(next);
        var slot = table.Find(next.Id);
        if (slot is { Value: var current }
            && (next.IsOlderThan(current)
                || (next.HasSameValues(current) && (next.Revision == current.Revision || Equals(next.Message, current.Message)))))
        {
            return false;
        }

        slot = table.Put(slot, next);
        slot.ChangedAt = next.ReceivedAt;
        slot.ChangedInRound = Round;
        return true;
    }

    /// <summary>
    /// Applies a value from a REST snapshot, which may lag the stream. It replaces another only with evidence that it is newer:
    /// its values show progress, or the stream has not touched the item since <paramref name="settledBefore"/>, or history showed
    /// a change that the stream missed (<paramref name="missedChange"/>) and the stream has not touched it during this catch-up.
    /// </summary>
    public SnapshotResult Apply(StateEvent next, DateTimeOffset settledBefore, bool missedChange)
    {
        var table = TableOf(next);
        var slot = table.Find(next.Id);
        if (slot is { Value: var current })
        {
            if (next.HasSameValues(current))
            {
                return SnapshotResult.Unchanged;
            }

            var untouched = slot.ChangedAt <= settledBefore || (missedChange && slot.ChangedInRound < Round);

            // Leaving the open set is no progress by itself: a lagging list lacks new orders too.
            var progress = current.Precedes(next) && next is not Order { Status: OrderStatus.Closed };
            var revives = next.IsActive && current is Order { Status: OrderStatus.Cancelled or OrderStatus.Rejected or OrderStatus.Expired };
            if (next.Revision < current.Revision || revives || !(untouched || progress))
            {
                return SnapshotResult.Doubtful;
            }
        }

        table.Put(slot, next);
        return SnapshotResult.Applied;
    }

    /// <summary>Counts a fill toward its portfolio's progress.</summary>
    public void Apply(Fill fill)
    {
        if (fill is { PortfolioId: { } portfolioId, LegId: { } legId } && Portfolios.Find(new(fill.Account, null, null, portfolioId)) is { } slot)
        {
            slot.LegFills ??= [];
            slot.LegFills[legId] = slot.LegFills.GetValueOrDefault(legId) + fill.Quantity;
        }
    }

    public bool Holds(StateEvent item) => TableOf(item).Find(item.Id) is not null;

    /// <summary>A fill may already be inside the venue's total, so a leg shows the larger of that total and its fills, never their sum.</summary>
    public static Portfolio WithFills(StateSlot slot)
    {
        var portfolio = (Portfolio)slot.Value;
        return slot.LegFills is not { } fills ? portfolio : portfolio with { Legs = [.. portfolio.Legs.Select(Advance)] };

        PortfolioLeg Advance(PortfolioLeg leg) => fills.GetValueOrDefault(leg.LegId) - (leg.FilledQuantity ?? 0) is > 0 and var ahead
            ? leg with { FilledQuantity = fills[leg.LegId], RemainingQuantity = leg.RemainingQuantity is { } left ? Math.Max(0, left - ahead) : null }
            : leg;
    }

    private StateTable TableOf(StateEvent item) => item switch
    {
        Order => Orders,
        Balance => Balances,
        Position => Positions,
        Portfolio => Portfolios,
        _ => Margins,
    };
}

internal enum SnapshotResult
{
    Applied,
    Unchanged,
    Doubtful,
}
