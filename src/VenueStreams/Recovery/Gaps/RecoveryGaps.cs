using VenueStreams.Adapters;
using VenueStreams.Delivery;
using VenueStreams.Diagnostics;
using VenueStreams.Time;

namespace VenueStreams.Recovery;

/// <summary>
/// Derives the gaps from what is owed. An outage, a suspicion and a read that proves nothing each leave a task owing a
/// proven read. A debt that is older than <c>GapAfter</c> is an <c>unread</c> gap, until it is paid. It is the session's
/// while all tasks share in it, and else the task's.
/// </summary>
internal sealed class RecoveryGaps(CatchUpEngine catchUp, Emitter emitter, FeedSettings settings, Redactor redactor)
{
    // The names that an open gap is stored under.
    private const string SessionOwner = "hole";
    private const string RefusedOwners = "refused/";
    private const string UnreadOwners = "unread/";

    private Moment _outageSince = Moment.Never;
    private bool _hasBeenRepaired;

    public bool IsInOutage => _outageSince != Moment.Never;

    /// <summary>When we learned of the oldest debt that has no gap of its own.</summary>
    public Moment OwedSince => Moment.Earlier(_outageSince, Schedule.OwedSince);

    /// <summary>The session's gap stays until every task has had a read that began this late, for REST's lag.</summary>
    public Moment SettlesAt { get; set; }

    /// <summary>When <see cref="Review"/> has something to do, if nothing else happens.</summary>
    public Moment NextReview => IsShared && SessionGaps.Count > 0 ? Moment.Never : OwedSince + settings.GapAfter;

    private Schedule Schedule => catchUp.Schedule;

    private bool IsShared => IsInOutage || Schedule.OwingSweep > 0;

    private IReadOnlyList<Gap> SessionGaps => emitter.Gaps.OwnedBy(SessionOwner);

    private GapSubject Session => new(null, catchUp.Accounts.Only, GapScope.Account);

    private bool IsRepaired => OwedSince == Moment.Never
        && !catchUp.Runner.HasReadsToJudge
        && (!catchUp.Runner.CanCatchUp || Schedule.AllReadSince >= SettlesAt)
        && !Schedule.Counted.Any(task => task.AwaitsFoldedFacts);

    public void BeginOutage(Moment now) => _outageSince = Moment.Earlier(_outageSince, now);

    /// <summary>Returns what each task now owes for the outage, which is nothing when there was none.</summary>
    public Demand EndOutage(Moment now)
    {
        var debt = IsInOutage ? new Demand { OwedSince = _outageSince, SettlesAt = now + settings.RestLag } : Demand.None;
        _outageSince = Moment.Never;
        return debt;
    }

    public bool HasGap(CatchUpTask task) => OpenFor(task.FullName).Count > 0;

    public bool WasRefused(CatchUpTask task) => emitter.Gaps.OwnedBy(RefusedOwners + task.FullName).Count > 0;

    /// <summary>When the session is ending, nothing more will be read, and every debt is overdue.</summary>
    public void Review(Moment now, bool isSessionEnding = false)
    {
        var outcome = isSessionEnding ? "was not repaired before the session ended" : "has not been repaired within GapAfter";
        while (!IsShared && Schedule.LongestOwing is { } task && IsOverdue())
        {
            Open(task, $"{redactor.Line(task.Problem ?? "a loss is suspected").TrimEnd('.')}, and that {outcome}");
        }

        var isTooNarrow = SessionGaps is [{ Account: { } named }, ..] && named != Session.Account && catchUp.Accounts.Named.Count > 0;
        if (isTooNarrow || (SessionGaps.Count == 0 && IsOverdue()))
        {
            var cause = IsInOutage || Schedule.HoldingUpLive > 0 ? "An interruption of the stream" : "A suspected loss";
            Derive(Session, new(GapKind.Unread, $"{cause} {outcome}", catchUp.Completeness.OfSession()));
        }
        else if ((SessionGaps.Count > 0 || !_hasBeenRepaired) && catchUp.HasBegun && IsRepaired)
        {
            EndOrphans();
            Derive(Session, null);
        }

        bool IsOverdue() => isSessionEnding ? OwedSince != Moment.Never : OwedSince + settings.GapAfter <= now;
    }

