using VenueStreams.Adapters;
using VenueStreams.Time;

namespace VenueStreams.Recovery;

/// <summary>
/// Judges one read of a history. It is <b>proven</b> when it begins with the anchor, reaches the end, and lists what was
/// delivered in between. Anything else leaves it <b>unproven</b>, and it is made again. The same surprise twice, more than
/// <c>RestLag</c> apart, makes it <b>broken</b>: a gap stands for what is lost, and the history is anchored anew.
/// </summary>
internal sealed class HistoryRead : ListReading
{
    // An older anchor may leave the list by its age alone.
    private static readonly TimeSpan ShortestRetention = TimeSpan.FromDays(1);

    private readonly Histories _all;
    private readonly History _history;
    private readonly CatchUpRun _run;
    private readonly ScheduledTask? _task;
    private readonly VenueTime _pushedAtFirst;
    private VenueTime? _pushedSince;
    private ListedRow? _first;
    private ListedRow? _last;
    private ListedRow? _nextAnchor;
    private long _firstYoungRow = long.MaxValue;

    public HistoryRead(Histories all, History history)
    {
        _all = all;
        _history = history;
        _task = all.CatchUp.Runner.TaskInHand;
        _run = all.CatchUp.Runner.InHand ?? new([], 0) { Began = Now, SettledBefore = Moment.LongAgo };
        _run.UnprovenLists++;
        _pushedAtFirst = all.Emitter.LatestLiveTime;
        _first = _last = Anchor;
        history.BeginsAfter = history.IsTimed ? null : _task?.Through + all.Settings.Trail;
        if (history.ResumeAt is null)
        {
            history.ForgetListings();
        }
    }

    public override ListedRow? Anchor => _all.Settings.TrustsReplies
        ? new(0, Present, IsSettled: false)
        : _history.ResumeAt ?? (_history.Anchor is { Id: { } id } anchor ? new(id, anchor.Time?.Value) : null);

    public override DateTimeOffset? Since => FindSince()?.Value;

    public override DateTimeOffset Present => _run.Began.Venue.Value;

    internal override long? HighestKnown => _history.HighestId;

    private Instant Now => _all.Emitter.Arrival.At;

    private VenueTime Start => _all.CatchUp.Start.Of(_history.Account);

    private VenueTime Through => _all.CatchUp.Completeness.Of(_task);

    /// <summary>No earlier row can still appear. The clock counts only as far as the venue's stamps bear it out.</summary>
    private VenueTime Horizon => (_all.Emitter.Shown.At(_run.Began) ?? _run.Began.Venue) - _all.Settings.HistoryOverlap;

    /// <summary>A busy account can grow as fast as it is read, so a read may end at a row that was pushed after it began.</summary>
    public override bool IsPast(DateTimeOffset? time)
    {
        _pushedSince ??= _all.Emitter.LatestLiveTime > _pushedAtFirst ? _all.Emitter.LatestLiveTime : null;
        return VenueTime.Of(time) > _pushedSince && time > Present;
    }

    public override void Confirm(IReadOnlyList<ListedRow> rows)
    {
        if (rows.Count == 0)
        {
            return;
        }

        _history.OnListed(rows);
        _first ??= rows[0];
        _last = PositionOf(rows[^1]) < PositionOf(_last) ? _last : rows[^1];
        var ahead = rows.Where(row => !(PositionOf(row) <= PositionOf(Anchor))).ToList();
        _firstYoungRow = ahead.Where(row => !IsOld(row)).Select(PositionOf).Append(_firstYoungRow).Min();
        var old = ahead.FindAll(row => PositionOf(row) < _firstYoungRow);
        if (_history.Kind == HistoryKind.AppendOnlyIds && ahead.TakeWhile(row => row.IsSettled).ToList() is [var first, ..] settled)
        {
            // No row can turn up before another. So any can be the first anchor, and a read that fails need not start over.
            MoveAnchor(_history.Anchor?.Id is null ? first : null);
            _history.MoveCursor(settled[^1], settled[^1].Id);
            _history.ResumeAt = settled[^1];
        }

        // The next page may hold more rows in the place of this one's last.
        _nextAnchor = old is [.., var last] ? last : _nextAnchor;
        MoveAnchor(old.Where(row => PositionOf(row) < PositionOf(_last)).Cast<ListedRow?>().LastOrDefault());
    }

