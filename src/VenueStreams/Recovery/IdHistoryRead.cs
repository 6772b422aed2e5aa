using VenueStreams.Adapters;
using VenueStreams.Time;

namespace VenueStreams.Recovery;

/// <summary>
/// One read of a history with rising ids. It pages on from the cursor, and holds what it gets against the rows that it
/// knows REST to have had. When those are not there, it asks why:
/// <list type="bullet">
/// <item>The oldest row is later than they were, with a lower id: the ids have started again.</item>
/// <item>The latest page goes further than paging did: paging is not as we assume, and that page is all there is.</item>
/// <item>Otherwise the history has been cut, and a gap says so.</item>
/// </list>
/// </summary>
internal sealed class IdHistoryRead<TRow>(
    Histories all, History history, PagedEndpoint<TRow> endpoint, Action<TRow> normalize, Func<long?> awaited)
    where TRow : class
{
    // A busy account can grow as fast as it is read, so a long read ends where the socket has taken over.
    private const int PagesBeforeHandingOver = 20;

    // The same row may have whole seconds in one reply and not in another.
    private static readonly TimeSpan Rounding = TimeSpan.FromSeconds(1);

    private IdEra? _era;
    private long? _anchor;
    private long? _highestPaged;
    private bool _cursorMayMove;
    private bool _hasReportedGap;
    private bool _isStuck;
    private bool _includesBound;

    private Instant Now => all.Emitter.Arrival.At;

    /// <summary>True when the ids have started again since this attempt began, so that its bounds mean nothing.</summary>
    private bool IsOutdated => history.Era != _era;

    public IEnumerable<RestCall> Run()
    {
        do
        {
            _era = history.Era;
            foreach (var call in Attempt())
            {
                yield return call;
                if (IsOutdated)
                {
                    break;
                }
            }
        }
        while (IsOutdated);

        history.CompletePass();
        var highestListed = new[] { _highestPaged, history.Rows.LastRead?.Id, history.Cursor }.Max() ?? -1;
        history.Unreached.Judge(highestListed, isCut: _hasReportedGap);
    }

    private IEnumerable<RestCall> Attempt()
    {
        var isFirst = history is { IsFirstPass: true, Cursor: null };
        if (isFirst)
        {
            foreach (var call in FindStart())
            {
                yield return call;
            }
        }

        _anchor = history.Rows.Anchor(history.Cursor);
        _highestPaged = null;
        _cursorMayMove = true;
        _isStuck = false;
        foreach (var call in Page(isFirst))
        {
            yield return call;
        }

        _anchor = _isStuck ? history.Rows.Anchor(history.Cursor) : _anchor;
        var mayHideRows = _anchor is null ? _highestPaged is null && !isFirst && !endpoint.IsAppendOnly : !(_highestPaged >= _anchor);
        foreach (var call in (mayHideRows || _isStuck) && !IsOutdated ? TryLatestPage() : [])
        {
            yield return call;
        }
    }

    /// <summary>Goes back from the latest page to the last row from before the start, and puts the cursor there.</summary>
    private IEnumerable<RestCall> FindStart()
    {
        var call = Named(endpoint.Latest());
        var lowest = long.MaxValue;
        while (true)
        {
            yield return call;
            var rows = RowsOf(call);
            if (rows.Count == 0 || endpoint.Id(rows[0]) >= lowest)
            {
                yield break;
            }

            MarkWhereHistoryStands(rows);
            lowest = endpoint.Id(rows[0]);
            if (history.Cursor is not null || endpoint.Earlier is null || call.Result.HasMore == false)
            {
                yield break;
            }

            call = Probe(endpoint.Earlier(lowest));
        }
    }

    private IEnumerable<RestCall> Page(bool isFirst)
    {
        var bound = PagedEndpoint<TRow>.Before(history.Cursor);
        var since = isFirst && history.Cursor is null ? endpoint.Since : null;
        var call = since?.Invoke((all.CatchUp.Start.Of(history.Account) - all.Settings.HistoryOverlap).Value) ?? endpoint.From(bound);
        call.MayBeRefused = bound is not null || since is not null;
        var askedAt = Now.Venue;
        yield return Named(call);
        if (call.IsRefused)
        {
            // Take what the venue still has; the anchor then shows whether that reaches back far enough.
            bound = null;
            yield return call = Named(endpoint.From(bound));
        }

        var first = RowsOf(call);
        foreach (var probe in HoldsKnownRow(first) ? [] : CheckForNewIds())
        {
            yield return probe;
        }

        if (IsOutdated)
        {
            yield break;
        }

        if (first.Count > 0 && endpoint.Id(first[0]) > _anchor)
        {
            ReportCut(first[0]);
        }

        foreach (var probe in CheckReachesStart(call, bound, isFromOldest: since is null))
        {
            yield return probe;
        }

        var liveAtFirst = history.LatestLive;
        long? handOverAt = null;
        for (var pages = 1; ; pages++)
        {
            var next = endpoint.NextBound(call.Result, bound);
            var rows = RowsOf(call);
            Take(rows, askedAt, hasMore: next is not null);
            _isStuck = next is null && call.Result.HasMore == true;
            handOverAt ??= history.LatestLive == liveAtFirst ? null : history.LatestLive;
            if (next is null || (pages >= PagesBeforeHandingOver && _highestPaged >= handOverAt && _highestPaged >= _anchor))
            {
                yield break;
            }

            _includesBound |= endpoint.IncludesBound(bound, rows);
            bound = next;
            askedAt = Now.Venue;
            yield return call = Named(endpoint.From(bound));
            if (endpoint.Skips(rows.LastOrDefault(), bound, RowsOf(call), _includesBound))
            {
                ReportCut(RowsOf(call)[0]);
            }
        }
    }

    /// <summary>Call it before a history's first page is taken. After that, a failed read or a crash would leave the question unasked.</summary>
    private IEnumerable<RestCall> CheckReachesStart(RestCall<HistoryPage<TRow>> first, long? bound, bool isFromOldest)
    {
        if (RowsOf(first) is not [var oldest, .., var newest]
            || endpoint.NextBound(first.Result, bound) is not { } next
            || !MayFollowUnseenRows(oldest, first.Result))
        {
            yield break;
        }

        var probe = Probe(endpoint.From(next));
        yield return probe;
        var nextRows = RowsOf(probe);
        var isLatestPage = endpoint.FallsBelow(next, nextRows) || endpoint.Skips(newest, next, nextRows, _includesBound);
        if (!isLatestPage && isFromOldest)
        {
            // A venue may page forward, and yet take a bound of zero for none.
            yield return probe = Probe(endpoint.From(1));
            isLatestPage = endpoint.FallsBelow(endpoint.Id(oldest), RowsOf(probe));
        }

        if (isLatestPage)
        {
            var start = all.CatchUp.Start.EarliestStamp(history.Account);
            ReportGap("the venue gives only its latest page, which may not reach back to the start", oldest, start);
        }
    }

    private bool HoldsKnownRow(List<TRow> page)
    {
        var known = FindKnownRows();
        return known.Count == 0 || page.Exists(row => known.Exists(other => IsSame(row, other)));
    }

    /// <summary>The highest first. The socket and REST may stamp a row differently, so a pushed one counts only after an outage.</summary>
    private List<KnownRow> FindKnownRows()
    {
        var rows = history.Rows;
        List<KnownRow> listed = [.. new[] { rows.LastRead, rows.AtCursor(history.Cursor) }.OfType<KnownRow>()];
        var hadOutage = rows.AnchoredAt < all.ConnectedAt;
        return listed.Count == 0 && hadOutage && rows.FirstSeen is { Time: not null } pushed ? [pushed] : listed;
    }

    private bool IsSame(TRow row, KnownRow known) =>
        endpoint.Id(row) == known.Id && !(VenueTime.Of(endpoint.Time(row)) > known.Time + Rounding);

    private IEnumerable<RestCall> CheckForNewIds()
    {
        var known = FindKnownRows()[0];
        var oldest = Probe(endpoint.From(null));
        yield return oldest;
        var knownTime = known.Time ?? Now.VenueTimeAt(all.RunBegan);
        var lower = RowsOf(oldest).ConvertAll(Known).FindAll(row => row.Id <= known.Id);

        // The first new row may follow the known one too closely to tell. A later one then shows it.
        if (lower is not [{ Time: { } time } first, ..] || time <= knownTime || !lower.Exists(row => row.Time > knownTime + Rounding))
        {
            yield break;
        }

        // Ids need not rise with time, so the known row may only lie beyond the pages that were read.
        var around = Probe(endpoint.From(PagedEndpoint<TRow>.Before(known.Id)));
        yield return around;
        if (!RowsOf(around).Exists(row => IsSame(row, known)))
        {
            history.StartAgain(first.Id, time);
        }
    }

    private IEnumerable<RestCall> TryLatestPage()
    {
        var askedAt = Now.Venue;
        var latest = Probe(endpoint.Latest());
        yield return latest;
        var rows = RowsOf(latest);
        if (rows.Count == 0 || endpoint.Id(rows[^1]) < _anchor)
        {
            OnAnchorMissing();
            yield break;
        }

        // Paging may have listed rows far below a pushed one, and then the page must reach back to those.
        var mayLeaveRowsOut = MayFollowUnseenRows(rows[0], latest.Result) || endpoint.Id(rows[0]) > history.Rows.Anchor(history.Cursor);
        var reached = _highestPaged ?? history.Cursor;
        if ((_anchor is null || mayLeaveRowsOut) && history.Rows.SeemedToGrowPast != (reached ?? 0))
        {
            // Paging may only have met a lagging reply, or these rows may have come since. Then the next read gets further.
            var again = Probe(endpoint.From(PagedEndpoint<TRow>.Before(reached)));
            yield return again;
            if (RowsOf(again) is [.., var highest] && !(endpoint.Id(highest) <= _highestPaged))
            {
                history.Rows.SeemedToGrowPast = reached ?? 0;
                all.CatchUp.SuspectLoss(history.Account, "a history grew while it was read");
                yield break;
            }
        }

        if (mayLeaveRowsOut)
        {
            ReportGap("the venue does not page forward, and its latest page may not reach back to the last row we know", rows[0]);
        }

        Take(rows, askedAt, hasMore: false);
    }

    private void OnAnchorMissing()
    {
        if (_anchor is null)
        {
            return;
        }

        if (history.Rows.AnchoredAt > all.CatchUp.Runner.InHand?.SettledBefore)
        {
            // The reply may only be lagging.
            all.CatchUp.Recheck(history.Account, concernsLoss: true);
        }
        else
        {
            ReportCut(oldest: null);
        }
    }

    private void MarkWhereHistoryStands(List<TRow> latest)
    {
        var start = all.CatchUp.Start.Of(history.Account);
        var past = latest.TakeWhile(row => IsSettled(row) && all.IsBeforeStart(history.Account, endpoint.Time(row))).ToList();
        if ((past.LastOrDefault(row => IsOld(row, start)) ?? past.FirstOrDefault()) is { } newest)
        {
            MoveCursorTo(newest);

            // None of these is delivered, but a reader may need the figures that they leave.
            past.FindAll(row => endpoint.Id(row) < history.Cursor).ForEach(normalize);
        }
    }

    /// <summary>Delivers a page, and moves the cursor over the rows that cannot change or be joined by others.</summary>
    private void Take(List<TRow> page, VenueTime askedAt, bool hasMore)
    {
        // After a reset, a lagging reply may still list the rows from before.
        var rows = page.FindAll(row => _era?.BeganAfter(endpoint.Time(row)) != true);
        rows.ForEach(normalize);
        if (rows.Count == 0)
        {
            return;
        }

        // The next page may hold more rows with this page's last id.
        var groups = rows.GroupBy(endpoint.Id).SkipLast(hasMore && !endpoint.IsAppendOnly ? 1 : 0);
        TRow? reached = null;
        foreach (var group in groups.Where(group => history.Cursor is not { } cursor || group.Key >= cursor))
        {
            _cursorMayMove &= group.Key == history.Cursor || group.All(row => IsSettled(row) && IsOld(row, askedAt));
            reached = _cursorMayMove ? group.First() : reached;
        }

        if (reached is not null)
        {
            MoveCursorTo(reached);
        }

        _highestPaged = Math.Max(_highestPaged ?? long.MinValue, endpoint.Id(rows[^1]));
        history.NoteTime(endpoint.Time(rows[^1]));
        if (rows.FindLast(row => endpoint.IsFinal(row)) is { } last)
        {
            history.Rows.OnRead(Known(last), Now.Moment);
        }
    }

    private void MoveCursorTo(TRow row)
    {
        if (history.PassesUnlisted(endpoint.Id(row)) && !_hasReportedGap && !history.IsFirstPass)
        {
            const string Reason = "REST passes over a row that the socket gave, so it may omit others, or number them anew";
            history.Report(Reason, history.UnconfirmedSince(), Now.Venue);
            _hasReportedGap = true;
        }

        history.NoteTime(endpoint.Time(row));
        history.Advance(endpoint.Id(row));
        history.Rows.OnCursorAt(Known(row));
    }

    private bool IsSettled(TRow row) => endpoint.IsFinal(row) && (awaited() is not { } id || endpoint.Id(row) < id);

    /// <summary>No row with a lower id can still appear. The time counts only as far as the venue's rows bear it out.</summary>
    private bool IsOld(TRow row, VenueTime askedAt)
    {
        if (endpoint.IsAppendOnly || VenueTime.Of(endpoint.Time(row)) is not { } time)
        {
            return true;
        }

        var shown = all.Emitter.Shown.At(Now) ?? askedAt;
        return time <= VenueTime.Earlier(askedAt, shown) - all.Settings.HistoryOverlap;
    }

    /// <summary>
    /// True when nothing shows that a page which begins with this row reaches back to the start. A pushed row shows it
    /// only if it came first, on a socket that had never been down, and the venue does not say that it has more.
    /// After a reset, that gap covers the rows before.
    /// </summary>
    private bool MayFollowUnseenRows(TRow oldest, HistoryPage<TRow> page)
    {
        var rows = history.Rows;
        var wasPushedFirst = rows.FirstSeen?.Id == endpoint.Id(oldest) && rows.AnchoredAt < all.UnbrokenUntil && page.HasMore != true;
        var isAfterStart = VenueTime.Of(endpoint.Time(oldest)) > all.CatchUp.Start.Of(history.Account);
        return history.Cursor is null && rows.LastRead is null && _era is null && !wasPushedFirst && isAfterStart;
    }

    private void ReportCut(TRow? oldest) => ReportGap("the venue's history does not reach back to the last row we know", oldest);

    /// <summary>The same gap is found again by each read until the cursor has passed it, so it goes through the history.</summary>
    private void ReportGap(string reason, TRow? oldest, VenueTime? from = null)
    {
        var oldestId = oldest is null ? (long?)null : endpoint.Id(oldest);
        var lastRead = history.Rows.LastRead?.Time - all.Settings.HistoryOverlap;
        var since = (from ?? lastRead ?? history.UnconfirmedSince()).Value;
        var oldestTime = oldest is null ? null : endpoint.Time(oldest);
        var gap = new Gap
        {
            Account = history.Account,
            Key = FormattableString.Invariant($"{all.Emitter.Venue}:gap:{history.Name}:{_anchor}:{oldestId}"),
            Scope = history.Subject.Scope,
            Symbol = history.Subject.Symbol,
            Reason = $"{history.Name}: {reason}.",
            From = since,

            // After a reset, REST may still list the rows from before.
            To = oldestTime >= since ? oldestTime : Now.Venue.Value,
        };
        _hasReportedGap = true;
        var isNew = history.EmitOnce(gap, (_anchor ?? 0) + 1, awaited: true);
        if (oldestId is { } before)
        {
            history.OnCut(_anchor ?? 0, before);
        }
        else if (isNew)
        {
            history.Unreached.ExcuseAll();
        }
    }

    private KnownRow Known(TRow row) => new(endpoint.Id(row), VenueTime.Of(endpoint.Time(row)));

    private List<TRow> RowsOf(RestCall<HistoryPage<TRow>> call) => call.IsRefused ? [] : [.. call.Result.Rows.OrderBy(endpoint.Id)];

    private RestCall<HistoryPage<TRow>> Named(RestCall<HistoryPage<TRow>> call)
    {
        call.HistoryName = history.Name;
        return call;
    }

    private RestCall<HistoryPage<TRow>> Probe(RestCall<HistoryPage<TRow>> call)
    {
        call.IsProbe = true;
        call.MayBeRefused = true;
        return Named(call);
    }
}
