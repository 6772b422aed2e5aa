using VenueStreams.Adapters;
using VenueStreams.Delivery;
using VenueStreams.Diagnostics;
using VenueStreams.Time;
using VenueStreams.Transport;

namespace VenueStreams.Recovery;

/// <summary>
/// Carries out the schedule, one call at a time. A read may be left between two calls for a more urgent one. It ends
/// in one of three ways:
/// <list type="bullet">
/// <item>Whole: its demands are met. Unless it is proven too, it owes another read.</item>
/// <item>Failed: its demands stand, and it is retried.</item>
/// <item>Failed again and again while other histories are read: it is set aside behind a gap of its own.</item>
/// </list>
/// </summary>
internal sealed class CatchUpRunner(
    Schedule schedule, RecoveryGaps gaps, Emitter emitter, FeedSettings settings, Redactor redactor, Action<string> logReason)
{
    private const int CallsBeforeYielding = 50;

    private readonly HashSet<ScheduledTask> _running = [];
    private readonly Queue<(ScheduledTask Task, CatchUpRun Run)> _toReconcile = [];
    private HashSet<string> _suspects = [];

    public RestHealth Health { get; } = new(settings);

    public bool CanCatchUp { get; set; }

    /// <summary>The plan of an adapter that has no tasks. It runs as one.</summary>
    public Func<IEnumerable<IEnumerable<RestCall>>>? Plan { get; set; }

    /// <summary>Reads a reply into its call. It returns the problem when the reply cannot be used.</summary>
    public Func<RestCall, byte[], string?> ReadReply { get; set; } = (_, _) => null;

    /// <summary>Hears of each read as it begins.</summary>
    public Action<ScheduledTask>? Began { get; set; }

    /// <summary>Hears of each read once its task has drawn its conclusions.</summary>
    public required Action<ScheduledTask, CatchUpRun> Judged { get; init; }

    public bool HasReadsToJudge => _toReconcile.Count > 0;

    /// <summary>The task whose code is running.</summary>
    public ScheduledTask? TaskInHand { get; private set; }

    /// <summary>Its read.</summary>
    public CatchUpRun? InHand { get; private set; }

    /// <summary>The read in hand, or the one that last was.</summary>
    public CatchUpRun? Latest { get; private set; }

    public IReadOnlyCollection<ScheduledTask> Running => _running;

    /// <summary>The task whose call is out.</summary>
    public ScheduledTask? Asking { get; private set; }

    public long Replies { get; private set; }

    /// <summary>How many reads have ended that <c>live</c> was waiting for.</summary>
    public long ReadsTowardLive { get; private set; }

    public Moment NextDue => Moment.Later(schedule.NextDue, Health.ResumeAt);

    private Instant Now => emitter.Arrival.At;

    /// <summary>A plan covers only the accounts that have been named since its last read, unless all are due.</summary>
    public void NoteSuspect(string? account)
    {
        if (Plan is not null)
        {
            _suspects.Add(account ?? "");
        }
    }

    /// <summary>The call to make now, if any. It must be answered before the next is asked for.</summary>
    public RestCall? NextCall()
    {
        while (Now.Moment >= Health.ResumeAt && (Repeating() ?? schedule.Pick(Now.Moment)) is { } task)
        {
            if (task.Run is null)
            {
                Begin(task);
            }

            if (task.Run?.Pending is { } call)
            {
                Asking = task;
                Health.OnAsked(task, Now.Moment);
                return call;
            }
        }

        return null;
    }

    public void Begin(ScheduledTask task, bool coversAll = false)
    {
        var run = new CatchUpRun(JobsOf(task), settings.MaximumPages)
        {
            Began = Now,
            SettledBefore = emitter.Arrival.DrainedAt - settings.RestLag,
            Accounts = TakeSuspects(task, coversAll),
        };
        schedule.Change(task, state => state.Begin(run));
        run.Demand = task.InHand;
        _running.Add(task);
        Began?.Invoke(task);
        logReason($"{redactor.Line(task.Task.FullName)}: {run.Demand.Reason ?? "it is due"}");
        Step(task, run.Continue);
    }

    /// <summary>Takes the outcome of <see cref="NextCall"/>. One for a read that has been dropped since is ignored.</summary>
    public void Answer(RestReply reply)
    {
        if (Asking is not { Run.Pending: { } call } task)
        {
            return;
        }

        if (reply.IsSuccess)
        {
            task.Run.HasBeenServed = true;
            Health.OnAnswered();
        }
        else if (call.TakesAsRefusal(reply))
        {
            Health.OnRefusalTaken();
        }
        else if (Health.OnFailed(task, reply, Now.Moment))
        {
            return;
        }

        Asking = null;
        Conclude(task, reply);
    }

    /// <summary>Gives a read the last word on its pending call.</summary>
    public void Conclude(ScheduledTask task, RestReply reply)
    {
        var run = task.Run!;
        var call = run.Pending!;
        call.IsRefused = call.TakesAsRefusal(reply);
        if (!reply.IsSuccess && !call.IsRefused)
        {
            Step(task, () => run.Fail(reply.Failure!, KindOf(reply)));
            return;
        }

        Replies++;
        Step(task, () =>
        {
            var problem = call.IsRefused ? null : ReadReply(call, reply.Body);
            if (problem is not null && !call.IsOptional)
            {
                run.Fail(problem, FailureKind.Refused);
                return;
            }

            call.IsRefused |= problem is not null;
            run.Continue();
        });
    }

    /// <summary>Drops every read, since its calls may rest on a time that has turned out wrong. Each is made again.</summary>
    public void AbandonAll() => _running.ToList().ForEach(Abandon);

    public void Abandon(ScheduledTask task)
    {
        if (_running.Remove(task))
        {
            task.Run!.Abandon();
            schedule.Change(task, state => state.Abandon());
            Asking = Asking == task ? null : Asking;
        }
    }

    public void OnRemoved(ScheduledTask task)
    {
        _running.Remove(task);
        Health.Forget(task);
        if (Asking == task)
        {
            Asking = null;
            Health.OnRefusalTaken();
        }
    }

    /// <summary>Has a task reconcile though nothing was read, when no frame can come any more.</summary>
    public void ReconcileUnread(ScheduledTask task)
    {
        var run = new CatchUpRun([], 0) { Began = Now, SettledBefore = Now.Moment };
        run.Fail("nothing was read", FailureKind.OurLimit);
        _toReconcile.Enqueue((task, run));
    }

    /// <summary>Lets the tasks whose reads have ended draw their conclusions. No frame may be held back.</summary>
    public void Reconcile(Action<Exception> failed)
    {
        while (_toReconcile.TryDequeue(out var ended))
        {
            try
            {
                WithInHand(ended.Task, ended.Run, ended.Task.Task.Reconcile ?? (() => { }));
                Judged(ended.Task, ended.Run);
            }
            catch (Exception exception)
            {
                failed(exception);
            }
        }
    }

    private static FailureKind KindOf(RestReply reply) => reply switch
    {
        { IsRateLimit: true } => FailureKind.OurLimit,
        { MayHeal: true } => FailureKind.Unavailable,
        _ => FailureKind.Refused,
    };

    private ScheduledTask? Repeating() => Asking?.Run?.FailedAttempts > 0 ? Asking : null;

    private IEnumerable<IEnumerable<RestCall>> JobsOf(ScheduledTask task)
    {
        if (!CanCatchUp)
        {
            yield break;
        }

        foreach (var job in Plan?.Invoke() ?? [task.Task.Read()])
        {
            yield return job;
        }
    }

    private HashSet<string>? TakeSuspects(ScheduledTask task, bool coversAll)
    {
        if (Plan is null)
        {
            return null;
        }

        var suspects = _suspects;
        _suspects = [];
        var allAreDue = coversAll || task.DueAt <= Now.Moment || task.Health != TaskHealth.Healthy;
        return allAreDue || suspects.Count == 0 || suspects.Contains("") ? null : suspects;
    }

    private void Step(ScheduledTask task, Action step)
    {
        var run = task.Run!;
        var failedAttempts = run.FailedAttempts;
        WithInHand(task, run, step);
        if (task.Task.Added is null)
        {
            ReadsTowardLive += run.Demand.HoldsUpLive ? 1 : 0;
            run.Abandon();
        }
        else if (run.Pending is null)
        {
            End(task, run, failedAttempts);
        }
        else if (run.Calls % CallsBeforeYielding == 0)
        {
            schedule.Change(task, state => state.Yield(Now.Moment));
        }
    }

    private void WithInHand(ScheduledTask task, CatchUpRun run, Action action)
    {
        TaskInHand = task;
        InHand = Latest = run;
        try
        {
            action();
        }
        finally
        {
            TaskInHand = null;
            InHand = null;
        }
    }

    private void End(ScheduledTask task, CatchUpRun run, int failedAttempts)
    {
        _running.Remove(task);
        if (run.Failure is { } failure)
        {
            OnFailed(task, run, failure, failedAttempts);
        }
        else
        {
            ReadsTowardLive += task.HoldsUpLive ? 1 : 0;
            schedule.Change(task, state => state.Succeed(Now.Moment));
            Health.OnRead(task, run.HasBeenServed);
        }

        _toReconcile.Enqueue((task, run));
    }

    private void OnFailed(ScheduledTask task, CatchUpRun run, string failure, int failedAttempts)
    {
        var wasRefusedInEarlierRun = gaps.WasRefused(task.Task) && run.FailureKind == FailureKind.Refused;
        var isSetAside = task.Counts && (Health.IsRefusedAlone(task, run, failedAttempts) || wasRefusedInEarlierRun);
        if (isSetAside)
        {
            var reason = $"the venue keeps refusing it, so the socket cannot be checked against it: {redactor.Line(failure).TrimEnd('.')}";
            gaps.Open(task, reason, isRefusal: true);
        }

        schedule.Change(task, state =>
        {
            state.Health = isSetAside ? TaskHealth.SetAside : state.Health;
            state.Fail(failure, Now.Moment);
        });
        if (task.Counts && Health.WantsWitness(task) && schedule.FindWitness() is { } witness)
        {
            var demand = new Demand { UrgentAt = Moment.LongAgo, Reason = "another history keeps failing" };
            schedule.Change(witness, state => state.Ask(demand));
        }
    }
}
