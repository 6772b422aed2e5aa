using VenueStreams.Adapters;
using VenueStreams.Delivery;
using VenueStreams.Time;

namespace VenueStreams.Recovery;

/// <summary>
/// Up to when each task has been proven, and so each account. A task's time moves with a proven read that leaves nothing
/// unexplained, and stands still during an outage. An account's is that of its stalest task.
/// </summary>
internal sealed class Completeness(CatchUpEngine catchUp, Marks marks, Emitter emitter, FeedSettings settings)
{
    private const string FromMarks = "completeFrom/";
    private const string ThroughMarks = "complete/";

    // By account, the stalest time among the tasks that it began with. A task that turns up later starts there.
    private readonly Dictionary<string, VenueTime> _proven = [];

    private Instant Now => emitter.Arrival.At;

    /// <summary>Only a history keeps its own time. Any other task starts where its account is.</summary>
    public void Load(ScheduledTask state)
    {
        var task = state.Task;
        var lastRead = task.Kind == CatchUpKind.History ? marks.FindTime(AccountMarks.Read + task.FullName) : null;
        var account = task.Account ?? catchUp.Accounts.Only ?? "";
        state.HasTurnedUp = _proven.TryGetValue(account, out var proven);
        state.Through = state.HasTurnedUp ? proven : lastRead - settings.Trail ?? marks.FindTime(ThroughMarks + account);

        // After a restart the snapshots count as fresh, so that money is read first.
        state.LastRead = task.Kind != CatchUpKind.History && settings.Resumed ? Now.Venue : lastRead;
    }

    /// <summary>The earliest stamp that a fact can carry which this task has yet to find.</summary>
    public VenueTime Of(ScheduledTask? task) => task?.ReachBack(Bounded(task.Through, task.Task.Account)) ?? OfSession();

    public VenueTime OfAccount(string? account) =>
        account is null
            ? OfSession()
            : catchUp.TasksOf(account).Aggregate(Bounded(marks.FindTime(ThroughMarks + account), account), (time, task) => task.ReachBack(time));

    public VenueTime OfSession() => catchUp.Schedule.Tasks.Where(task => task is { Counts: true, Task.Kind: CatchUpKind.History })
        .Select(Of).DefaultIfEmpty(catchUp.Start.EarliestStampOfAny()).Aggregate(VenueTime.Earlier);

    public AccountProgress ProgressOf(string? account) => new()
    {
        Venue = emitter.Venue,
        Account = account,
        CompleteFrom = marks.FindTime(FromMarks + account)?.Value,
        CompleteThrough = marks.FindTime(ThroughMarks + account)?.Value,
    };

    /// <summary>Call it once a read's conclusions have been drawn.</summary>
    public void OnJudged(ScheduledTask task, CatchUpRun run)
    {
        if (!run.IsProven)
        {
            Move(task, run.ProvenUpTo < task.Through ? run.ProvenUpTo : task.Through);
            return;
        }

        if (!catchUp.Runner.CanCatchUp || run.Accounts is not null)
        {
            return;
        }

        task.LastProvenAt = run.Began.Moment;
        task.AwaitsFoldedFacts = run.ProvenUpTo < Now.VenueTimeAt(task.SettlesAt) - settings.HistoryOverlap;
        if (!task.HasUnexplained && !catchUp.Gaps.IsInOutage && Now.Trust != ClockTrust.Provisional)
        {
            var reached = Now.VenueTimeAt(run.Began.Moment) - settings.Trail;
            Move(task, run.ProvenUpTo is { } limit ? VenueTime.Earlier(reached, VenueTime.Later(limit, Of(task))) : reached);
            var isShared = task.Task.Account is null && catchUp.Accounts.Named.Count > 0;
            foreach (var account in isShared ? catchUp.Accounts.Named : (IEnumerable<string?>)[task.Task.Account])
            {
                Publish(account);
            }
        }
    }

    /// <summary>If it comes back, all its tasks start where its stream stopped.</summary>
    public void OnLeft(string account) => _proven.Remove(account);

    public void OnRemoved(CatchUpTask task) => marks.Remove(AccountMarks.Read + task.FullName);

    /// <summary>The account's history that was read longest ago. One with a longer path, such as a portfolio's, may not last.</summary>
    public string? StalestTaskOf(string account) => marks.StartingWith($"{AccountMarks.Read}{account}/")
        .OrderBy(read => read.Name.Count('/')).ThenBy(read => read.Value).Select(read => read.Name).FirstOrDefault();

    /// <summary>A time from a wrong clock may lie in the future.</summary>
    private VenueTime Bounded(VenueTime? through, string? account)
    {
        var isTimeKnown = Now.Trust == ClockTrust.Confirmed || (Now.Trust == ClockTrust.Unknown && catchUp.Runner.Replies > 0);
        var bounded = isTimeKnown && through > Now.Venue - settings.Trail ? Now.Venue - settings.Trail : through;
        return VenueTime.Later(bounded ?? VenueTime.LongAgo, catchUp.Start.EarliestStamp(account));
    }

    /// <summary>The mark holds the time of the read that proves as much.</summary>
    private void Move(ScheduledTask task, VenueTime? through)
    {
        task.Through = through;
        if (task.Task.Kind == CatchUpKind.History && through is { } time)
        {
            marks.Set(AccountMarks.Read + task.Task.FullName, (time + settings.Trail).UnixMilliseconds);
        }
    }

    private void Publish(string? account)
    {
        var tasks = catchUp.TasksOf(account ?? "");
        var counted = tasks.FindAll(task => task.Task.Kind != CatchUpKind.Extra);
        var established = counted.FindAll(task => !task.HasTurnedUp);
        if (established.Count == 0 || established.Exists(task => task.Through is null))
        {
            return;
        }

        _proven[account ?? ""] = established.Select(task => task.Through!.Value).Aggregate(VenueTime.Earlier);
        if (tasks.Exists(task => task.HasUnexplained))
        {
            return;
        }

        // A pending row's own stamp is not complete.
        var through = counted.Min(task => task.ReachBack(task.Through!.Value).UnixMilliseconds) - 1;
        if (through == marks.Find(ThroughMarks + account))
        {
            return;
        }

        // What the first catch-up finds counts as from before the start.
        var from = catchUp.IsFirstCatchUp ? Now.Venue : catchUp.Start.Of(account) + TimeSpan.FromMilliseconds(1);
        marks.Set(FromMarks + account, marks.Find(FromMarks + account) ?? from.UnixMilliseconds);
        marks.Set(ThroughMarks + account, through);
        emitter.Outlet.Add(new AccountProven(account ?? "", ProgressOf(account)));
    }
}
