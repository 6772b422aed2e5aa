using System.IO.Hashing;
using System.Text;
using VenueStreams.Adapters;

namespace VenueStreams.Dlt;

/// <summary>
/// Pages a list that goes by time. It reads forward between bounds, and the newest rows first where that shows too little.
/// The venue may ignore bounds and order, or limit a span in silence, so the read must find the anchor, and a long one
/// must reach the latest page.
/// </summary>
internal sealed class TimePager<TRow>(DltLists lists, ListReading reading, ListWindow<TRow> window)
    where TRow : class, new()
{
    private const long Second = DltLists.Second;
    private const long Hour = 3_600 * Second;

    // No venue is taken to cut a span as short as this without saying so.
    private const long ShortSpan = 23 * Hour;
    private const long Week = 168 * Hour;
    private const int RowsOfAWitness = 10;

    private readonly List<ListedRow> _unconfirmed = [];
    private List<TRow>? _lateBeginning;
    private List<TRow>? _latest;
    private bool _isJoined = reading.Anchor is not { IsSettled: true };
    private bool _isCovered;

    /// <summary>Delivers rows, oldest first as far as the venue's order shows. It may get a row twice.</summary>
    public required Action<List<TRow>> Take { get; init; }

    /// <summary>A row's code, if it can no longer change.</summary>
    public required Func<TRow, string?> FinalCodeOf { get; init; }

    /// <summary>Called when all has been delivered, before the read is judged.</summary>
    public Action? Completed { get; init; }

    /// <summary>The newest rows are wanted too, however old they are.</summary>
    public bool WantsLatestPage { get; init; }

    /// <summary>Rows from this time on are wanted again, in Unix milliseconds.</summary>
    public long AlsoFrom { get; init; } = long.MaxValue;

    /// <summary>Given a list's first rows, whether it must once have had earlier ones that are wanted.</summary>
    public Func<List<TRow>, bool>? BetraysEarlierRows { get; init; }

    private long Wanted => Math.Min(reading.Since?.ToUnixTimeMilliseconds() ?? 0, AlsoFrom);

    private long Present => reading.Present.ToUnixTimeMilliseconds();

    public IEnumerable<RestCall> Run()
    {
        foreach (var call in BetraysEarlierRows is not null && reading.Anchor is null ? FindFirstRows() : [])
        {
            yield return call;
        }

        if (_lateBeginning is { } rows && !reading.Break("its first row starts from a balance, so earlier ones are gone", Identify(rows)))
        {
            yield break;
        }

        var from = Math.Min(reading.Anchor?.Time?.ToUnixTimeMilliseconds() ?? Wanted, Wanted) - Second;
        var needsLatestPage = WantsLatestPage || reading.Anchor is null || Present - from > ShortSpan;
        foreach (var call in (needsLatestPage && !lists.HasNoBounds ? ReadLatestPage(from) : []).Concat(ReadForward(from)).Concat(ReadBackward(from)))
        {
            yield return call;
        }

        _unconfirmed.Sort((first, second) => Nullable.Compare(first.Time, second.Time));
        if (!window.WasRefused && (_isJoined || reading.Break("the venue's list no longer has the last row we know", _unconfirmed)))
        {
            Completed?.Invoke();
            reading.Confirm(_unconfirmed);
            reading.Prove();
        }
    }

    /// <summary>Checkpoints store it, so it can never change.</summary>
    private static long IdOf(string code) => (long)(XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(code)) >> 1);

    /// <summary>A list without bounds may show only recent rows, so earlier ones are asked for by time too.</summary>
    private IEnumerable<RestCall> FindFirstRows()
    {
        ListQuery[] queries = [new(NewestFirst: false), new(Start: Wanted), new(End: Wanted + Second, NewestFirst: true)];
        foreach (var query in queries.TakeWhile((_, index) => index == 0 || (_lateBeginning is not null && !lists.HasNoBounds)))
        {
            foreach (var call in window.Read(query, _ => true, mayBeRefused: _lateBeginning is not null))
            {
                yield return call;
            }

            var rows = window.TakeRows();
            var isEarliest = rows.Min(window.TimeOf) < (_lateBeginning?.Min(window.TimeOf) ?? DateTimeOffset.MaxValue);
            if (isEarliest && (window.IsRising || window.HasEnded || query.End is not null))
            {
                _lateBeginning = BetraysEarlierRows!(rows) ? rows : null;
            }
        }
    }

    /// <summary>It is the whole read if it reaches back far enough. Otherwise it shows how far the rest must go.</summary>
    private IEnumerable<RestCall> ReadLatestPage(long from)
    {
        var query = new ListQuery(NewestFirst: true, PageSize: WantsLatestPage || reading.Anchor is null ? null : RowsOfAWitness);
        foreach (var call in window.Read(query, _ => true))
        {
            yield return call;
        }

        var rows = window.TakeRows();
        var isLatest = window.IsFalling || window.HasEnded;
        var holdsAnchor = Identify(rows).Exists(row => row.Id == reading.Anchor?.Id);
        _latest = isLatest ? rows : [];

        // A list without bounds may show only recent rows, so its end proves a short span alone.
        _isCovered = isLatest && (window.Earliest < from || (window.HasEnded && (holdsAnchor || Present - from <= ShortSpan)));
        Deliver(_isCovered ? rows : [], areInOrder: false);
    }

    private IEnumerable<RestCall> ReadForward(long position)
    {
        var isWholeListKnown = window.HasEnded && _latest is not null;
        var goal = _latest?.Min(window.TimeOf)?.ToUnixTimeMilliseconds();
        var span = long.MaxValue / 2;
        var trustedSpan = ShortSpan;
        long? reached = null;
        while (!_isCovered && !window.WasRefused && !lists.HasNoBounds && !(WantsLatestPage && _latest is [] && !isWholeListKnown))
        {
            var length = Math.Min(span, Present - position);
            var end = position + span < Present ? position + span : (long?)null;
            foreach (var call in window.Read(new(position, end), IsEnough, mayBeRefused: _latest is not null && length > Hour))
            {
                yield return call;
            }

            Deliver(window.TakeRows(), areInOrder: false);
            reached = window.Latest > reached ? window.Latest : reached ?? window.Latest;
            if (window.WasTooLong)
            {
                // A venue that refuses a span cuts none in silence.
                span = trustedSpan = length / 2;
            }
            else if (!window.HasEnded || reached >= goal)
            {
                _isCovered = true;
                Deliver(window.HasEnded ? _latest ?? [] : [], areInOrder: false);
            }
            else if (length <= trustedSpan && end is { } next && !reading.IsPast(DateTimeOffset.FromUnixTimeMilliseconds(next)))
            {
                position = Math.Max(next, Wanted) - Second;
            }
            else if (length <= trustedSpan)
            {
                // With no row at all, the bounds may be taken in another unit. An anchor would show that.
                _isCovered = _latest is null || (reached is null ? isWholeListKnown && goal is null : end is not null || goal is null);
                yield break;
            }
            else if (reached is null)
            {
                // Most lists that show nothing are empty, and a request for each day would be too many.
                span = trustedSpan = Week;
            }
            else
            {
                trustedSpan = Math.Max(trustedSpan, reached.Value - position);
                var further = Math.Max(reached.Value, Wanted) - Second;
                span = further > position ? span : trustedSpan;
                position = Math.Max(further, position);
            }
        }

        bool IsEnough(long? earliestOfPage)
        {
            if (window.IsRising || window.IsFull)
            {
                Deliver(window.TakeRows(), window.IsRising);
            }

            return window.IsRising && earliestOfPage is { } time && reading.IsPast(DateTimeOffset.FromUnixTimeMilliseconds(time));
        }
    }

    private IEnumerable<RestCall> ReadBackward(long from)
    {
        if (window.WasRefused || (_isCovered && (_isJoined || window.Asked.NewestFirst == true)))
        {
            yield break;
        }

        foreach (var call in window.Read(new(NewestFirst: true), IsEnough))
        {
            yield return call;
        }

        Deliver(window.TakeRows(), areInOrder: false);

        bool IsEnough(long? earliestOfPage)
        {
            if (window.IsRising || window.IsFull)
            {
                Deliver(window.TakeRows(), window.IsRising);
            }

            return window.IsFalling && earliestOfPage < from;
        }
    }

    /// <summary>Rows that come oldest first are confirmed at once, so that a long read need not start over.</summary>
    private void Deliver(List<TRow> rows, bool areInOrder)
    {
        Take(rows);
        var listed = Identify(rows);
        _unconfirmed.AddRange(listed);
        _isJoined |= listed.Exists(row => row.Id == reading.Anchor?.Id);
        if (areInOrder && _isJoined)
        {
            reading.Confirm(_unconfirmed);
            _unconfirmed.Clear();
        }
    }

    private List<ListedRow> Identify(List<TRow> rows) =>
    [
        .. from row in rows
           let code = FinalCodeOf(row)
           where code is not null && window.TimeOf(row) is not null
           select new ListedRow(IdOf(code), window.TimeOf(row)),
    ];
}
