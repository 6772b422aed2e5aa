using VenueStreams.Adapters;
using VenueStreams.Time;

namespace VenueStreams.Recovery;

internal enum TaskHealth
{
    Healthy,

    /// <summary>Its last read failed. It is retried after a growing wait, and the session is degraded meanwhile.</summary>
    Failing,

    /// <summary>The venue keeps refusing it while others work. It has a gap of its own, and is tried at the routine pace.</summary>
    SetAside,
}

/// <summary>
/// Where one task stands: when it is due, what it owes, and its health. A read takes the demands made so far in hand,
/// and meets them when it succeeds. The <see cref="Schedule"/> sorts by these values, so change them only through it.
/// </summary>
internal sealed class ScheduledTask(CatchUpTask task, int number, FeedSettings settings)
{
    // A few reads confirm a surprise, and live waits for them. A list that stays unproven is read at the routine pace.
    private const int PromptReadsWhileUnproven = 3;

    private Demand _waiting = Demand.None;
    private Moment _notBefore;
    private Moment _recheckAt = Moment.Never;
    private Moment _lastRecheckAt;
    private Moment _unexplainedSince = Moment.Never;
    private Spacing? _spacing;

    private int _unprovenInARow;

    public CatchUpTask Task => task;

    /// <summary>Its place in the reader's own order, which breaks ties.</summary>
    public int Number => number;

    public Demand InHand { get; private set; } = Demand.None;

    public CatchUpRun? Run { get; private set; }

    public TaskHealth Health { get; set; }

    public int FailuresInARow { get; private set; }

    /// <summary>What went wrong in the last read, or kept it from being proven. It may still hold secrets.</summary>
    public string? Problem { get; private set; }

    /// <summary>Its last whole read got no good reply, because it asked nothing or could live with a refusal.</summary>
    public bool ProvesNothing { get; private set; }

    public bool HasBeenTried { get; private set; }

    /// <summary>When its last whole read began, in this run or an earlier one.</summary>
    public VenueTime? LastRead { get; set; }

    /// <summary>The same for this run alone, on the clock that cannot jump.</summary>
    public Moment LastReadMoment { get; private set; }

    public Moment RoutineAt { get; set; }

    /// <summary>All that it can find is delivered, or lies in a gap, up to this stamp. Null until it has been proven.</summary>
    public VenueTime? Through { get; set; }

    /// <summary>It was added after its account had first been proven.</summary>
    public bool HasTurnedUp { get; set; }

    /// <summary>When its last proven read began.</summary>
    public Moment LastProvenAt { get; set; }

    /// <summary>It has an <c>unread</c> gap of its own, which stands for all that it owes.</summary>
    public bool HasGap { get; set; }

    /// <summary>Its trouble ended by then, and REST has had time to show it.</summary>
    public Moment SettlesAt { get; private set; }

    /// <summary>Facts from before that are folded, and REST has yet to account for them.</summary>
    public bool AwaitsFoldedFacts { get; set; }

    /// <summary>It owes nothing, and its last read began late enough for REST's lag.</summary>
    public bool IsProven =>
        Debt == Moment.Never && Health == TaskHealth.Healthy && HasBeenTried && LastReadMoment >= SettlesAt && !AwaitsFoldedFacts;

    /// <summary>Whether the session depends on it. An extra does not count, nor does a task with a gap of its own.</summary>
    public bool Counts => task.Kind != CatchUpKind.Extra && Health != TaskHealth.SetAside;

    public bool HoldsUpLive => Counts && (_waiting.HoldsUpLive || InHand.HoldsUpLive);

    /// <summary>When we learned of the oldest debt for which no gap of its own stands.</summary>
    public Moment OwedSince => HasGap ? Moment.Never : Debt;

    /// <summary>It waits for something that becomes a gap unless it arrives, and that may be older than its last read.</summary>
    public bool HasUnexplained => _unexplainedSince != Moment.Never;

    public bool HasRecheck => _recheckAt != Moment.Never;

    /// <summary>When it is to go before all that is not urgent.</summary>
    public Moment UrgentAt => Health == TaskHealth.SetAside
        ? Moment.Never
        : Moment.Later(_notBefore, Moment.Earlier(_recheckAt, Moment.Earlier(_waiting.UrgentAt, InHand.UrgentAt)));

    /// <summary>When it is due in the ordinary course.</summary>
    public Moment DueAt => Moment.Later(_notBefore, IsSwept ? Moment.LongAgo : RoutineAt);

