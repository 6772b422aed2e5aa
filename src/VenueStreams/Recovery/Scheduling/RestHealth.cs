using VenueStreams.Adapters;
using VenueStreams.Time;
using VenueStreams.Transport;

namespace VenueStreams.Recovery;

/// <summary>
/// How REST does as a whole. It decides whether a failed call is repeated, slows the catch-up down while everything
/// fails, and tells a task that the venue refuses from one that only shares in an outage.
/// </summary>
internal sealed class RestHealth(FeedSettings settings)
{
    /// <summary>A catch-up that is due and gets no answer for this long makes the session degraded.</summary>
    public static readonly TimeSpan LongestStall = TimeSpan.FromSeconds(10);

    private const int FailuresBeforeDoubt = 5;
    private const int FailuresBeforeDown = 8;
    private const int FailuresBeforeSettingAside = 3;

    private readonly Dictionary<ScheduledTask, long> _historiesReadAtFirstFailure = [];
    private int _failuresInARow;
    private long _historiesRead;

    /// <summary>No call is to be made before this.</summary>
    public Moment ResumeAt { get; private set; }

    /// <summary>Since when a call that counts has waited for a good reply.</summary>
    public Moment WaitingSince { get; private set; } = Moment.Never;

    /// <summary>Why the latest call that counts failed, until one succeeds. It may still hold secrets.</summary>
    public string? LastFailure { get; private set; }

    public bool IsDown => _failuresInARow > FailuresBeforeDown;

    /// <summary>A call that does not count still holds up those that do, and all of them are due within an interval.</summary>
    public void OnAsked(ScheduledTask task, Moment now) =>
        WaitingSince = Moment.Earlier(WaitingSince, task.Counts ? now : now + settings.CatchUpInterval);

    public void OnAnswered()
    {
        _failuresInARow = 0;
        LastFailure = null;
        WaitingSince = Moment.Never;
    }

    /// <summary>A refusal that a read can live with ends the wait, but does not show that REST works.</summary>
    public void OnRefusalTaken() => WaitingSince = Moment.Never;

    /// <summary>Returns true when the same call is to be made again.</summary>
    public bool OnFailed(ScheduledTask task, RestReply reply, Moment now)
    {
        if (!task.Counts)
        {
            WaitingSince = Moment.Never;
            return false;
        }

        _failuresInARow++;
        LastFailure = reply.Failure;
        task.Run!.FailedAttempts++;

        // Once calls of several tasks have failed, repeating each would only multiply the wait, for the tasks that work too.
        var isOneOfSeveral = task.Health == TaskHealth.Failing && !task.Run.HasBeenServed && _historiesReadAtFirstFailure.Count > 1;
        var isRepeated = reply.MayHeal && _failuresInARow <= settings.RestRetries && !isOneOfSeveral;
        if (isRepeated)
        {
            ResumeAt = now + settings.Retry.After(_failuresInARow);
        }
        else if (IsDown)
        {
            ResumeAt = now + settings.Retry.After(_failuresInARow - FailuresBeforeDown);
        }

        if (!isRepeated)
        {
            // From here on the task's own health says what is wrong.
            WaitingSince = Moment.Never;
        }

        return isRepeated;
    }

    public void OnRead(ScheduledTask task, bool wasServed)
    {
        _historiesRead += wasServed && task.Task.Kind == CatchUpKind.History ? 1 : 0;
        Forget(task);
    }

    public void Forget(ScheduledTask task) => _historiesReadAtFirstFailure.Remove(task);

    /// <summary>Judges a read that has just failed. True when it is the task's own trouble, and has lasted.</summary>
    public bool IsRefusedAlone(ScheduledTask task, CatchUpRun run, int failedAttempts)
    {
        _historiesReadAtFirstFailure.TryAdd(task, _historiesRead);
        var othersWorkedSince = _historiesRead > _historiesReadAtFirstFailure[task];
        var othersWorkedJustNow = _failuresInARow <= failedAttempts;
        return task.FailuresInARow + 1 >= FailuresBeforeSettingAside && run.FailureKind switch
        {
            FailureKind.Refused => othersWorkedSince,
            FailureKind.Unavailable => othersWorkedSince && othersWorkedJustNow,
            _ => false,
        };
    }

    /// <summary>True when a task that works should be read next, to show whether REST does.</summary>
    public bool WantsWitness(ScheduledTask failed) =>
        failed.FailuresInARow + 1 >= FailuresBeforeSettingAside || _failuresInARow >= FailuresBeforeDoubt;
}