    /// <summary>
    /// Call it once a read of the account has been judged. What one task finds, another may have to repair, so a gap
    /// closes only when the rest of the account owes nothing either.
    /// </summary>
    public void OnJudged(ScheduledTask judged)
    {
        if (judged is { HasGap: true, Problem: { } problem, Task.Added: not null })
        {
            // What it lacks may have turned out to be older than its gap says.
            Open(judged, redactor.Line(problem).TrimEnd('.'), WasRefused(judged.Task));
        }

        var account = judged.Task.Account;
        var tasks = Schedule.HasGap(account ?? "") ? catchUp.TasksOf(account ?? "") : [];
        if (judged is { HasGap: true, IsProven: true, Task.Scope: GapScope.Account })
        {
            // Its gap has stood for the whole account, so the histories must be read as well.
            var stale = tasks.FindAll(task => task is { Counts: true, Task.Kind: CatchUpKind.History } && task.LastReadMoment < judged.SettlesAt);
            stale.ForEach(task => Schedule.Change(task, state => state.Ask(new() { IsSweep = true, Reason = "a gap is to close" })));
        }

        if (tasks.Exists(HoldsUpClosing))
        {
            return;
        }

        foreach (var task in tasks.Where(task => task is { HasGap: true, IsProven: true }))
        {
            Derive(GapSubject.Of(task.Task), null);
            Schedule.Change(task, state => state.HasGap = false);
        }
    }

    /// <summary>Gives a task its gap now, since nothing will be read soon.</summary>
    public void Open(ScheduledTask task, string reason, bool isRefusal = false)
    {
        Derive(GapSubject.Of(task.Task), new(GapKind.Unread, reason, catchUp.Completeness.Of(task)) { IsRefusal = isRefusal });
        Schedule.Change(task, state => state.HasGap = true);
    }

    /// <summary>The gap belongs to one of the account's histories, so that it closes if the account comes back.</summary>
    public void OnLeftUnfinished(string account, string? task)
    {
        const string Reason = "the account was removed, and the application has not had its last events";
        var from = catchUp.Completeness.OfAccount(account);
        var name = $"{account}/{task}";
        var finding = task is null
            ? new Finding(GapKind.Unavailable, Reason, from, emitter.Arrival.At.Venue)
            : new Finding(GapKind.Unread, Reason, from);
        Derive(new(name, account, GapScope.Account), finding);
    }

    /// <summary>Opens the gap of a finding. With none, the subject is proven, and its <c>unread</c> gaps close.</summary>
    public void Derive(GapSubject subject, Finding? finding)
    {
        var open = finding is { Kind: not GapKind.Unread } ? [] : OpenFor(subject.Name);
        var fitting = finding is null ? null : open.Find(gap => Covers(gap, subject, finding));
        if (finding is not null && fitting is null)
        {
            var name = finding.Name is null ? null : $"{emitter.Venue}:gap:{subject.Name}:{finding.Name}";
            var owner = subject.Name is null ? SessionOwner : (finding.IsRefusal ? RefusedOwners : UnreadOwners) + subject.Name;
            var gap = new Gap
            {
                Account = subject.Account,
                Key = finding.FactKey is null ? name : $"{finding.FactKey}:changed",
                Kind = finding.Kind,
                Scope = open.TrueForAll(replaced => replaced.Scope == subject.Scope) ? subject.Scope : GapScope.Account,
                Symbol = subject.Symbol,
                PortfolioId = subject.PortfolioId,
                Reason = subject.Name is null ? $"{finding.Reason}." : $"{subject.Name}: {finding.Reason}.",
                From = open.Select(replaced => replaced.From).Append(finding.From.Value).Min(),
                To = finding.To?.Value,
                FactKey = finding.FactKey,
            };
            emitter.EmitGap(gap, finding.Kind == GapKind.Unread ? owner : null);
        }

        open.FindAll(gap => fitting is null).ForEach(gap => emitter.CloseGap(gap.Key!));
    }

    private static bool HoldsUpClosing(ScheduledTask task) =>
        task.OwedSince != Moment.Never || (task is { HasGap: false, Counts: true } && (task.IsSwept || task.AwaitsFoldedFacts));

    private static bool Covers(Gap gap, GapSubject subject, Finding finding) =>
        (gap.Account ?? subject.Account) == subject.Account
        && (gap.Scope == subject.Scope || gap.Scope == GapScope.Account)
        && !(VenueTime.Of(gap.From) > finding.From + VenueClock.LargestNudge);

    private List<Gap> OpenFor(string? name) => name is null
        ? [.. SessionGaps]
        : [.. emitter.Gaps.OwnedBy(RefusedOwners + name), .. emitter.Gaps.OwnedBy(UnreadOwners + name)];

    /// <summary>An earlier run's gap whose task has not turned up by now will not be read. One whose account has left may be.</summary>
    private void EndOrphans()
    {
        foreach (var (owner, gap) in _hasBeenRepaired ? [] : emitter.Gaps.Owned.ToList())
        {
            if (owner.Split('/', 2) is [_, var name] && catchUp.Find(name) is null && catchUp.Accounts.Includes(gap.Account))
            {
                var subject = new GapSubject(name, gap.Account, gap.Scope, gap.Symbol) { PortfolioId = gap.PortfolioId };
                var from = VenueTime.Of(gap.From) ?? catchUp.Start.EarliestStamp(gap.Account);
                Derive(subject, new(GapKind.Unavailable, "it is no longer read", from, emitter.Arrival.At.Venue));
                Derive(subject, null);
            }
        }

        _hasBeenRepaired = true;
    }
}
