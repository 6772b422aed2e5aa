using Microsoft.Extensions.Logging;
using VenueStreams.Adapters;
using VenueStreams.Delivery;
using VenueStreams.Diagnostics;
using VenueStreams.Time;

namespace VenueStreams.Recovery;

/// <summary>
/// Takes a session's tasks, and the reasons to read them, and puts both into the <see cref="Schedule"/>. The reads
/// themselves are the <see cref="CatchUpRunner"/>'s. Callers hold the session's lock.
/// </summary>
internal sealed class CatchUpEngine
{
    private readonly Emitter _emitter;
    private readonly FeedSettings _settings;
    private readonly Dictionary<string, ScheduledTask> _byName = [];
    private readonly Dictionary<string, List<ScheduledTask>> _byAccount = [];
    private readonly Spacing _sweeps;
    private Moment _sweepAt = Moment.Never;
    private Demand _sweep = Demand.None;
    private int _tasksAdded;

    public CatchUpEngine(
        SessionCheckpoint start,
        FeedSettings settings,
        Emitter emitter,
        Marks marks,
        Redactor redactor,
        ILogger logger)
    {
        _emitter = emitter;
        _settings = settings;
        _sweeps = new(settings.Retry);
        Accounts = new(start.Accounts);
        Departures = new(this, settings);
        Start = new(marks, emitter);
        Completeness = new(this, marks, emitter, settings);
        Gaps = new(this, emitter, settings, redactor);
        Runner = new(Schedule, Gaps, emitter, settings, redactor, reason => logger.CatchingUp(start.Name, reason)) { Judged = OnJudged };
        emitter.CompleteThrough = Completeness.OfAccount;
    }

    public Schedule Schedule { get; } = new();

    public WatchedAccounts Accounts { get; }

    public Departures Departures { get; }

    public WatchStart Start { get; }

    public RecoveryGaps Gaps { get; }

    public Completeness Completeness { get; }

    public CatchUpRunner Runner { get; }

    /// <summary>Nothing is read before the first subscription, which proves the credentials and begins the promise.</summary>
    public bool HasBegun { get; private set; }

    /// <summary>True during the first catch-up of a session that did not resume, until it ends or is disturbed.</summary>
    public bool IsFirstCatchUp { get; set; }

    public bool SuspectsLoss => Gaps.OwedSince != Moment.Never || _sweepAt != Moment.Never;

    /// <summary>Called when something may have become due.</summary>
    public Action? Wake { get; set; }

    /// <summary>Hears of each task that is added.</summary>
    public Action<ScheduledTask>? TaskAdded { get; set; }

    public Moment NextReview => HasBegun ? Moment.Earlier(_sweepAt, Gaps.NextReview) : Gaps.NextReview;

    private Moment Now => _emitter.Arrival.At.Moment;

    public ScheduledTask? Find(string fullName) => _byName.GetValueOrDefault(fullName);

    /// <summary>Those of an account and of the whole session, or with null all.</summary>
    public List<ScheduledTask> TasksOf(string? account) => account is null
        ? [.. Schedule.Tasks]
        : [.. _byAccount.GetValueOrDefault(account) ?? [], .. account == "" ? [] : _byAccount.GetValueOrDefault("") ?? []];

    /// <exception cref="ArgumentException">A task of that account has the same name.</exception>
    public ScheduledTask Add(CatchUpTask task)
    {
        var state = new ScheduledTask(task, _tasksAdded++, _settings) { HasGap = Gaps.HasGap(task) };
        Completeness.Load(state);
        if (!_byName.TryAdd(task.FullName, state))
        {
            throw new ArgumentException($"There is a catch-up task named '{task.FullName}' already.", nameof(task));
        }

        // One that a read has found is part of that read. One that a frame has brought has nothing to catch up on yet.
        if (Runner.InHand is { } finder)
        {
            state.Ask(DemandOn(state, finder.Demand with { IsSweep = true, UrgentAt = Moment.Never }));
        }
        else if (Schedule.HoldingUpLive > 0)
        {
            state.Ask(new() { IsSweep = true, HoldsUpLive = true, MayRecheck = true });
        }

        state.RoutineAt = Now + _settings.CatchUpInterval;
        task.Added = (this, state);
        _byAccount.TryAdd(task.Account ?? "", []);
        _byAccount[task.Account ?? ""].Add(state);
        Schedule.Add(state);
        Departures.OnTaskAdded(state);
        TaskAdded?.Invoke(state);
        Wake?.Invoke();
        return state;
    }

    public void Remove(ScheduledTask state)
    {
        Withdraw(state);
        Completeness.OnRemoved(state.Task);
        Gaps.Derive(GapSubject.Of(state.Task), null);
    }

    /// <summary>Takes a task out, and leaves its records for the day that it comes back.</summary>
    public void Withdraw(ScheduledTask state)
    {
        state.Task.Added = null;
        _byName.Remove(state.Task.FullName);
        _byAccount[state.Task.Account ?? ""].Remove(state);
        Schedule.Remove(state);
        Runner.OnRemoved(state);
        Wake?.Invoke();
    }