    public override bool Break(string reason, IReadOnlyList<ListedRow> reachable)
    {
        var next = reachable.Where(row => !(PositionOf(row) <= PositionOf(_last))).Cast<ListedRow?>().FirstOrDefault();
        if (_history.IsFirstPass && _last is null && VenueTime.Of(next?.Time) + History.Rounding <= Start)
        {
            return true;
        }

        if (!HasLasted(PositionOf(_last), reason))
        {
            _run.HasStoppedShort = true;
            return false;
        }

        var latest = VenueTime.Later(_history.LatestTime ?? Now.Venue, Now.Venue);
        if (ShowsNewIds(reachable))
        {
            StartAgain(_history.Credible(reachable.Min(row => row.Time)) ?? latest);
        }
        else if (HasAgedOut(reachable))
        {
            _history.Anchor = new(null, Through);
        }
        else
        {
            var to = _history.Credible(next?.Time) + History.Rounding ?? latest;

            // A new row that is stamped before the last proof shows that the stamps run behind the venue's clock.
            var areStampsBehind = to < Through && !_history.IsTimed && next?.Id > _history.Witness?.Id;
            Report(reason, to, areStampsBehind ? VenueTime.Of(_history.Witness?.Time) : null);
            _history.GiveUp(PositionOf(next) - 1, to);
        }

        _history.ResumeAt = _first = _last = _nextAnchor = null;
        _firstYoungRow = long.MaxValue;
        return true;
    }

    public override void Prove()
    {
        if (_history is { IsTimed: true, IsFirstPass: true, Cursor: null } && Since is { } since)
        {
            // An empty first answer must not make the whole list news, nor hide a row that is stamped in another zone.
            _history.StartAfter((_last is null ? since - History.WidestTimeZone : since).ToUnixTimeMilliseconds());
        }

        _history.CompletePass();
        _history.ResumeAt = null;
        if (!ListsAllDelivered())
        {
            return;
        }

        MoveAnchor(PositionOf(_nextAnchor) < _firstYoungRow ? _nextAnchor : null);
        _history.Surprise = null;
        _history.ReleasePushes(_run.SettledBefore);
        _run.LimitTo(_history.UnjudgedSince);
        _run.UnprovenLists--;
    }

    public override void Waive() => _run.UnprovenLists--;

    /// <summary>
    /// Rows from before the start need not be remembered once the cursor is past them. A history with rows from before it
    /// appeared may be another, renamed, so it begins after all that the account has had.
    /// </summary>
    internal override void Begin(IReadOnlyList<ListedRow> firstPage, int oldRows)
    {
        if (_history is { IsFirstPass: true, BeginsAfter: { } appeared }
            && firstPage.Any(row => VenueTime.Of(row.Time) is { } time && time > Start && time <= appeared))
        {
            const string Reason = "the history is new, and has rows from before it appeared, which were left out";
            var begins = _all.LatestTimesBeside(_history).Select(time => time + History.Rounding).Aggregate(appeared, VenueTime.Later);
            _history.BeginsAfter = begins;
            _history.Report(new(GapKind.Unavailable, Reason, Start, begins) { Name = $"before:{begins.UnixMilliseconds}" });
        }

        Confirm(_history is { IsFirstPass: true, Anchor: null } ? [.. firstPage.Take(oldRows)] : []);
    }

    /// <summary>
    /// A row that we know is not listed as it was, and its id or a lower one has come again with a later time. Socket and
    /// REST may stamp a row differently, so a pushed one counts only after an outage or a break.
    /// </summary>
    internal override bool ShowsNewIds(IReadOnlyList<ListedRow> rows)
    {
        var latest = _history.LatestTime;
        var isPushInDoubt = _history.Anchor is not null || _all.CatchUp.Gaps.IsInOutage;
        return !_history.IsTimed && !HasNewIds && (
            IsReused(_history.Anchor?.Id, _history.Anchor?.Time + History.Rounding)
            || IsReused(_history.Cursor, _history.TimeAtCursor + History.Rounding)
            || IsReused(_history.Witness?.Id, VenueTime.Of(_history.Witness?.Time) + History.Rounding)
            || (isPushInDoubt && IsReused(HighestKnown, latest + History.Rounding))
            || (_history.HasWaitingPushes && HighestKnown is not null && !IsListed(HighestKnown, latest)));

        bool IsReused(long? id, VenueTime? time) => rows.Any(row => row.Id <= id && _history.Credible(row.Time) > time) && !IsListed(id, time);

        bool IsListed(long? id, VenueTime? time) => rows.Any(row => row.Id == id && VenueTime.Of(row.Time) <= time);
    }

    private VenueTime? FindSince()
    {
        if (_history.IsFirstPass && _history.Anchor is not { Id: null })
        {
            return VenueTime.Later(Start, _history.BeginsAfter ?? Start) - _all.Settings.HistoryOverlap - History.Rounding;
        }

        if (!_history.IsTimed)
        {
            return _history.Anchor?.Time;
        }

        var cursor = _history.Cursor is { } position ? VenueTime.FromUnixMilliseconds(position) : VenueTime.LongAgo;
        return VenueTime.Later(cursor, Through - History.WidestTimeZone);
    }

