using VenueStreams.Time;

namespace VenueStreams;

/// <summary>What the store of facts knows of one history. All but the committed cursor is under the session's lock.</summary>
internal sealed class HistoryRecord(string name, int number)
{
    /// <summary>The position of a cursor that has not been set.</summary>
    public const long Nowhere = long.MinValue;

    public const string CursorMarks = "cursor/";
    public const string LatestMarks = "latest/";

    // Small ranges make for narrow gaps. Past the first limit they grow, and past the second they span outages too.
    private const int FactsInARange = 5_000;
    private const int ManyRanges = 256;
    private const int MostRanges = 1_024;

    private long _committedCursor = Nowhere;
    private long _droppedUpTo = Nowhere;
    private List<FoldedRange>? _ranges;

    // No range goes beyond it, so a new fact need not look at them.
    private long _highestFolded = Nowhere;

    public string Name => name;

    public EdgeFacts Edges { get; } = new();

    public int Number => number;

    public string CursorMark { get; } = CursorMarks + name;

    public string LatestMark { get; } = LatestMarks + name;

    /// <summary>REST has been read whole up to and including this position.</summary>
    public long Cursor { get; set; } = Nowhere;

    /// <summary>The cursor as far as the application has finished with the events behind it.</summary>
    public long CommittedCursor
    {
        get => Volatile.Read(ref _committedCursor);
        set => Volatile.Write(ref _committedCursor, value);
    }

    /// <summary>The highest position of a fact that has left the memory from behind the cursor.</summary>
    public long ForgottenUpTo { get; set; } = Nowhere;

    /// <summary>The latest time that a fact or a row has carried. One that is later cannot be a repeat.</summary>
    public VenueTime? LatestTime { get; set; }

    /// <summary>In rising order, and without overlap.</summary>
    public IReadOnlyList<FoldedRange> Ranges => _ranges ?? (IReadOnlyList<FoldedRange>)[];

    /// <summary>The final facts that are kept whole, and both ends of each range that REST has yet to account for.</summary>
    public IEnumerable<StoredFact> Outermost => Edges.All.Where(fact => fact.Is(FactTraits.Final)).Concat(
        from range in Ranges
        where range is { IsJudged: false, IsWoundBack: false, Sum: not 0 }
        from position in new[] { range.First, range.Last }
        select new StoredFact { Position = position, Time = range.Latest ?? LatestTime ?? VenueTime.LongAgo });

    public FoldedRange? FindRange(long position) =>
        position <= _highestFolded && IndexAtOrBelow(position) is >= 0 and var index && _ranges![index].Holds(position)
            ? _ranges[index]
            : null;

    public void Insert(FoldedRange range)
    {
        (_ranges ??= []).Insert(IndexAtOrBelow(range.First) + 1, range);
        _highestFolded = Math.Max(_highestFolded, range.Last);
    }

    /// <summary>Covers the positions between two bounds with one range that has no sum.</summary>
    public void WindBackOver(long first, long last)
    {
        foreach (var range in Ranges.Where(range => range.First <= last && range.Last >= first).ToList())
        {
            first = Math.Min(first, range.First);
            last = Math.Max(last, range.Last);
            _ranges!.Remove(range);
        }

        Insert(new() { First = first, Last = last, IsWoundBack = true });
    }

    public void Fold(in StoredFact fact, long factNumber)
    {
        var range = FindRange(fact.Position) ?? Reach(fact);
        range.Sum += fact.Is(FactTraits.Final) ? (ulong)fact.Hash : 0;
        range.FactsFolded++;
        range.NewestFact = factNumber;
        range.Latest = fact.Time > range.Latest ? fact.Time : range.Latest;
        range.HasUnfinished |= fact.Is(FactTraits.Unfinished);
    }

    public void DropCommittedRanges()
    {
        _droppedUpTo = Math.Min(CommittedCursor, Cursor);
        ForgottenUpTo = Math.Max(ForgottenUpTo, Edges.DropUpTo(_droppedUpTo));
        while (_ranges is [var oldest, ..] && oldest.Last <= _droppedUpTo)
        {
            ForgottenUpTo = Math.Max(ForgottenUpTo, oldest.Last);
            _ranges.RemoveAt(0);
        }
    }

    /// <summary>
    /// Makes a range hold the fact. One that spanned two stretches would take in the outage between them, whose rows
    /// REST must still deliver.
    /// </summary>
    private FoldedRange Reach(in StoredFact fact)
    {
        if (_droppedUpTo != Math.Min(CommittedCursor, Cursor))
        {
            DropCommittedRanges();
        }

        var isPassed = fact.Position <= Cursor;
        if (IndexAtOrBelow(fact.Position) is >= 0 and var index && _ranges![index] is var below)
        {
            var hasRoom = below.FactsFolded < FactsInARange || _ranges.Count >= ManyRanges;
            var isAlike = below.Stretch == fact.Stretch && below.IsJudged == isPassed;
            if ((hasRoom && isAlike) || (_ranges.Count >= MostRanges && !below.IsWoundBack))
            {
                below.Last = fact.Position;
                below.IsJudged = isPassed;
                _highestFolded = Math.Max(_highestFolded, below.Last);
                return below;
            }
        }

        var range = new FoldedRange { First = fact.Position, Last = fact.Position, Stretch = fact.Stretch, IsJudged = isPassed };
        range.Earliest = range.Latest = fact.Time == VenueTime.LongAgo ? null : fact.Time;
        Insert(range);
        return range;
    }

    private int IndexAtOrBelow(long position)
    {
        var index = (_ranges?.Count ?? 0) - 1;
        while (index >= 0 && _ranges![index].First > position)
        {
            index--;
        }

        return index;
    }
}
