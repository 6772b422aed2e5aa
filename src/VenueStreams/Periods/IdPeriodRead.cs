namespace VenueStreams.Adapters;

/// <summary>
/// Reads a period from a history with rising ids, which cannot be asked by time. It finds the period's start by
/// halving the range of ids, and pages forward from there. The latest page is read first, as a witness: paging that
/// does not reach it is not as we assume, and a gap says what lies between. A row's time may be wrong, so no single
/// one decides where the period begins or ends.
/// </summary>
internal sealed class IdPeriodRead<TRow>(PeriodRead read, PagedEndpoint<TRow> endpoint, Action<TRow> take)
    where TRow : class
{
    private List<TRow> _latest = [];
    private long? _bound;
    private RestCall<HistoryPage<TRow>>? _page;
    private TRow? _lastTaken;
    private bool _hasPassedPeriod;

    public IEnumerable<RestCall> Run()
    {
        var latest = endpoint.Latest();
        yield return latest;
        _latest = RowsOf(latest);
        foreach (var call in FindStart().Concat(PageForward()))
        {
            yield return call;
        }

        if (!_hasPassedPeriod && _latest is [.., var newest] && !HasTaken(newest))
        {
            TakeLatest();
        }
    }

    /// <summary>Leaves the first page that the period needs in <see cref="_page"/>.</summary>
    private IEnumerable<RestCall> FindStart()
    {
        if (LastBefore(_latest) is not null)
        {
            _bound = PagedEndpoint<TRow>.Before(endpoint.Id(_latest[0]));
            yield break;
        }

        yield return _page = endpoint.From(null);
        if (RowsOf(_page) is not [.., var last] || !RowsOf(_page).TrueForAll(IsBefore) || _latest.Count == 0)
        {
            yield break;
        }

        // The row at the low id is before the period, and no row from the high one on is.
        var low = endpoint.Id(last);
        var high = endpoint.Id(_latest[0]);
        while (high - low > 1)
        {
            var middle = low + ((high - low) / 2);
            var probe = endpoint.From(middle);
            probe.IsProbe = true;
            yield return probe;
            var rows = RowsOf(probe);
            var before = LastBefore(rows) is { } row && endpoint.Id(row) > low ? row : null;
            high = before is null ? middle : high;
            low = before is null ? low : endpoint.Id(before);
            if (before is not null && before != rows[^1])
            {
                break;
            }
        }

        _page = null;
        _bound = PagedEndpoint<TRow>.Before(low);
    }

    private IEnumerable<RestCall> PageForward()
    {
        TRow? first = null;
        var pages = 0;
        var includesBound = false;

        // Only a second page shows whether the venue heeds the bound, and so whether the first was the oldest.
        do
        {
            if (_page is null)
            {
                yield return _page = endpoint.From(_bound);
            }

            var rows = RowsOf(_page);
            var ignoresBound = rows is [var lowest, ..] && endpoint.Id(lowest) < _bound;
            if (ignoresBound && first is not null && !IsBefore(first))
            {
                read.ReportGap("the venue gives only its latest page", from: null, endpoint.Time(first));
            }

            if (endpoint.Skips(_lastTaken, _bound, rows, includesBound))
            {
                var from = endpoint.Time(_lastTaken!) - read.Overlap;
                read.ReportGap("the venue's history was cut while it was read", from, endpoint.Time(rows[0]) + read.Overlap);
            }

            includesBound |= endpoint.IncludesBound(_bound, rows);
            first ??= rows.FirstOrDefault();
            Take(rows);
            _bound = endpoint.NextBound(_page.Result, _bound);
            _page = null;
        }
        while (_bound is not null && (++pages == 1 || !_hasPassedPeriod));
    }

    private void Take(List<TRow> rows)
    {
        // Two rows may share an id, and a page may have ended between them.
        rows.FindAll(row => _lastTaken is null || endpoint.Id(row) >= endpoint.Id(_lastTaken)).ForEach(take);
        _lastTaken = rows is [.., var last] && !HasTaken(last) ? last : _lastTaken;
        if (rows.Min(endpoint.Time) is { } earliest)
        {
            read.ReadUpTo(earliest);
            _hasPassedPeriod = rows.Count > 1 && read.IsPast(earliest);
        }
    }

    private void TakeLatest()
    {
        if (!HasTaken(_latest[0]) && LastBefore(_latest) is null)
        {
            var from = _lastTaken is null ? null : endpoint.Time(_lastTaken) - read.Overlap;
            var to = endpoint.Time(_latest[0]);
            read.ReportGap("the venue does not page forward as far as its latest page", from, to);
        }

        Take(_latest);
    }

    private bool HasTaken(TRow row) => _lastTaken is not null && endpoint.Id(row) <= endpoint.Id(_lastTaken);

    /// <summary>The last of the rows before the period with which a page begins, if they are two or more, or all.</summary>
    private TRow? LastBefore(List<TRow> rows) =>
        rows.TakeWhile(IsBefore).Count() is var count and > 0 && (count > 1 || rows.Count == 1) ? rows[count - 1] : null;

    /// <summary>So early that no row with a lower id can be in the period.</summary>
    private bool IsBefore(TRow row) => endpoint.Time(row) < read.Since - read.Overlap;

    private List<TRow> RowsOf(RestCall<HistoryPage<TRow>> call) => [.. call.Result.Rows.OrderBy(endpoint.Id)];
}
