using VenueStreams.Recovery;
using VenueStreams.Time;

namespace VenueStreams.Adapters;

/// <summary>
/// One sequence of facts, such as an account's trades in a market, and how far REST has confirmed it. A fact's position
/// is its place in that sequence: a rising id, or a time. Live frames never move the cursor, because one may have gone
/// missing. This file has the cursor; the other decides which facts are news.
/// </summary>
public sealed partial class History
{
    // Rows may carry whole seconds.
    private static readonly TimeSpan Rounding = TimeSpan.FromSeconds(1);

    private readonly Histories _all;
    private readonly HistoryRecord _record;
    private readonly string _readMark;

    // Null for a cursor from an earlier run.
    private Moment? _advancedAt;
    private PushedFacts? _pushed;
    private long _highest = HistoryRecord.Nowhere;
    private long _highestAtLastReview = HistoryRecord.Nowhere;

    internal History(Histories all, HistoryRecord record, string? account, HistoryKind kind)
    {
        _all = all;
        _record = record;
        _readMark = "read/" + record.Name;
        Account = account;
        Kind = kind;
        Era = IdEra.Load(all.Marks, Name);
        _highest = IsTimed || record.Ranges.Count == 0 ? _highest : record.Ranges[^1].Last;
        if (IsTimed && record.LatestTime is { } latest)
        {
            record.ForgottenUpTo = Math.Min(record.ForgottenUpTo, latest.UnixMilliseconds);
        }
    }

    /// <summary>Everything at or below this position has been delivered, or is older than the start. Null until REST has been read.</summary>
    public long? Cursor => _record.Cursor == HistoryRecord.Nowhere || _record.Cursor < Era?.Base ? null : _record.Cursor - Base;

    /// <summary>The revision of the last row that is known, from this run or an earlier one. A snapshot is no older.</summary>
    public long? LatestRevision => Math.Max(_highest, _record.Cursor) is var latest and not HistoryRecord.Nowhere ? latest : null;

    /// <summary>The name with its account, for <see cref="RestCall.HistoryName"/>.</summary>
    public string Name => _record.Name;

    /// <summary>True until <see cref="CompletePass"/> has been called, in this run or an earlier one.</summary>
    public bool IsFirstPass => _all.Marks.Find(_readMark) is null;

    internal string? Account { get; }

    internal HistoryKind Kind { get; set; }

    /// <summary>What its gaps say may be missing.</summary>
    internal (GapScope Scope, string? Symbol) Subject { get; set; }

    internal IdEra? Era { get; private set; }

    internal KnownRows Rows => field ??= new(_all.Marks, Name, _all.RunBegan);

    internal UnreachedPush Unreached => field ??= new(_all, this);

    private bool IsTimed => Kind is HistoryKind.Times or HistoryKind.SocketOnly;

    private bool IsListed => Kind != HistoryKind.SocketOnly && _all.CatchUp.Runner.CanCatchUp;

    private long Base => Era?.Base ?? 0;

    private Instant Now => _all.Emitter.Arrival.At;

    /// <summary>An id as a revision, which goes on rising when the venue's ids start again.</summary>
    public long ToRevision(long position) => position + Base;

    /// <summary>
    /// Declares that REST has been read whole up to and including <paramref name="position"/>. It never moves the cursor
    /// back. In a history of <see cref="HistoryKind.Times"/> the cursor goes only as far as is safe, so pass
    /// <see cref="long.MaxValue"/> after the last page.
    /// </summary>
    public void Advance(long position)
    {
        var began = _all.CatchUp.Runner.InHand?.Began ?? Now;
        if (Kind != HistoryKind.Times)
        {
            MoveTo(position + Base, began.Moment);
        }
        else if (_all.Emitter.Shown.At(began) is { } shown)
        {
            MoveTo(Math.Min(position, (shown - _all.Settings.HistoryOverlap - Rounding).UnixMilliseconds), began.Moment);
        }
    }

    /// <summary>
    /// Declares that nothing at or below <paramref name="position"/> is wanted.
    /// It counts only until the first pass is complete.
    /// </summary>
    public void StartAfter(long position)
    {
        if (IsFirstPass)
        {
            MoveTo(position + Base, Now.Moment);
        }
    }

    /// <summary>Declares that REST has been read to its end. From then on, any row that appears is news, whatever its time.</summary>
    public void CompletePass() => _all.Marks.Set(_readMark, 1);

    /// <summary>True when a cursor at this id would pass a pushed fact that REST has not listed.</summary>
    internal bool PassesUnlisted(long position) => _pushed?.PassesUnlisted(position + Base) == true;

    /// <summary>A gap has said that REST no longer has the ids between these two, so it needs no second one.</summary>
    internal void OnCut(long after, long before) => _pushed?.Excuse(after + Base, before + Base);

    /// <summary>Moves the cursor over the facts that were there at the last call. False when none is left beyond it.</summary>
    internal bool AdvanceByAge()
    {
        MoveTo(_highestAtLastReview, Now.Moment);
        _highestAtLastReview = _highest;
        return _highest > _record.Cursor;
    }