    /// <summary>Account messages flow again, so every task is read, the stalest first.</summary>
    public void OnSubscribed()
    {
        HasBegun = true;
        var debt = Gaps.EndOutage(Now);
        AskAll(debt with { IsSweep = true, HoldsUpLive = true, MayRecheck = true, Reason = "the socket is subscribed" });
    }

    /// <summary>A loss that may have struck any task of an account, or with null any task at all.</summary>
    public void SuspectLoss(string? account, string reason)
    {
        Runner.NoteSuspect(account);
        if (account is not null)
        {
            TasksOf(account).ForEach(state => SuspectLoss(state, reason));
            return;
        }

        // Thousands of frames may be unreadable in a row, and a sweep visits every task.
        _sweep = _sweep.And(Suspicion(reason) with { IsSweep = true });
        _sweepAt = _sweepAt == Moment.Never ? _sweeps.Next(Now) : _sweepAt;
        Wake?.Invoke();
    }

    public void SuspectLoss(ScheduledTask state, string reason) =>
        Ask(state, Suspicion(reason) with { UrgentAt = state.Spaced(Now) });

    /// <summary>A refresh that a read asks for is part of that read, so <c>live</c> waits for it too.</summary>
    public void Refresh(ScheduledTask state)
    {
        var asker = Runner.InHand?.Demand;
        var holdsUpLive = asker?.HoldsUpLive ?? false;
        Ask(state, new()
        {
            IsSweep = holdsUpLive,
            HoldsUpLive = holdsUpLive,
            UrgentAt = holdsUpLive ? Moment.Never : state.Spaced(Now),
            MayRecheck = asker?.MayRecheck ?? true,
            Reason = "what it reads has changed",
        });
    }

    /// <summary>In a read, this is about that read's task. Elsewhere it is about every task of the account.</summary>
    public void Recheck(string? account, bool concernsLoss)
    {
        Runner.NoteSuspect(account);
        var tasks = Runner.TaskInHand is { } inHand ? [inHand] : TasksOf(account);
        tasks.ForEach(state => Recheck(state, concernsLoss));
    }

    public void Recheck(ScheduledTask state, bool concernsLoss)
    {
        // On a busy account a snapshot never quite agrees with the stream, so a recheck may not ask for another over that.
        if (state.Task.Added is null || (!concernsLoss && Runner.InHand is { Demand.MayRecheck: false }))
        {
            return;
        }

        var at = Now + _settings.RecheckAfter;
        if (state.HasRecheck && (!concernsLoss || state.HasUnexplained))
        {
            // Nothing that the schedule sorts by changes, and this may come with every fill.
            state.AskForRecheck(at);
            return;
        }

        Schedule.Remove(state);
        state.AskForRecheck(at);
        state.NoteUnexplained(concernsLoss ? Now : Moment.Never);
        Schedule.Add(state);
        Wake?.Invoke();
    }

    public void WithdrawRecheck(ScheduledTask state)
    {
        if (state.HasUnexplained)
        {
            Schedule.Change(state, static task => task.WithdrawRecheck());
        }
    }

    /// <summary>Does what time alone has made due.</summary>
    public void Review()
    {
        if (HasBegun && _sweepAt <= Now)
        {
            BeginSweep();
        }

        IsFirstCatchUp &= !HasBegun || (Schedule.HoldingUpLive > 0 && Schedule.FirstFailing is null);
        Gaps.Review(Now);
    }

    public void OnSessionEnding()
    {
        BeginSweep();
        Gaps.Review(Now, isSessionEnding: true);
    }

    private static Demand DemandOn(ScheduledTask state, in Demand demand) =>
        state.Task.Kind == CatchUpKind.Extra ? demand with { OwedSince = Moment.Never } : demand;

    private Demand Suspicion(string reason) =>
        new() { OwedSince = Now, SettlesAt = Now + _settings.RestLag, MayRecheck = true, Reason = reason };

    private void BeginSweep()
    {
        if (_sweepAt != Moment.Never)
        {
            AskAll(_sweep);
            _sweep = Demand.None;
            _sweepAt = Moment.Never;
        }
    }

    private void OnJudged(ScheduledTask state, CatchUpRun run)
    {
        if (state.Task.Added is not null)
        {
            Completeness.OnJudged(state, run);
        }

        Gaps.OnJudged(state);
    }

    private void AskAll(Demand demand)
    {
        Gaps.SettlesAt = Moment.Later(Gaps.SettlesAt, demand.SettlesAt);
        TasksOf(account: null).ForEach(state => Ask(state, DemandOn(state, demand)));
    }

    private void Ask(ScheduledTask state, Demand demand)
    {
        Schedule.Change(state, task => task.Ask(demand));
        Wake?.Invoke();
    }
}
