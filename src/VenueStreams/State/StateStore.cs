using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using VenueStreams.Time;

namespace VenueStreams;

/// <summary>The state of one session, and the rules for which of two values is newer. Callers hold <see cref="Gate"/>.</summary>
internal sealed class StateStore(string venue, int closedItemsKept)
{
    public string Venue => venue;

    public Lock Gate { get; init; } = new();

    public StateTable Orders { get; } = new(closedItemsKept);

    public StateTable Portfolios { get; } = new(closedItemsKept);

    public StateTable Positions { get; } = new(closedItemsKept);

    public StateTable Balances { get; } = new();

    public StateTable Margins { get; } = new();

    public GapTable Gaps { get; } = new();

    /// <summary>By account, or an empty name for none. The reader's side writes it, without the lock.</summary>
    public ConcurrentDictionary<string, AccountProgress> Accounts { get; } = [];

    public MarketData Market { get; init; } = new();

    public InstrumentTable Instruments { get; init; } = new();

    /// <summary>Null when that is not known, as for relayed events.</summary>
    public bool? ReportsPositions { get; init; }

    public Status? Status { get; set; }

    /// <summary>Whether an account's part of the state is current, or with null all of it. By default, as the status says.</summary>
    public Func<string?, bool>? IsCurrentFor { get; set; }

    /// <summary>The accounts whose orders may have changed unheard, and that REST cannot list.</summary>
    public HashSet<string?> StaleOrders { get; } = [];

    public bool IsCurrent(string? account = null) => (IsCurrentFor?.Invoke(account) ?? Status?.State == SessionState.Live)
        && (account is not null || !StaleOrders.Any(stale => Orders.ActiveOf(stale).Any()));

    /// <summary>Applies a value from the stream or from history, unless it is stale or a repeat.</summary>
    public StateChange Apply(StateEvent next, Moment now)
    {
        var table = TableOf(next);
        var slot = table.Find(next.Id);
        if (slot is not null && !slot.IsSurelyOutdatedBy(next) && (next.IsOlderThan(slot.Value) || Repeats(next, slot.Value)))
        {
            return StateChange.None;
        }

        var change = ChangeOf(slot, next);
        table.Put(slot, next).ChangedAt = now;
        return change;
    }

    /// <summary>
    /// Applies a value from a REST snapshot, which may lag the stream. It replaces another only with evidence that it is
    /// newer: its values show progress, or the stream has not touched the item after <paramref name="quietSince"/>.
    /// </summary>
    public StateChange ApplySnapshot(StateEvent next, Moment quietSince)
    {
        var table = TableOf(next);
        var slot = table.Find(next.Id);
        if (slot is { Value: var current })
        {
            if (next.HasSameValues(current))
            {
                return StateChange.None;
            }

            // Leaving the open set is no progress by itself: a lagging list lacks new orders too.
            var isProgress = current.Precedes(next) && next is not Order { Status: OrderStatus.Closed };
            var isQuiet = slot.ChangedAt <= quietSince;
            var revives = next.IsActive
                && current is Order { Status: OrderStatus.Cancelled or OrderStatus.Rejected or OrderStatus.Expired };
            if (next.Revision < current.Revision || revives || !(isQuiet || isProgress))
            {
                return StateChange.Doubtful;
            }
        }

        var change = ChangeOf(slot, next);
        table.Put(slot, next);
        return change;
    }

    /// <summary>Takes a value that has been judged already, as in a recording.</summary>
    public void Replace(StateEvent next) => TableOf(next).Put(TableOf(next).Find(next.Id), next);

    /// <summary>Applies a stored or relayed event that is not a <see cref="StateEvent"/> or market data.</summary>
    public void Follow(VenueEvent venueEvent)
    {
        switch (venueEvent)
        {
            case Fill fill:
                Apply(fill);
                break;
            case Gap { Key: { } key } gap when Gaps.Find(key) is null:
                Gaps.Add(gap);
                break;
            case GapClosed closed:
                Gaps.Remove(closed.GapKey);
                break;
            case Status status:
                Status = status;
                break;
        }
    }

    /// <summary>Counts a fill toward its portfolio's progress.</summary>
    public void Apply(Fill fill)
    {
        if (fill is { PortfolioId: { } portfolioId, LegId: { } legId } && Portfolios.Find(new(fill.Account, null, null, portfolioId)) is { } slot)
        {
            slot.LegFills ??= [];
            CollectionsMarshal.GetValueRefOrAddDefault(slot.LegFills, legId, out _) += fill.Quantity;
        }
    }

    /// <summary>Takes an account's items out, and returns its open orders and positions. Its gaps stay.</summary>
    public List<StateEvent> Remove(string account)
    {
        List<StateEvent> open = [.. Orders.ActiveOf(account).Concat(Positions.ActiveOf(account)).Select(slot => slot.Value)];
        Array.ForEach([Orders, Portfolios, Positions, Balances, Margins], table => table.Remove(account));
        StaleOrders.Remove(account);
        return open;
    }

    /// <summary>True when the item is kept here, and is no stale order.</summary>
    public bool Holds(StateEvent item) =>
        TableOf(item).Find(item.Id) is { Value: var held } && !(held is Order { IsOpen: true } && StaleOrders.Contains(held.Account));

    /// <summary>A fill may already be inside the venue's total, so a leg shows the larger of that total and its fills, never their sum.</summary>
    public static Portfolio WithFills(StateSlot slot)
    {
        var portfolio = (Portfolio)slot.Value;
        return slot.LegFills is not { } fills ? portfolio : portfolio with { Legs = [.. portfolio.Legs.Select(Advance)], Key = null };

        PortfolioLeg Advance(PortfolioLeg leg) => fills.GetValueOrDefault(leg.LegId) - (leg.FilledQuantity ?? 0) is > 0 and var ahead
            ? leg with { FilledQuantity = fills[leg.LegId], RemainingQuantity = leg.RemainingQuantity is { } left ? Math.Max(0, left - ahead) : null }
            : leg;
    }

    private static bool Repeats(StateEvent next, StateEvent current) =>
        next.HasSameValues(current) && (next.Revision == current.Revision || Equals(next.Message, current.Message));

    private static StateChange ChangeOf(StateSlot? slot, StateEvent next) =>
        slot?.IsActive == next.IsActive ? StateChange.Updated : StateChange.OpenedOrClosed;

    private StateTable TableOf(StateEvent item) => item switch
    {
        Order => Orders,
        Balance => Balances,
        Position => Positions,
        Portfolio => Portfolios,
        _ => Margins,
    };
}

internal enum StateChange
{
    /// <summary>The value is stale, or says nothing new.</summary>
    None,

    /// <summary>A snapshot differs, and may be the older of the two.</summary>
    Doubtful,

    Updated,

    /// <summary>It is the item's first value in this run, or the item has entered or left the open set.</summary>
    OpenedOrClosed,
}
