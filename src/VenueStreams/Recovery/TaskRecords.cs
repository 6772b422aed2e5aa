using VenueStreams.Adapters;
using VenueStreams.Delivery;
using VenueStreams.Time;

namespace VenueStreams.Recovery;

/// <summary>What a task leaves for later runs: when it was last read, and a gap for as long as it cannot be.</summary>
internal sealed class TaskRecords(Marks marks, FactStore facts, Emitter emitter, WatchStart start, FeedSettings settings)
{
    private const string Owners = "refused/";

    /// <summary>Only histories keep the time. After a restart the rest count as fresh, so that money is read first.</summary>
    public VenueTime? FindLastRead(CatchUpTask task)
    {
        if (task.Kind != CatchUpKind.History)
        {
            return settings.Resumed ? emitter.Arrival.At.Venue : null;
        }

        return marks.Find(MarkOf(task)) is { } time ? VenueTime.FromUnixMilliseconds((long)time) : null;
    }

    public bool HasGap(CatchUpTask task) => emitter.Gaps.OwnedBy(OwnerOf(task)) is not null;

    public void OnRead(ScheduledTask state, bool isStored)
    {
        if (isStored && state.Task.Kind == CatchUpKind.History && state.LastRead is { } time)
        {
            marks.Set(MarkOf(state.Task), time.UnixMilliseconds);
        }

        CloseGap(state.Task);
    }

    /// <summary><paramref name="problem"/> must be free of secrets.</summary>
    public void OnSetAside(ScheduledTask state, string problem) => OpenGap(
        state,
        $"The venue keeps refusing to give {state.Task.Name}, so the socket cannot be checked against it: {problem}");

    public void OnLeftUnread(ScheduledTask state) =>
        OpenGap(state, $"The account was removed before {state.Task.Name} could be read to its end.");

    /// <summary>The gap belongs to one of the account's tasks, so that it closes if the account comes back.</summary>
    public void OnLeftUnfinished(string account)
    {
        var gap = new Gap
        {
            Account = account,
            Scope = GapScope.Account,
            Reason = "The account was removed, and the application has not had its last events.",
            From = start.EarliestStamp(account).Value,
        };
        var owner = marks.StartingWith($"{AccountMarks.Read}{account}/").OrderBy(read => read.Value)
            .Select(read => $"{Owners}{account}/{read.Name}")
            .FirstOrDefault(name => emitter.Gaps.OwnedBy(name) is null);
        emitter.EmitGap(owner is null ? gap with { To = emitter.Arrival.At.Venue.Value } : gap, owner);
    }

    public void OnRemoved(CatchUpTask task)
    {
        marks.Remove(MarkOf(task));
        CloseGap(task);
    }

    private static string MarkOf(CatchUpTask task) => AccountMarks.Read + task.FullName;

    private static string OwnerOf(CatchUpTask task) => Owners + task.FullName;

    private void OpenGap(ScheduledTask state, string reason)
    {
        var task = state.Task;
        if (HasGap(task))
        {
            return;
        }

        // What is unexplained, or missing from folded facts, may be older than the last read.
        var earliest = start.EarliestStamp(task.Account);
        var from = state is { LastRead: { } read, HasUnexplained: false } && !facts.AwaitsVerdict(task.Account)
            ? VenueTime.Later(read - settings.HistoryOverlap, earliest)
            : earliest;
        var gap = new Gap
        {
            Account = task.Account,
            Symbol = task.Symbol,
            Scope = task.Scope,
            Reason = reason,
            From = state.ReachBack(from).Value,
        };
        emitter.EmitGap(gap, OwnerOf(task));
    }

    private void CloseGap(CatchUpTask task)
    {
        if (emitter.Gaps.OwnedBy(OwnerOf(task)) is { } gap)
        {
            emitter.CloseGap(gap.Key!);
        }
    }
}
