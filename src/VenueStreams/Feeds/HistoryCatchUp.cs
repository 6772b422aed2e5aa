namespace VenueStreams.Adapters;

/// <summary>The catch-up of a history with rising ids: reads on from the cursor, makes sure that nothing was cut away, and moves the cursor.</summary>
public sealed class HistoryCatchUp<TRow>
    where TRow : class
{
    /// <summary>The session.</summary>
    public required FeedContext Context { get; init; }

    /// <summary>The history whose cursor is used. Positions in it are the rows' ids.</summary>
    public required History History { get; init; }

    /// <summary>Where the rows come from.</summary>
    public required PagedEndpoint<TRow> Endpoint { get; init; }

    /// <summary>Turns a row into events, as for a live one. A row may be passed more than once.</summary>
    public required Action<TRow> Normalize { get; init; }

    /// <summary>What a hole in this history means is missing.</summary>
    public required GapScope Scope { get; init; }

    /// <summary>The history's only instrument, if it has one.</summary>
    public string? Symbol { get; init; }

    /// <summary>An id that the cursor must stay below, because the socket showed that row as unfinished. None by default.</summary>
    public Func<long?> Awaited { get; init; } = () => null;

    /// <summary>The job, for <see cref="VenueReader.PlanCatchUp"/>.</summary>
    public IEnumerable<RestCall> Run()
    {
        if (History is { IsFirstPass: true, Cursor: null })
        {
            var latest = Endpoint.Latest();
            latest.HistoryName = History.Name;
            yield return latest;
            MarkWhereHistoryStands([.. latest.Result.Rows.OrderBy(Endpoint.Id)]);
        }

        var (bound, anchor) = (PagedEndpoint<TRow>.Before(History.Cursor), History.Anchor);
        List<TRow>? firstPage = null;
        var cursorMayMove = true;
        for (var more = true; more;)
        {
            var call = Endpoint.From(bound);
            (call.HistoryName, call.MayBeRefused) = (History.Name, firstPage is null && bound is not null);
            yield return call;
            if (call.IsRefused)
            {
                // Take what the venue still has; the anchor then shows whether that reaches back far enough.
                bound = null;
                continue;
            }

            List<TRow> rows = [.. call.Result.Rows.OrderBy(Endpoint.Id)];
            if (firstPage is null)
            {
                EnsureReachesBack(firstPage = rows, anchor);
            }
            else if (anchor is null && rows.Count > 0 && Endpoint.Id(rows[0]) < bound && Endpoint.Time(firstPage[0]) > Context.StartOf(History.Account))
            {
                ReportGap("the venue gives only its latest page, which may not reach back to the start", firstPage[0], anchor);
            }

            rows.ForEach(Normalize);
            bound = Endpoint.NextBound(call.Result, bound);
            more = bound is not null;
            cursorMayMove = Advance(rows, more, cursorMayMove);
        }

        History.CompletePass();
    }

    private bool IsOld(TRow row, DateTimeOffset moment) =>
        Endpoint.IsAppendOnly || !(Endpoint.Time(row) > moment - Context.HistoryOverlap);

    private void MarkWhereHistoryStands(List<TRow> latest)
    {
        var start = Context.StartOf(History.Account);
        var past = latest.TakeWhile(row => Endpoint.IsFinal(row) && Context.Histories.IsBeforeStart(History.Account, Endpoint.Time(row)) && !(Endpoint.Id(row) >= Awaited())).ToList();
        if ((past.LastOrDefault(row => IsOld(row, start)) ?? past.FirstOrDefault()) is { } newest)
        {
            History.Advance(Endpoint.Id(newest));
        }
    }

    private void EnsureReachesBack(List<TRow> rows, long? anchor)
    {
        if (anchor is null || (rows.Count > 0 && Endpoint.Id(rows[0]) <= anchor))
        {
            return;
        }

        if (rows.Count == 0 && !Context.IsSettled(History.AnchoredAt))
        {
            // The reply may only be lagging.
            Context.RecheckLoss(History.Account);
            return;
        }

        ReportGap("the venue's history does not reach back to the last row we know", rows.FirstOrDefault(), anchor);
    }

    private void ReportGap(string reason, TRow? oldest, long? anchor) => History.EmitOnce(
        new Gap
        {
            Account = History.Account,
            Key = FormattableString.Invariant($"{Context.Venue}:gap:{History.Name}:{anchor}:{(oldest is null ? null : Endpoint.Id(oldest))}"),
            Scope = Scope,
            Symbol = Symbol,
            Reason = $"{History.Name}: {reason}.",
            From = History.ReadUpToTime,
            To = (oldest is null ? null : Endpoint.Time(oldest)) ?? Context.VenueNow,
        },
        (anchor ?? 0) + 1,
        awaited: true);

    /// <summary>Moves the cursor over the rows that cannot change or be joined by others. False once a row has stopped it.</summary>
    private bool Advance(List<TRow> rows, bool more, bool cursorMayMove)
    {
        long? reached = null;
        var awaited = Awaited();
        var groups = rows.GroupBy(Endpoint.Id).ToList();

        // The next page may hold more rows with this page's last id.
        foreach (var group in groups.SkipLast(more && !Endpoint.IsAppendOnly ? 1 : 0).Where(group => !(group.Key <= History.Cursor)))
        {
            cursorMayMove &= !(group.Key >= awaited) && group.All(row => Endpoint.IsFinal(row) && IsOld(row, Context.CatchUpBegan));
            reached = cursorMayMove ? group.Key : reached;
        }

        if (reached is { } position)
        {
            History.Advance(position);
        }

        if (rows.Count > 0)
        {
            History.NoteRead(Endpoint.Id(rows[^1]), Endpoint.Time(rows[^1]));
        }

        return cursorMayMove;
    }
}
