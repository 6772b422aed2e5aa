using VenueStreams.Adapters;

namespace VenueStreams.Dlt;

/// <summary>
/// Makes one query of a list after another, and says what the last has shown. The venue may ignore the order that it is
/// asked for, so that is judged from the rows.
/// </summary>
internal sealed class ListWindow<TRow>(Func<ListQuery, IEnumerable<RestCall<RecordsPage<TRow>>>> list, Func<TRow, DateTimeOffset?> timeOf)
    where TRow : class, new()
{
    // Newest-first pages wait for the older ones, but order is only a courtesy.
    private const int MostRowsWaiting = 10_000;

    private List<TRow> _rows = [];
    private bool _hasRisen;
    private bool _hasFallen;

    public Func<TRow, DateTimeOffset?> TimeOf => timeOf;

    public ListQuery Asked { get; private set; }

    /// <summary>The venue has no such list.</summary>
    public bool WasRefused { get; private set; }

    /// <summary>The venue refused a span that it was allowed to.</summary>
    public bool WasTooLong { get; private set; }

    /// <summary>The venue has no further page.</summary>
    public bool HasEnded { get; private set; }

    public bool IsRising => _hasRisen && !_hasFallen;

    public bool IsFalling => _hasFallen && !_hasRisen;

    public bool IsFull => _rows.Count >= MostRowsWaiting;

    /// <summary>In Unix milliseconds, as is <see cref="Latest"/>.</summary>
    public long? Earliest { get; private set; }

    public long? Latest { get; private set; }

    /// <param name="query">What to ask.</param>
    /// <param name="isEnough">Is given the earliest time on each page that another would follow.</param>
    /// <param name="mayBeRefused">A refusal of the first page sets <see cref="WasTooLong"/>.</param>
    public IEnumerable<RestCall> Read(ListQuery query, Func<long?, bool> isEnough, bool mayBeRefused = false)
    {
        Asked = query;
        _hasRisen = _hasFallen = HasEnded = false;
        Earliest = Latest = null;
        foreach (var call in list(query))
        {
            call.MayBeRefused = mayBeRefused && Latest is null;
            yield return call;
            WasTooLong = call.IsRefused && call.MayBeRefused;
            WasRefused = call.IsRefused && !WasTooLong;
            if (call.IsRefused || call.Result.IsMisasked)
            {
                continue;
            }

            _rows.AddRange(call.Result.Records);
            List<long> times = [.. call.Result.Records.Select(timeOf).OfType<DateTimeOffset>().Select(time => time.ToUnixTimeMilliseconds())];
            Note(times);
            if (!call.Result.IsWhole && isEnough(times.Count > 0 ? times.Min() : null))
            {
                yield break;
            }
        }

        HasEnded = !WasRefused && !WasTooLong;
    }

    /// <summary>The rows that have come since the last call, oldest first where their order shows.</summary>
    public List<TRow> TakeRows()
    {
        var rows = _rows;
        _rows = [];
        if (rows.Count > 1 && timeOf(rows[0]) > timeOf(rows[^1]))
        {
            rows.Reverse();
        }

        return rows;
    }

    /// <summary>Numbered pages overlap as rows are added, so a page is held against the first row of all, not the one before it.</summary>
    private void Note(List<long> times)
    {
        if (times.Count == 0)
        {
            return;
        }

        var first = (_hasFallen ? Latest : Earliest) ?? times[0];
        var steps = times.Prepend(first).Zip(times, (earlier, later) => later.CompareTo(earlier)).ToList();
        _hasRisen |= steps.Contains(1);
        _hasFallen |= steps.Contains(-1);
        Earliest = Math.Min(Earliest ?? long.MaxValue, times.Min());
        Latest = Math.Max(Latest ?? long.MinValue, times.Max());
    }
}
