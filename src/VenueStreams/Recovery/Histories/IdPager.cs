using VenueStreams.Adapters;

namespace VenueStreams.Recovery;

/// <summary>
/// Pages a list with rising ids. A page is delivered only when it holds the last row of the one before. The end is a page
/// with nothing new, and then either the venue's word or its latest page having nothing more.
/// </summary>
internal sealed class IdPager<TRow>(PagedEndpoint<TRow> endpoint, ListReading reading, Action<TRow> take, Func<TRow, bool> isSettled)
    where TRow : class
{
    // A start is most often near the present, so the search for it leaves the latest page in growing steps.
    private const int StepGrowth = 8;
    private const int SmallestFullPage = 3;

    private readonly Page _oldest = new(endpoint.From(null));
    private readonly Page _latest = new(endpoint.Latest());
    private Page? _page;
    private ListedRow? _last = reading.Anchor;

    public IEnumerable<RestCall> Run()
    {
        foreach (var call in _last is { } anchor ? Turn(From(anchor.Id - 1)) : FindStart())
        {
            yield return call;
        }

        while (_page is { } page)
        {
            foreach (var call in Follow(page))
            {
                yield return call;
            }
        }
    }

    private static IEnumerable<RestCall> Probe(Page page)
    {
        page.Call.IsProbe = true;
        return page.Ask();
    }

    /// <summary>Takes a page or finds out why not, and leaves the next in <see cref="_page"/>.</summary>
    private IEnumerable<RestCall> Follow(Page page)
    {
        _page = null;
        var isJoined = Joins(page);
        var hasNews = isJoined && HasNews(page);
        if (isJoined)
        {
            Take(page);
        }

        var rows = RowsOf(page);
        var isEnd = page != _latest && page.HasMore == false && !hasNews;
        if (isJoined && (isEnd || (rows.Count > 1 && reading.IsPast(rows.Min(row => row.Time)))))
        {
            reading.Prove();
            return [];
        }

        return hasNews ? Turn(From(_last!.Value.Id - 1)) : CompareWithLatest(page, isJoined);
    }

    /// <summary>Paging forward has stopped.</summary>
    private IEnumerable<RestCall> CompareWithLatest(Page page, bool isJoined)
    {
        foreach (var call in Probe(_latest))
        {
            yield return call;
        }

        if (isJoined && !HasNews(_latest))
        {
            reading.Prove();
        }
        else if (_last is not null && Joins(_latest))
        {
            Take(_latest);
            reading.Prove();
        }
        else
        {
            // Rows that share an id can fill a small page, and then only a bound at the last id gets further.
            var mayBeFull = isJoined && page.Bound < _last?.Id;
            foreach (var call in mayBeFull ? Turn(From(_last!.Value.Id)) : Break(page))
            {
                yield return call;
            }
        }
    }

    private IEnumerable<RestCall> Break(Page page)
    {
        foreach (var call in Probe(_oldest).Concat(Probe(_latest)))
        {
            yield return call;
        }

        Page[] pages = [page, _oldest, _latest];
        List<ListedRow> reachable = [.. pages.SelectMany(RowsOf).OrderBy(row => row.Id)];
        var after = _last?.Id;
        if (reading.Break("the venue's pages do not reach back to the last row we know", reachable))
        {
            after = reading.HasNewIds ? null : after;
            _last = null;
            _page = pages.Where(each => RowsOf(each).Exists(IsNew)).MinBy(each => RowsOf(each).Find(IsNew).Id) ?? _latest;
        }

        bool IsNew(ListedRow row) => !(row.Id <= after);
    }

    private IEnumerable<RestCall> FindStart()
    {
        foreach (var call in reading.Since is null ? [] : Turn(_latest))
        {
            yield return call;
        }

        foreach (var call in BeginsBefore(_page) ? [] : Turn(_oldest).Concat(Search()).Concat(CheckBeginning()))
        {
            yield return call;
        }

        if (_page is not { } first)
        {
            yield break;
        }

        // Ids need not rise with time, so the row we know may only lie on a later page.
        var around = From((reading.HighestKnown ?? 0) - 1);
        foreach (var call in reading.ShowsNewIds(RowsOf(first)) ? Probe(around) : [])
        {
            yield return call;
        }

        if (reading.ShowsNewIds([.. RowsOf(first), .. RowsOf(around)]))
        {
            _page = null;
            foreach (var call in Break(first))
            {
                yield return call;
            }
        }
        else
        {
            reading.Begin(RowsOf(first), BeginsBefore(first) ? RowsOf(first).TakeWhile(IsBefore).Count() : 0);
        }
    }

    /// <summary>Narrows the ids between the oldest page and the latest down to the last page that begins before what is wanted.</summary>
    private IEnumerable<RestCall> Search()
    {
        if (RowsOf(_latest) is not [var first, .., var newest])
        {
            yield break;
        }

        var high = first.Id;
        var step = newest.Id - first.Id + 1;
        while (RowsOf(_page!) is [.., var low] rows && rows.TrueForAll(IsBefore) && high - low.Id > 1)
        {
            var half = (high - low.Id) / 2;
            var probe = From(high - Math.Min(half, step));
            step = step > half / StepGrowth ? half : step * StepGrowth;
            foreach (var call in Probe(probe))
            {
                yield return call;
            }

            var isFurther = BeginsBefore(probe) && RowsOf(probe)[^1].Id > low.Id;
            _page = isFurther ? probe : _page;
            high = isFurther ? high : probe.Bound;
        }
    }

    /// <summary>A first page that begins too late is the list's beginning only if the venue heeds a bound, and has no lower row.</summary>
    private IEnumerable<RestCall> CheckBeginning()
    {
        var rows = RowsOf(_oldest);
        if (rows.Count < SmallestFullPage || _oldest.HasMore == false || rows[0].Time < reading.Since)
        {
            yield break;
        }

        // A venue may take a bound of zero for none.
        Page[] probes = [From(rows[^1].Id), From(1)];
        foreach (var call in probes.SelectMany(Probe))
        {
            yield return call;
        }

        if (!RowsOf(probes[0]).Exists(row => row.Id < rows[^1].Id))
        {
            _page = RowsOf(probes[1]).Exists(row => row.Id < rows[0].Id) ? probes[1] : _oldest;
        }
        else if (!reading.Break("the venue gives only its latest page", rows))
        {
            _page = null;
        }
    }

    private void Take(Page page)
    {
        page.Rows.OrderBy(endpoint.Id).ToList().ForEach(take);
        var rows = RowsOf(page);
        reading.Confirm(rows);
        _last = HasNews(page) ? rows[^1] : _last;
    }

    /// <summary>The same row may have whole seconds in one reply and not in another.</summary>
    private bool Joins(Page page) => _last is not { } last
        || RowsOf(page).Exists(row => row.Id == last.Id && !(row.Time > last.Time + History.Rounding));

    private bool HasNews(Page page) => RowsOf(page).Exists(row => !(row.Id <= _last?.Id));

    /// <summary>A row's time may be wrong, so no single one decides, unless it is the only one.</summary>
    private bool BeginsBefore(Page? page) => page is not null && RowsOf(page) is [_, ..] rows && rows.Take(2).All(IsBefore);

    private bool IsBefore(ListedRow row) => row.IsSettled && row.Time < reading.Since;

    private List<ListedRow> RowsOf(Page page) =>
        [.. page.Rows.Select(row => new ListedRow(endpoint.Id(row), endpoint.Time(row), isSettled(row))).OrderBy(row => row.Id)];

    private IEnumerable<RestCall> Turn(Page page)
    {
        _page = page;
        return page.Ask();
    }

    /// <summary>A venue may refuse a bound that it no longer reaches. The page is then empty, and joins nothing.</summary>
    private Page From(long bound)
    {
        var call = endpoint.From(bound < 0 ? null : bound);
        call.MayBeRefused = true;
        return new(call) { Bound = bound };
    }

    private sealed class Page(RestCall<HistoryPage<TRow>> call)
    {
        public RestCall Call => call;

        public long Bound { get; init; } = -1;

        public IReadOnlyList<TRow> Rows => call.HasResult ? call.Result.Rows : [];

        public bool? HasMore => call.HasResult ? call.Result.HasMore : null;

        public IEnumerable<RestCall> Ask() => call.HasResult || call.IsRefused ? [] : [call];
    }
}
