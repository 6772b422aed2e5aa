using VenueStreams.Delivery;
using VenueStreams.Diagnostics;
using VenueStreams.Recovery;
using VenueStreams.Time;

namespace VenueStreams.Adapters;

/// <summary>What a connection knows of its subscriptions.</summary>
/// <param name="AllAnswered">Every topic has been acknowledged, refused or given up on.</param>
/// <param name="Problems">What is wrong with some of them. It may still hold secrets.</param>
/// <param name="MissesAccountEvents">One of those carries fills, orders or movements.</param>
internal readonly record struct TopicsStanding(bool AllAnswered, string? Problems, bool MissesAccountEvents);

/// <summary>
/// Derives a session's status, and whether its state is current, from how things stand: the connection, its topics, the
/// catch-up and the reader. It emits a status whenever that says something new.
/// </summary>
internal sealed class StatusKeeper(string session, StateStore store, Emitter emitter, CatchUpEngine catchUp, Redactor redactor)
{
    private const int LongestReason = 800;
    private const int RequestsOfALongCatchUp = 25;

    private static readonly TimeSpan ProgressInterval = TimeSpan.FromSeconds(3);

    private Moment _progressAt = Moment.Never;
    private long _repliesAtSubscription;
    private long _readsAtSubscription;
    private (string? Text, decimal? Share) _progress;

    public bool IsSubscribed { get; private set; }

    public TopicsStanding Topics { get; set; }

    /// <summary>Since when a slow reader has held up the socket.</summary>
    public Moment BehindSince { get; set; } = Moment.Never;

    /// <summary>Hears of each status.</summary>
    public Action<Status>? Observer { get; set; }

    private Moment Now => emitter.Arrival.At.Moment;

    private Moment StalledAt => Moment.Earlier(BehindSince, catchUp.Runner.Health.WaitingSince) + RestHealth.LongestStall;

    public Moment NextReview(Moment now) => Moment.Earlier(_progressAt, StalledAt > now ? StalledAt : Moment.Never);

    public bool IsCurrent(string? account) => store.Status?.State == SessionState.Live
        && BehindSince == Moment.Never
        && !catchUp.SuspectsLoss
        && !catchUp.Schedule.HasGap(account);

    public void OnStarted(bool resumed) => Emit(new()
    {
        Session = session,
        State = SessionState.Connecting,
        Reason = resumed ? "resuming from a checkpoint" : "starting afresh",
        Resumed = resumed,
    });

    public void OnSubscribed()
    {
        IsSubscribed = true;
        _progress = default;
        _progressAt = Now + ProgressInterval;
        _repliesAtSubscription = catchUp.Runner.Replies;
        _readsAtSubscription = catchUp.Runner.ReadsTowardLive;

        // Even a catch-up with nothing to read shows as a step.
        if (FindProblems() is null)
        {
            Report(SessionState.Syncing);
        }
    }

    public void OnDisconnected()
    {
        IsSubscribed = false;
        Topics = default;
        _progressAt = Moment.Never;
    }

    public void Review()
    {
        var isSyncing = catchUp.Schedule.HoldingUpLive > 0;
        if (_progressAt <= Now || !isSyncing)
        {
            _progress = isSyncing ? MeasureProgress() : default;
            _progressAt = isSyncing ? Now + ProgressInterval : Moment.Never;
        }

        if (FindProblems() is { } problems)
        {
            Report(SessionState.Degraded, problems);
        }
        else if (IsSubscribed && isSyncing)
        {
            Report(SessionState.Syncing, _progress.Text, _progress.Share);
        }
        else if (IsSubscribed && Topics.AllAnswered)
        {
            Report(SessionState.Live);
        }
    }

    /// <summary>Emits a status, unless it says nothing new.</summary>
    public void Report(SessionState state, string? reason = null, decimal? progress = null)
    {
        reason = reason is null ? null : redactor.Line(reason, LongestReason);
        if (store.Status is not { } last || last.State != state || last.Reason != reason)
        {
            Emit(new() { Session = session, State = state, Reason = reason, Progress = progress });
        }
    }

    private void Emit(Status status)
    {
        emitter.EmitStatus(status);
        Observer?.Invoke(status);
    }

    private string? FindProblems()
    {
        var problem = IsSubscribed ? FindCatchUpProblem() : null;
        return Topics.Problems is { } topics && problem is not null ? $"{topics}; {problem}" : Topics.Problems ?? problem;
    }

    private string? FindCatchUpProblem()
    {
        var health = catchUp.Runner.Health;
        if (catchUp.Schedule.FirstFailing is { } task)
        {
            return $"the catch-up failed: {task.Problem}";
        }

        if (BehindSince + RestHealth.LongestStall <= Now)
        {
            return "the reader is so far behind that the socket is paused";
        }

        if (health.WaitingSince + RestHealth.LongestStall <= Now)
        {
            return $"the catch-up is due and makes no progress: {health.LastFailure ?? "its request is still waiting"}";
        }

        return null;
    }

    private (string?, decimal?) MeasureProgress()
    {
        var read = catchUp.Runner.ReadsTowardLive - _readsAtSubscription;
        var all = read + catchUp.Schedule.HoldingUpLive;
        var requests = catchUp.Runner.Replies - _repliesAtSubscription;
        var text = FormattableString.Invariant($"{read} of {all} histories and lists read, in {requests} requests");
        return requests < RequestsOfALongCatchUp ? default : (text, Math.Round((decimal)read / all, 4, MidpointRounding.ToZero));
    }
}