    /// <summary>
    /// The venue has been reset, and its ids start again. What it gave in its last moments can no longer be checked.
    /// </summary>
    /// <param name="id">The first row that we know of the new ids.</param>
    /// <param name="firstSeen">Its time.</param>
    internal void StartAgain(long id, VenueTime firstSeen)
    {
        var since = _record.LatestTime ?? _all.CatchUp.Start.Of(Account);
        var highest = Math.Max(Math.Max(_highest, _record.Cursor), (Rows.LastRead?.Id ?? 0) + Base);
        ReportReset(VenueTime.Later(since, firstSeen));
        MoveTo(highest, Now.Moment);
        Era = new((Era?.Number ?? 0) + 1, IdEra.BaseAbove(highest), since);
        Era.Save(_all.Marks, Name);
        Rows.StartAgain(new(id, firstSeen), Now.Moment);
        _pushed = null;
        LatestLive = null;
    }

    /// <summary>A cursor in the future would hide every row until then. Returns true when it was one.</summary>
    internal bool WindBackIfAhead()
    {
        var advanced = Now.VenueTimeAt(_advancedAt ?? _all.RunBegan);
        var slack = _advancedAt is null ? VenueClock.LargestNudge : TimeSpan.Zero;
        if (!IsTimed || _record.Cursor <= (advanced + slack).UnixMilliseconds)
        {
            return false;
        }

        // A checkpoint of version 1 does not say what lies behind its cursor, but nothing was delivered from the future.
        var forgotten = _record.LatestTime is null ? Math.Min(_record.ForgottenUpTo, advanced.UnixMilliseconds) : _record.ForgottenUpTo;
        var earliest = _all.CatchUp.Start.EarliestStamp(Account);
        var target = (advanced - _all.Settings.HistoryOverlap - Rounding).UnixMilliseconds;
        if (forgotten > target)
        {
            _record.WindBackOver(target + 1, forgotten);
            ReportWoundBack(_advancedAt is null ? earliest : VenueTime.FromUnixMilliseconds(target), forgotten);
        }
        else if (_advancedAt is null)
        {
            // How long we were down is not known, so all since the last fact is read.
            target = Math.Min(target, Math.Max(forgotten, earliest.UnixMilliseconds));
        }

        _record.ForgottenUpTo = Math.Min(forgotten, target);
        _record.LatestTime = _record.LatestTime is { } latest ? VenueTime.Earlier(latest, Now.Venue) : null;
        _highest = _highestAtLastReview = HistoryRecord.Nowhere;
        SetCursor(target, Now.Moment);
        _all.Store.OnWoundBack();
        return true;
    }

    /// <summary>Emits a gap about this history. Only one that is to be closed needs a key.</summary>
    internal void Report(string reason, VenueTime? from, VenueTime? to, string? key = null) => _all.Emitter.EmitGap(new()
    {
        Account = Account,
        Key = key,
        Scope = Subject.Scope,
        Symbol = Subject.Symbol,
        Reason = $"{Name}: {reason}.",
        From = from?.Value,
        To = to?.Value,
    });

    /// <summary>The earliest time that a row beyond the cursor can carry.</summary>
    internal VenueTime UnconfirmedSince() => Rows.AtCursor(Cursor)?.Time is { } time
        ? time - _all.Settings.HistoryOverlap
        : _all.CatchUp.Start.EarliestStamp(Account);

    /// <summary>An earlier run may have read into the range, and the checkpoint does not say when that began.</summary>
    private VenueTime EarliestIn(FoldedRange range) =>
        range.First <= _record.Cursor ? _all.CatchUp.Start.EarliestStamp(Account) : UnconfirmedSince();

    /// <summary>A run that crashed before it noticed the reset may have delivered new rows under the old keys.</summary>
    private void ReportReset(VenueTime to)
    {
        const string Reason = "the venue's ids have started again, so its last rows before that cannot be checked";
        var runBegan = Now.VenueTimeAt(_all.RunBegan);
        if (_all.Settings.Resumed && to < runBegan)
        {
            Report($"{Reason}, and after a crash later ones may come under two keys", UnconfirmedSince(), runBegan);
        }
        else
        {
            Report(Reason, UnconfirmedSince(), to);
        }
    }

    private void ReportWoundBack(VenueTime from, long forgotten)
    {
        if (IsListed)
        {
            var to = VenueTime.Later(VenueTime.FromUnixMilliseconds(forgotten), Now.Venue);
            Report("its cursor lay in the future, after a wrong clock, and the rows behind it cannot be told from repeats", from, to);
        }
    }

    private void MoveTo(long position, Moment readAt)
    {
        if (position <= _record.Cursor)
        {
            return;
        }

        foreach (var range in _record.Ranges.Where(range => range is { IsJudged: false, IsWoundBack: false } && range.Last <= position))
        {
            range.IsJudged = true;
            if (IsListed && range.Sum != 0)
            {
                ReportUnconfirmed(range);
            }
        }

        SetCursor(position, readAt);
        _record.DropCommittedRanges();
    }

    private void SetCursor(long position, Moment readAt)
    {
        _record.Cursor = position;
        _advancedAt = readAt;
        _all.Emitter.Outlet.Add(new CursorMoved(_record, position));
    }

    private void ReportUnconfirmed(FoldedRange range) => Report(
        "more facts arrived than RememberedFacts before REST confirmed them, and REST's rows differ from those delivered",
        IsTimed ? VenueTime.FromUnixMilliseconds(range.First) : range.StampedAfter ?? EarliestIn(range),
        IsTimed ? VenueTime.FromUnixMilliseconds(range.Last + 1) : VenueTime.Later(_record.LatestTime ?? Now.Venue, Now.Venue));
}
