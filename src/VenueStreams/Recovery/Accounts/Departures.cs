using VenueStreams.Adapters;
using VenueStreams.Time;

namespace VenueStreams.Recovery;

/// <summary>The <see cref="Departure"/>s that are under way.</summary>
internal sealed class Departures(CatchUpEngine catchUp, FeedSettings settings)
{
    // A frame can bring a pending outcome, and frames cause no review.
    private static readonly TimeSpan LookAgainAfter = TimeSpan.FromSeconds(1);

    private readonly List<Departure> _waiting = [];

    public bool AreUnderWay => _waiting.Count > 0;

    public Moment NextReview(Moment now) => _waiting
        .Select(departure => Moment.Earlier(departure.Deadline, Moment.Later(departure.SettlesAt, now + LookAgainAfter)))
        .Aggregate(Moment.Never, Moment.Earlier);

    public void Begin(string? account, in Instant now, Action<bool> ended)
    {
        var departure = new Departure(account, now.Moment + settings.RestLag, now.Moment + settings.GapAfter, ended)
        {
            PendingUntil = now.Venue + settings.RestLag,
        };
        _waiting.Add(departure);
        foreach (var task in TasksOf(departure).Where(Departure.IsAwaited))
        {
            catchUp.Recheck(task, concernsLoss: false);
        }

        catchUp.Wake?.Invoke();
    }

    public void CallBack(string account)
    {
        var departure = _waiting.Find(waiting => waiting.Account == account);
        _waiting.RemoveAll(waiting => waiting.Account == account);
        departure?.Ended(false);
    }

    /// <summary>A task that turns up meanwhile must not wait for its routine turn.</summary>
    public void OnTaskAdded(ScheduledTask task)
    {
        if (Departure.IsAwaited(task) && _waiting.Exists(departure => departure.Covers(task)))
        {
            catchUp.Refresh(task);
            catchUp.Recheck(task, concernsLoss: false);
        }
    }

    /// <summary>Takes those that are confirmed or overdue, or all when nothing more will be read.</summary>
    public List<Departure> TakeDue(Moment now, bool isSessionEnding)
    {
        var due = _waiting.FindAll(departure => isSessionEnding || departure.Deadline <= now || IsConfirmed(departure, now));
        _waiting.RemoveAll(due.Contains);
        return due;
    }

    /// <summary>Takes an account's tasks out of the schedule. What is not confirmed becomes a gap.</summary>
    public void Complete(Departure departure, Moment now)
    {
        if (departure.Account is null)
        {
            if (!IsConfirmed(departure, now))
            {
                catchUp.SuspectLoss(account: null, "the session is removed before its last read");
            }

            return;
        }

        foreach (var task in TasksOf(departure))
        {
            if (Departure.IsAwaited(task) && (catchUp.Gaps.IsInOutage || !departure.IsConfirmedBy(task)))
            {
                catchUp.Gaps.Open(task, "the account was removed before it could be read to its end");
            }

            catchUp.Runner.Abandon(task);
            catchUp.Withdraw(task);
        }
    }

    private bool IsConfirmed(Departure departure, Moment now) =>
        departure.SettlesAt <= now && !catchUp.Gaps.IsInOutage && TasksOf(departure).TrueForAll(departure.IsConfirmedBy);

    private List<ScheduledTask> TasksOf(Departure departure) =>
        catchUp.TasksOf(departure.Account).FindAll(departure.Covers);
}