    public bool IsSwept => Health != TaskHealth.SetAside && (_waiting.IsSweep || InHand.IsSweep);

    private Moment Debt => Moment.Earlier(_unexplainedSince, Moment.Earlier(_waiting.OwedSince, InHand.OwedSince));

    /// <summary>The start of a gap that would begin at <paramref name="from"/> if nothing were pending.</summary>
    public VenueTime ReachBack(VenueTime from) => VenueTime.Earlier(from, VenueTime.Of(task.OldestPending?.Invoke()) ?? from);

    /// <summary>When a request that the venue can provoke at will may be granted.</summary>
    public Moment Spaced(Moment now) =>
        _waiting.UrgentAt != Moment.Never ? _waiting.UrgentAt : (_spacing ??= new(settings.Retry)).Next(now);

    public void Ask(in Demand demand) => _waiting = _waiting.And(demand);

    public void AskForRecheck(Moment at)
    {
        _recheckAt = Moment.Earlier(_recheckAt, at);
        _lastRecheckAt = at;
    }

    public void NoteUnexplained(Moment now) => _unexplainedSince = Moment.Earlier(_unexplainedSince, now);

    public void WithdrawRecheck()
    {
        _recheckAt = Moment.Never;
        _unexplainedSince = Moment.Never;
    }

    public void Begin(CatchUpRun run)
    {
        var now = run.Began.Moment;
        var isRecheckDue = _recheckAt <= now;
        InHand = _waiting.And(new()
        {
            UrgentAt = isRecheckDue ? _recheckAt : Moment.Never,
            MayRecheck = RoutineAt <= now,
        });
        _waiting = Demand.None;
        Run = run;
        if (isRecheckDue)
        {
            _recheckAt = _lastRecheckAt > now ? _lastRecheckAt : Moment.Never;
        }
    }

    /// <summary>Lets all that is due now go first, in the middle of a long read.</summary>
    public void Yield(Moment now)
    {
        _notBefore = now;
        InHand = InHand with { UrgentAt = Moment.Never };
    }

    /// <summary>Drops the read, and waits again with all that it had in hand.</summary>
    public void Abandon()
    {
        _waiting = _waiting.And(InHand);
        InHand = Demand.None;
        Run = null;
    }

    public void Succeed(Moment now)
    {
        var began = Run!.Began;
        if (Run.Accounts is null)
        {
            var routine = now + settings.CatchUpInterval;
            RoutineAt = began.Moment < InHand.SettlesAt ? Moment.Earlier(InHand.SettlesAt, routine) : routine;
            var wasTroubled = Health != TaskHealth.Healthy || _unprovenInARow > 0;
            SettlesAt = Moment.Later(Moment.Later(SettlesAt, InHand.SettlesAt), wasTroubled ? began.Moment : Moment.LongAgo);
            LastRead = began.Venue;
            LastReadMoment = began.Moment;
        }

        Health = TaskHealth.Healthy;
        ProvesNothing = !Run.HasBeenServed;
        FailuresInARow = 0;
        Problem = Run.IsProven ? null : Run.Doubt ?? "the list was not read to its end";
        _unprovenInARow = Run.IsProven ? 0 : _unprovenInARow + 1;
        if (!Run.IsProven)
        {
            Ask(new()
            {
                OwedSince = Moment.Earlier(InHand.OwedSince, now),
                HoldsUpLive = InHand.HoldsUpLive && _unprovenInARow < PromptReadsWhileUnproven,
                Reason = "its last read proved nothing",
            });
        }

        if (_unprovenInARow is > 0 and <= PromptReadsWhileUnproven)
        {
            AskForRecheck(now + settings.RecheckAfter);
        }

        End(notBefore: Moment.LongAgo);
    }

    public void Fail(string problem, Moment now)
    {
        FailuresInARow++;
        Problem = problem;
        if (!Counts)
        {
            RoutineAt = now + settings.CatchUpInterval;
            End(notBefore: Moment.LongAgo);
            return;
        }

        Health = TaskHealth.Failing;

        var owedSince = Moment.Earlier(InHand.OwedSince, Run!.Began.Moment);
        _waiting = _waiting.And(InHand with { UrgentAt = now, OwedSince = owedSince });
        End(notBefore: now + settings.Retry.After(FailuresInARow));
    }

    private void End(Moment notBefore)
    {
        // Reconciling follows, and asks again for whatever is still unexplained.
        _unexplainedSince = Moment.Never;
        _notBefore = notBefore;
        HasBeenTried = true;
        InHand = Demand.None;
        Run = null;
    }
}