    private long? PositionOf(ListedRow? row) => row is { } known ? PositionOf(known) : null;

    private long PositionOf(ListedRow row) => _history.IsTimed ? row.Time.GetValueOrDefault().ToUnixTimeMilliseconds() : row.Id;

    private bool IsOld(ListedRow row) =>
        row.IsSettled && (!(VenueTime.Of(row.Time) > Horizon) || (_history.IsFirstPass && row.Time < Since));

    private bool HasLasted(long? position, string surprise)
    {
        _run.Doubt = surprise;
        if (_history.Surprise is not { } earlier || earlier.Position != position)
        {
            _history.Surprise = earlier = (position, Now.Moment);
        }

        return _run.Began.Moment > earlier.Since + _all.Settings.RestLag;
    }

    private bool HasAgedOut(IReadOnlyList<ListedRow> reachable) => Anchor is { } anchor
        && _last == anchor
        && anchor.Time < Present - ShortestRetention
        && !_all.CatchUp.Gaps.IsInOutage
        && _all.ConnectedAt <= _task?.LastProvenAt
        && reachable.All(row => PositionOf(row) > PositionOf(anchor));

    /// <summary>A delivered fact that the list lacks lies before its first row, between two, or beyond its last.</summary>
    private bool ListsAllDelivered()
    {
        var missing = FindMissing();
        if (missing.Count > 0 && !(missing[0].Position >= PositionOf(_first)))
        {
            // With no row before it, nothing has ever shown that the list moves on.
            _run.LimitTo(_history.Anchor?.Time ?? Start);
            var listed = (_first, _last);
            _last = null;
            if (!Break("the venue's list lacks the first rows we know", listed._first is { } first ? [first] : []))
            {
                return false;
            }

            (_first, _last) = listed;
            MoveAnchor(_history.Kind == HistoryKind.AppendOnlyIds ? _first : null);
            missing = FindMissing();
        }

        var passed = missing.FindAll(fact => fact.Position <= PositionOf(_last));
        if (passed.Count > 0 && !HasLasted(passed[0].Position, "the venue's list lacks a row that has been delivered"))
        {
            return false;
        }

        passed.Select(fact => fact.Number).OfType<long>().ToList().ForEach(_history.ReportUnlisted);
        if (missing.Count > passed.Count)
        {
            // It may have stood still ever since its last row.
            _run.LimitTo(VenueTime.Of(_last?.Time) ?? Start);
            _run.Doubt = "the venue's list ends short of a row that the socket gave";
        }

        return missing.Count == passed.Count;
    }

    /// <summary>A list by time is not read between its anchor and what is wanted.</summary>
    private List<(long? Number, long Position)> FindMissing(TimeSpan? age = null) => _all.Settings.TrustsReplies
        ? []
        : _history.FindUnlisted(_run.Began.Venue - (age ?? _all.Settings.Trail), PositionOf(_first), PositionOf(_last))
            .FindAll(fact => !_history.IsTimed || fact.Position >= (Through - History.WidestTimeZone).UnixMilliseconds);

    /// <summary>A row can be the anchor a little before a fact of its age is owed, and must not pass one that is unlisted.</summary>
    private void MoveAnchor(ListedRow? next)
    {
        if (next is { } row && !FindMissing(age: TimeSpan.Zero).Exists(fact => fact.Position <= PositionOf(row)))
        {
            _history.MoveCursor(row, PositionOf(row));
            _history.Anchor = new(row.Id, VenueTime.Of(row.Time));
        }
    }

    /// <summary>
    /// Rows up to the latest that was delivered may have come under the old keys, so they are left to the gap. A run that
    /// crashed may have delivered later ones so.
    /// </summary>
    private void StartAgain(VenueTime firstNewRow)
    {
        var since = VenueTime.Later(_history.LatestTime ?? Start, firstNewRow - TimeSpan.FromMilliseconds(1));
        var runBegan = _all.Settings.Resumed ? Now.VenueTimeAt(_all.RunBegan) : since;
        Report("the venue's ids have started again", VenueTime.Later(since + TimeSpan.FromMilliseconds(1), runBegan));
        _history.StartAgain(since);
        HasNewIds = true;
        _all.CatchUp.SuspectLoss(_history.Account, "the venue's ids have started again");
    }

    private void Report(string reason, VenueTime to, VenueTime? since = null)
    {
        var from = VenueTime.Earlier(VenueTime.Earlier(since ?? Through, _run.ProvenUpTo ?? to), to);
        _run.ProvenUpTo = null;
        _history.Report(new(GapKind.Unavailable, reason, from, to));
    }
}
