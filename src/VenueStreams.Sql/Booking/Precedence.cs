namespace VenueStreams.Sql;

/// <summary>
/// Which of two values of one item is the newer, when they may come from different processes or runs. Revisions decide.
/// Where they are equal or missing, an order's progress does, and last of all which of them was heard later.
/// </summary>
internal static class Precedence
{
    private static readonly TimeSpan LongestRestLag = TimeSpan.FromSeconds(10);

    private enum Stage
    {
        Open,
        GoneForUnknownReason,
        Ended,
    }

    /// <summary>The value to store, or null when the row stays.</summary>
    public static StateEvent? Successor(StateEvent next, StoredState row, DateTimeOffset now)
    {
        if (next is Order order && Undoes(order, (Order)row.Value))
        {
            return null;
        }

        if (Replaces(next, row.Value, IsHeardLater(next, row, now)))
        {
            return Merge(next, row.Value);
        }

        return row.Writer == Writer.BeforeThisRun && Outlives(next, row.Value) ? next : null;
    }

    /// <summary>
    /// A client hears each value after its own earlier ones, and after all that was stored before it started. Only
    /// against another process is there nothing but the clocks, and one that stamped a row in the future was wrong.
    /// </summary>
    private static bool IsHeardLater(StateEvent next, StoredState row, DateTimeOffset now) =>
        row.Writer != Writer.Other || next.ReceivedAt >= row.Value.ReceivedAt || row.Value.ReceivedAt > now;

    private static bool Replaces(StateEvent next, StateEvent present, bool isHeardLater)
    {
        if (next.Revision is { } revision && present.Revision is { } presentRevision && revision != presentRevision)
        {
            return revision > presentRevision || (next is Order outcome && Explains(outcome, (Order)present));
        }

        var progress = next is Order later ? CompareProgress(later, (Order)present) : 0;
        return progress == 0 ? isHeardLater : progress > 0;
    }

    /// <summary>
    /// A stored revision can be too high for good, after a wrong timestamp or a counter that has started again. What a
    /// client hears is newer than what was stored before it started, unless it is history, or REST may be lagging.
    /// </summary>
    private static bool Outlives(StateEvent next, StateEvent present)
    {
        if (!(next.Revision < present.Revision))
        {
            return false;
        }

        // The row came first, so a later stamp on it shows only that a clock has stepped.
        var apart = (next.ReceivedAt - present.ReceivedAt).Duration();
        return next.Origin == Origin.Live
            || (next is Order { IsOpen: false, Quantity: not null } && present is Order { IsOpen: true })
            || (next.Origin == Origin.Snapshot && apart > LongestRestLag);
    }

    /// <summary>The value to store. It keeps the highest revision, so that older values stay shut out.</summary>
    private static StateEvent Merge(StateEvent next, StateEvent present)
    {
        var revision = next.Revision is null || present.Revision > next.Revision ? present.Revision : next.Revision;

        // A run that finds an order gone knows none of its figures.
        return next is Order { Status: OrderStatus.Closed, Quantity: null }
            ? ((Order)present).AsClosed() with
            {
                Key = next.Key is { Length: > 0 } key ? key : null,
                Revision = revision,
                Origin = next.Origin,
                ReceivedAt = next.ReceivedAt,
            }
            : next with { Key = next.Key is { Length: > 0 } own ? own : null, Revision = revision };
    }

    /// <summary>
    /// Some venues' revisions are estimates, which cannot outweigh a known end. A filled order is the exception: it
    /// opens again when its match fails on chain.
    /// </summary>
    private static bool Undoes(Order next, Order present) => StageOf(present) == Stage.Ended
        && (next.Status == OrderStatus.Closed || (next.IsOpen && present.Status != OrderStatus.Filled));

    private static bool Explains(Order next, Order present) =>
        StageOf(next) == Stage.Ended && StageOf(present) == Stage.GoneForUnknownReason;

    private static int CompareProgress(Order next, Order present)
    {
        if (StageOf(next) != StageOf(present))
        {
            return StageOf(next) - StageOf(present);
        }

        if (next.FilledQuantity < present.FilledQuantity || next.RemainingQuantity > present.RemainingQuantity)
        {
            return -1;
        }

        return next.FilledQuantity > present.FilledQuantity || next.RemainingQuantity < present.RemainingQuantity
            ? 1
            : 0;
    }

    private static Stage StageOf(Order order) => order switch
    {
        { IsOpen: true } => Stage.Open,
        { Status: OrderStatus.Closed } => Stage.GoneForUnknownReason,
        _ => Stage.Ended,
    };
}
