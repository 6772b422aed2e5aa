using VenueStreams.Adapters;
using VenueStreams.Delivery;
using VenueStreams.Time;

namespace VenueStreams.Recovery;

/// <summary>
/// A hole is a stretch in which the socket may have missed something: an outage, a restart or a suspected loss.
/// <list type="number">
/// <item>During an outage, this class holds it. Once the socket is back, each task owes a read for it.</item>
/// <item>One that is unrepaired after <c>GapAfter</c>, or when the session ends, becomes the session's one open gap.</item>
/// <item>That gap closes when every task has been read since, late enough for REST's lag.</item>
/// </list>
/// A task that is set aside owes nothing here, since it has a gap of its own.
/// </summary>
internal sealed class Holes(
    Schedule schedule, FactStore facts, Emitter emitter, WatchStart start, FeedSettings settings, WatchedAccounts accounts)
{
    private const string Owner = "hole";

    private Moment _outageSince = Moment.Never;
    private Moment _readsNeededFrom;

    // The venue's time at which the oldest unrepaired outage began. Null when it is a restart, or there is none.
    private VenueTime? _outageFrom;

    /// <summary>When we learned of the oldest hole that is still open.</summary>
    public Moment OpenSince => Moment.Earlier(_outageSince, schedule.OwedSince);

    public bool IsInOutage => _outageSince != Moment.Never;

    /// <summary>When <see cref="Review"/> has something to do, if nothing else happens.</summary>
    public Moment NextReview => Gap is null ? OpenSince + settings.GapAfter : Moment.Never;

    private Gap? Gap => emitter.Gaps.OwnedBy(Owner);

    public void BeginOutage(Moment now, VenueTime? from)
    {
        _outageFrom = OpenSince == Moment.Never ? from : _outageFrom;
        _outageSince = Moment.Earlier(_outageSince, now);
    }

    /// <summary>Returns what each task now owes for the outage, which is nothing when there was none.</summary>
    public Demand EndOutage(Moment now)
    {
        if (_outageSince == Moment.Never)
        {
            return Demand.None;
        }

        var debt = new Demand { OwedSince = _outageSince, SettlesAt = now + settings.RestLag };
        _outageSince = Moment.Never;
        _readsNeededFrom = debt.SettlesAt;
        return debt;
    }

    public void Review(Moment now, bool canCatchUp)
    {
        if (Gap is { Account: { } named } narrow && named != accounts.Only && accounts.Named.Count > 0)
        {
            emitter.CloseGap(narrow.Key!);
            Announce("is still unrepaired, and the session's accounts have changed", canCatchUp);
        }

        var isOverdue = OpenSince + settings.GapAfter <= now;
        if (Gap is null && isOverdue)
        {
            Announce("has not been repaired within GapAfter", canCatchUp);
        }
        else if (Gap is { } gap && !isOverdue && IsRepaired(canCatchUp))
        {
            emitter.CloseGap(gap.Key!);
        }
    }

    /// <summary>Nothing more will be read in this run.</summary>
    public void OnSessionEnding(bool canCatchUp)
    {
        if (Gap is null && OpenSince != Moment.Never)
        {
            Announce("was not repaired before the session ended", canCatchUp);
        }
    }

    /// <summary>With no catch-up there is nothing to wait for: the outage has got a gap with an end, which stays.</summary>
    private bool IsRepaired(bool canCatchUp) => _outageSince == Moment.Never
        && (!canCatchUp || (schedule.AllReadSince >= _readsNeededFrom && schedule.OwedSince > _readsNeededFrom));

    private void Announce(string outcome, bool canCatchUp)
    {
        var isOutage = _outageSince != Moment.Never || schedule.HoldingUpLive > 0;
        _readsNeededFrom = isOutage ? _readsNeededFrom : Moment.Later(_readsNeededFrom, schedule.OwedSince);
        var gap = new Gap
        {
            Account = accounts.Only,
            Scope = GapScope.Account,
            Reason = $"{(isOutage ? "An interruption of the stream" : "A suspected loss, or a history that REST refuses,")} {outcome}.",
            From = schedule.Tasks.Aggregate(UnconfirmedSince(canCatchUp), (from, task) => task.ReachBack(from)).Value,
        };
        emitter.EmitGap(gap, Owner);
    }

    /// <summary>Frames can be lost on a healthy socket too, so the gap reaches back to the stalest read.</summary>
    private VenueTime UnconfirmedSince(bool canCatchUp)
    {
        var earliest = start.EarliestStampOfAny();
        if (schedule.Tasks.Any(task => task.HasUnexplained) || facts.AwaitsVerdict(account: null))
        {
            return earliest;
        }

        var reads = schedule.Counted.Where(task => canCatchUp && task.Task.Kind == CatchUpKind.History)
            .Select(task => task.LastRead - settings.HistoryOverlap ?? earliest)
            .DefaultIfEmpty(_outageFrom ?? earliest);
        return VenueTime.Later(reads.Aggregate(VenueTime.Earlier), earliest);
    }
}
