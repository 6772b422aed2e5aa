using VenueStreams.Adapters;
using VenueStreams.Delivery;
using VenueStreams.Recovery;

namespace VenueStreams.Recording;

/// <summary>
/// Replays version 1, which holds only inputs, and raw frames. A catch-up was then one pass over everything. Each of its
/// replies goes to the task that asks the same of the same endpoint, from whatever bound.
/// </summary>
internal sealed class InputReplay : SessionReplay
{
    // What release 1.0 paged and filtered by. The other parameters say what a request is about.
    private static readonly HashSet<string> Bounds =
    [
        "fromId", "globalOrdinal", "order", "since", "start", "end", "startTimestamp",
        "after", "page", "currentPage", "offset", "page_size", "limit",
    ];

    private readonly Dictionary<string, List<ScheduledTask>> _tasksByPath = [];
    private readonly List<ScheduledTask> _withoutCalls = [];
    private readonly List<ScheduledTask> _unindexed;
    private Arrival _pass;
    private bool _hadPass;

    public InputReplay(VenueDefinition venue, SessionCheckpoint start, FeedSettings settings, DateTimeOffset began)
        : base(venue, start, settings with { TrustsReplies = true }, began)
    {
        _unindexed = [.. Feed.CatchUp.Schedule.Tasks];
        Feed.CatchUp.TaskAdded = _unindexed.Add;
    }

    public override StateStore Store => Feed.Store;

    private CatchUpRunner Runner => Feed.CatchUp.Runner;

    /// <summary>Raw frames have no start that a row could be older than.</summary>
    public void SkipFirstCatchUp() => Feed.CatchUp.IsFirstCatchUp = false;

    protected override void DriveCatchUp(RecordedEntry entry)
    {
        switch (entry.Kind)
        {
            case EntryKind.Status:
                Feed.Status.Report(entry.State.GetValueOrDefault(), entry.Text);
                break;
            case EntryKind.CatchUp:
                BeginPass(entry);
                break;
            case EntryKind.Reply or EntryKind.Failure:
                Answer(entry);
                break;
            case EntryKind.CaughtUp:
                Feed.Release(Now);
                BeginThoseWithNothingToRead();
                EndPass();
                break;
            case EntryKind.Disconnected:
                EndPass();
                break;
            case EntryKind.End:
                // Release 1.0 ended at once what is now left open until a snapshot has had its turn.
                Feed.CatchUp.Schedule.Tasks.Where(task => task.Task.Kind == CatchUpKind.Snapshot).ToList().ForEach(Runner.ReconcileUnread);
                break;
        }
    }

    protected override List<VenueEvent> Select(RecordedEntry entry, List<VenueEvent> emitted) => emitted;

    private static string SubjectOf(string? request) => request?.Split('?', 2) is [var path, var query]
        ? $"{path}?{string.Join('&', query.Split('&').Where(part => !Bounds.Contains(part.Split('=')[0])).Order(StringComparer.Ordinal))}"
        : $"{request}?";

    private static RestCall? FirstCallOf(ScheduledTask task) => task.Task.Read().FirstOrDefault();

    private void BeginPass(RecordedEntry entry)
    {
        _pass = new(Now, Origin.Recovered, DrainedAt(entry));
        _hadPass = true;
        if (Runner.Plan is not null || !Runner.CanCatchUp)
        {
            Feed.CatchUp.Schedule.Tasks.OrderBy(task => task.Number).ToList().ForEach(task => Runner.Begin(task, entry.Everything));
        }
    }

    /// <summary>No reply leads to such a task, but it may have conclusions to draw.</summary>
    private void BeginThoseWithNothingToRead()
    {
        IndexNewTasks();
        Feed.Begin(_pass.At, Origin.Recovered, _pass.DrainedAt);
        _withoutCalls.RemoveAll(task => task.Task.Added is null);
        _withoutCalls
            .Where(task => Runner is { Plan: null, CanCatchUp: true } && task.Run is null)
            .ToList()
            .ForEach(task => Runner.Begin(task));
    }

    private void EndPass()
    {
        Runner.AbandonAll();
        Feed.CatchUp.IsFirstCatchUp &= !_hadPass;
    }

    private void Answer(RecordedEntry entry)
    {
        if ((Runner.Plan is null ? FindTask(SubjectOf(entry.Request)) : FindJob(entry)) is not { } task)
        {
            return;
        }

        Runner.Conclude(task, ToReply(entry));
        if (entry.Kind == EntryKind.Failure)
        {
            Feed.Release(Now);
        }
    }

    /// <summary>A plan's jobs come in the recorded order, and those that the recording has no reply for are passed over.</summary>
    private ScheduledTask? FindJob(RecordedEntry entry)
    {
        var plan = Runner.Running.FirstOrDefault();
        while (plan?.Run?.Pending is { } call && call.Path != PathOf(entry))
        {
            Runner.Conclude(plan, new(null, [], $"the recording has no reply to GET {call.Path}"));
        }

        return plan?.Run is null ? null : plan;
    }

    private ScheduledTask? FindTask(string subject)
    {
        if (Runner.Running.FirstOrDefault(task => SubjectOf(task.Run!.Pending!.PathAndQuery) == subject) is { } running)
        {
            return running;
        }

        IndexNewTasks();
        var candidates = _tasksByPath.GetValueOrDefault(subject.Split('?')[0]) ?? [];
        candidates.RemoveAll(task => task.Task.Added is null);
        if (candidates.Find(task => SubjectOf(FirstCallOf(task)?.PathAndQuery) == subject) is not { } found)
        {
            return null;
        }

        Runner.Abandon(found);
        Feed.Begin(_pass.At, Origin.Recovered, _pass.DrainedAt);
        Runner.Begin(found);
        Feed.Begin(Now, Origin.Recovered, Now.Moment);
        return found;
    }

    private void IndexNewTasks()
    {
        foreach (var task in _unindexed.ToList())
        {
            if (task.Task.Added is null || !Runner.CanCatchUp || FirstCallOf(task) is not { } call)
            {
                _withoutCalls.Add(task);
                continue;
            }

            _tasksByPath.TryAdd(call.Path, []);
            _tasksByPath[call.Path].Add(task);
        }

        _unindexed.Clear();
    }
}
