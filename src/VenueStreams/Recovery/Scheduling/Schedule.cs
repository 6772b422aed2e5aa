using VenueStreams.Adapters;
using VenueStreams.Time;

namespace VenueStreams.Recovery;

/// <summary>
/// Picks the task to read next: the urgent first, then the stalest. It knows nothing of connections, so a reconnect never
/// starts it over. It has no clock and does no I/O, and a pick costs the logarithm of the number of tasks.
/// </summary>
internal sealed class Schedule
{
    // Suspicions can keep coming, and must not starve the rest.
    private const int MostUrgentInARow = 3;

    private readonly SortedSet<ScheduledTask> _ordinary = SortedBy(task => (task.DueAt.Ticks, Freshness(task)));
    private readonly SortedSet<ScheduledTask> _urgent = SortedBy(task => (task.UrgentAt.Ticks, 0));
    private readonly SortedSet<ScheduledTask> _owing = SortedBy(task => (task.OwedSince.Ticks, 0));
    private readonly SortedSet<ScheduledTask> _failing = SortedBy(_ => (0, 0));
    private readonly SortedSet<ScheduledTask> _counted = SortedBy(task => (task.LastReadMoment.Ticks, 0));
    private readonly Dictionary<string, int> _gapsByAccount = [];
    private int _urgentInARow;

    /// <summary>The stalest first.</summary>
    public IReadOnlyCollection<ScheduledTask> Tasks => _ordinary;

    /// <summary>The tasks that the session depends on.</summary>
    public IReadOnlyCollection<ScheduledTask> Counted => _counted;

    public int HoldingUpLive { get; private set; }

    public int Untried { get; private set; }

    public ScheduledTask? FirstFailing => _failing.Min;

    /// <summary>The task with the oldest debt for which no gap of its own stands.</summary>
    public ScheduledTask? LongestOwing => _owing.Min;

    public Moment OwedSince => LongestOwing?.OwedSince ?? Moment.Never;

    /// <summary>How many tasks have yet to be read for a debt that all have shared.</summary>
    public int OwingSweep { get; private set; }

    /// <summary>Every task that counts has had a whole read that began at or after this.</summary>
    public Moment AllReadSince => _counted.Min?.LastReadMoment ?? Moment.Never;

    public Moment NextDue => Moment.Earlier(_urgent.Min?.UrgentAt ?? Moment.Never, _ordinary.Min?.DueAt ?? Moment.Never);

    /// <summary>Whether a task of the account or of the whole session has a gap of its own. With null, whether any has.</summary>
    public bool HasGap(string? account) => account is null
        ? _gapsByAccount.Count > 0
        : _gapsByAccount.ContainsKey(account) || _gapsByAccount.ContainsKey("");

    public ScheduledTask? Pick(Moment now)
    {
        var urgent = _urgent.Min?.UrgentAt <= now ? _urgent.Min : null;
        var ordinary = _ordinary.Min?.DueAt <= now ? _ordinary.Min : null;
        if (urgent is not null && (ordinary is null || _urgentInARow < MostUrgentInARow))
        {
            _urgentInARow++;
            return urgent;
        }

        _urgentInARow = 0;
        return ordinary;
    }

    /// <summary>The history that is likeliest to work, to tell a refusal of one task from REST being down.</summary>
    public ScheduledTask? FindWitness() =>
        _ordinary.Reverse()
            .FirstOrDefault(task => task is { Health: TaskHealth.Healthy, ProvesNothing: false, Task.Kind: CatchUpKind.History });

    public void Add(ScheduledTask task) => Index(task, isAdded: true);

    public void Remove(ScheduledTask task) => Index(task, isAdded: false);

    public void Change(ScheduledTask task, Action<ScheduledTask> change)
    {
        Remove(task);
        change(task);
        Add(task);
    }

    /// <summary>
    /// An extra that never loads would be the stalest for ever, and <c>live</c> must not wait behind it.
    /// </summary>
    private static long Freshness(ScheduledTask task) =>
        task.Task.Kind == CatchUpKind.Extra ? long.MaxValue : task.LastRead?.Ticks ?? 0;

    private static SortedSet<ScheduledTask> SortedBy(Func<ScheduledTask, (long, long)> key) => new(
        Comparer<ScheduledTask>.Create((first, second) => (key(first), first.Number).CompareTo((key(second), second.Number))));

    private void Index(ScheduledTask task, bool isAdded)
    {
        var step = isAdded ? 1 : -1;
        Place(_ordinary, belongs: true);
        Place(_urgent, task.UrgentAt != Moment.Never);
        Place(_owing, task.OwedSince != Moment.Never);
        Place(_failing, task.Health == TaskHealth.Failing);
        Place(_counted, task.Counts);
        HoldingUpLive += task.HoldsUpLive ? step : 0;
        Untried += task.HasBeenTried ? 0 : step;
        OwingSweep += task.IsSwept && task.OwedSince != Moment.Never ? step : 0;
        if (task.HasGap)
        {
            var account = task.Task.Account ?? "";
            _gapsByAccount[account] = _gapsByAccount.GetValueOrDefault(account) + step;
            if (_gapsByAccount[account] == 0)
            {
                _gapsByAccount.Remove(account);
            }
        }

        void Place(SortedSet<ScheduledTask> set, bool belongs)
        {
            if (belongs)
            {
                _ = isAdded ? set.Add(task) : set.Remove(task);
            }
        }
    }
}
