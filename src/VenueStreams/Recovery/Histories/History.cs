using VenueStreams.Recovery;
using VenueStreams.Time;

namespace VenueStreams.Adapters;

/// <summary>
/// One sequence of facts, such as an account's trades in a market, and how far REST has confirmed it. A fact's position
/// is its place in that sequence: a rising id, or a time. Live frames never move the cursor, because one may have gone
/// missing. This file has the cursor and the anchor, and the others decide which facts are news, and which REST still lists.
/// </summary>
public sealed partial class History
{
    // Rows may carry whole seconds.
    internal static readonly TimeSpan Rounding = TimeSpan.FromSeconds(1);

    // A venue that stamps by its local time is off by no more than this.
    internal static readonly TimeSpan WidestTimeZone = TimeSpan.FromHours(14);

    private readonly Histories _all;
    private readonly HistoryRecord _record;
    private readonly string _readMark;

    // Null for a cursor from an earlier run.
    private Moment? _advancedAt;
    private Anchor? _anchor;
    private long _highest = HistoryRecord.Nowhere;
    private long _highestAtLastReview = HistoryRecord.Nowhere;

    // The row with the highest id.
    private (long Position, VenueTime Time) _top = (HistoryRecord.Nowhere, VenueTime.LongAgo);

    internal History(Histories all, HistoryRecord record, string? account, HistoryKind kind)
    {
        _all = all;
        _record = record;
        _readMark = "read/" + record.Name;
        Account = account;
        Kind = kind;
        Subject = new(Name, account, GapScope.Account);
        Era = IdEra.Load(all.Marks, Name);
        _anchor = Anchor.Load(all.Marks, Name, IsTimed || Cursor is null ? null : new(Cursor, TimeAtCursor));
        _unconfirmed = new(all.Store.Facts);
        NoteTop(_record.Cursor, TimeAtCursor);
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

    internal GapSubject Subject { get; set; }

    /// <summary>A <see cref="HistoryCatchUp{TRow}"/> reads it, and so can tell whether its ids have started again.</summary>
    internal bool IsPaged { get; set; }

    internal IdEra? Era { get; private set; }

    internal Anchor? Anchor
    {
        get => _anchor;
        set => Anchor.Save(_all.Marks, Name, _anchor = value);
    }

    /// <summary>No row up to the cursor is later, in a history with ids.</summary>
    internal VenueTime? TimeAtCursor
    {
        get => _all.Marks.FindTime($"cursorTime/{Name}");
        set => _all.Marks.SetOrRemove($"cursorTime/{Name}", value?.UnixMilliseconds);
    }

    /// <summary>The last row of a read that has not ended, where rows are only appended.</summary>
    internal ListedRow? ResumeAt { get; set; }

    /// <summary>Where reads have stopped making sense, and since when. A proven read ends it.</summary>
    internal (long? Position, Moment Since)? Surprise { get; set; }

    /// <summary>For its first pass: the venue is known to have lacked this history until then.</summary>
    internal VenueTime? BeginsAfter { get; set; }

    /// <summary>A stamp ahead of the venue's clock counts only while its row is the last.</summary>
    internal VenueTime? LatestTime => _top.Time > (_record.LatestTime ?? VenueTime.LongAgo) ? _top.Time : _record.LatestTime;

    /// <summary>The last row that REST has given, or else that came before this socket. It shows a reset where no anchor is old enough to.</summary>
    internal ListedRow? Witness { get; private set; }

    internal long? HighestId => LatestRevision >= Base ? LatestRevision - Base : null;

    /// <summary>No folded fact that REST has yet to account for is stamped earlier. Null when there is none.</summary>
    internal VenueTime? UnjudgedSince => _record.Ranges.Where(range => range is { IsJudged: false, IsWoundBack: false })
        .Select(range => (VenueTime?)(range.Earliest - _all.Settings.HistoryOverlap ?? VenueTime.LongAgo)).MinBy(time => time?.Ticks);

    internal bool IsTimed => Kind is HistoryKind.Times or HistoryKind.SocketOnly;

    private bool IsListed => Kind != HistoryKind.SocketOnly && _all.CatchUp.Runner.CanCatchUp;

    private long Base => Era?.Base ?? 0;

    private Instant Now => _all.Emitter.Arrival.At;

    /// <summary>An id as a revision, which goes on rising when the venue's ids start again.</summary>
    public long ToRevision(long position) => position + Base;

    /// <summary>
    /// Begins a read by a pager of the reader's own, inside a <see cref="CatchUpTask.Read"/>. The task is then read again,
    /// and gets a gap, until a read is proven. The reading moves the cursor, so <see cref="Advance"/> is not needed.
    /// </summary>
    /// <param name="scope">What the history's gaps say may be missing.</param>
    public ListReading BeginRead(GapScope scope)
    {
        Subject = Subject with { Scope = scope };
        return new HistoryRead(_all, this);
    }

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

    internal void MoveCursor(ListedRow row, long position)
    {
        if (!IsTimed && position + Base > _record.Cursor)
        {
            TimeAtCursor = VenueTime.Of(row.Time);
        }

        MoveTo(position + Base, (_all.CatchUp.Runner.InHand?.Began ?? Now).Moment);
    }

    /// <summary>A gap has just answered for the rows up to a position, or with null for all so far.</summary>
    internal void GiveUp(long? position, VenueTime until)
    {
        MoveTo(position + Base ?? LatestRevision ?? _record.Cursor, Now.Moment, hasGap: true);
        TimeAtCursor = IsTimed ? null : VenueTime.Later(until, TimeAtCursor ?? until);
        Anchor = new(null, until);
    }

    /// <summary>Moves the cursor over the facts that were there at the last call. False when none is left beyond it.</summary>
    internal bool AdvanceByAge()
    {
        MoveTo(_highestAtLastReview, Now.Moment);
        _highestAtLastReview = _highest;
        return _highest > _record.Cursor;
    }

    /// <summary>REST has shown that the ids have started again. A row stamped up to <paramref name="since"/> is left out.</summary>
    internal void StartAgain(VenueTime since)
    {
        var highest = LatestRevision ?? 0;
        MoveTo(highest, Now.Moment, hasGap: true);
        Era = new((Era?.Number ?? 0) + 1, IdEra.BaseAbove(highest), since);
        Era.Save(_all.Marks, Name);
        Anchor = new(null, since);
        TimeAtCursor = null;
        Witness = null;
        _waiting?.RemoveAll(push => push.Fact is Gap);
        ReleasePushes(settledBefore: Moment.Never);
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
        Anchor = null;
        _all.Store.OnWoundBack();
        return true;
    }

    /// <summary>Call it before a new socket can push rows of other ids.</summary>
    internal void KeepWitness() =>
        Witness ??= !IsTimed && HighestId is { } id && (_top.Position == id + Base ? _top.Time : LatestTime) is { } time
            ? new(id, time.Value)
            : null;

    /// <summary>Null for a stamp that is further ahead than any time zone.</summary>
    internal VenueTime? Credible(DateTimeOffset? time) => VenueTime.Of(time) > Now.Venue + WidestTimeZone ? null : VenueTime.Of(time);

    internal void Report(Finding finding) => _all.CatchUp.Gaps.Derive(Subject, finding);

    private void NoteTop(long position, VenueTime? time)
    {
        if (!IsTimed && position >= _top.Position && Credible(time?.Value) is { } stamp)
        {
            _top = (position, stamp);
        }
    }

    private void ReportWoundBack(VenueTime from, long forgotten)
    {
        if (IsListed)
        {
            var to = VenueTime.Later(VenueTime.FromUnixMilliseconds(forgotten), Now.Venue);
            const string Reason = "its cursor lay in the future, after a wrong clock, and the rows behind it cannot be told from repeats";
            Report(new(GapKind.Unavailable, Reason, from, to));
        }
    }

    private void MoveTo(long position, Moment readAt, bool hasGap = false)
    {
        if (position <= _record.Cursor)
        {
            return;
        }

        foreach (var range in _record.Ranges.Where(range => range is { IsJudged: false, IsWoundBack: false } && range.Last <= position))
        {
            range.IsJudged = true;
            if (IsListed && range.Sum != 0 && !hasGap)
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

    private void ReportUnconfirmed(FoldedRange range)
    {
        const string Reason =
            "more facts arrived than RememberedFacts before REST confirmed them, and REST's rows differ from those delivered";
        var from = IsTimed
            ? VenueTime.FromUnixMilliseconds(range.First)
            : _all.CatchUp.Completeness.Of(_all.CatchUp.Runner.TaskInHand);
        var to = IsTimed ? VenueTime.FromUnixMilliseconds(range.Last + 1) : VenueTime.Later(_record.LatestTime ?? Now.Venue, Now.Venue);
        Report(new(GapKind.Unavailable, Reason, from, to));
    }
}
