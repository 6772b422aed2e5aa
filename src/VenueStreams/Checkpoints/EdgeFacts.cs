namespace VenueStreams;

/// <summary>
/// The facts of one history that are kept whole instead of being folded: those at the first and the last position of
/// a stretch. Many rows can share a position, such as a second, and at an edge some of them are still to be delivered.
/// </summary>
internal sealed class EdgeFacts
{
    // Past this, the edge is folded like the rest, which may cost a gap.
    private const int MostKept = 20_000;

    private Stretch _pushed = new(-1, HistoryRecord.Nowhere);
    private Stretch _listed = new(-1, HistoryRecord.Nowhere);
    private List<long>? _positions;
    private long _highestPosition = HistoryRecord.Nowhere;
    private Dictionary<UInt128, StoredFact>? _kept;
    private long _lowestKept = long.MaxValue;

    // One bit of each hash that has been kept. It spares nearly every new fact a cache miss on the table.
    private ulong _keptBits;

    public IEnumerable<StoredFact> All => _kept?.Values ?? Enumerable.Empty<StoredFact>();

    public bool Holds(UInt128 hash) => Find(hash) is not null;

    public StoredFact? Find(UInt128 hash) =>
        (_keptBits & BitOf(hash)) != 0 && _kept!.TryGetValue(hash, out var fact) ? fact : null;

    /// <summary>Call it for each fact that is delivered. The socket's stretches have odd numbers.</summary>
    public void Note(int stretch, long position)
    {
        ref var latest = ref stretch % 2 == 1 ? ref _pushed : ref _listed;
        if (latest.Number != stretch)
        {
            (_positions ??= []).AddRange([latest.Last, position]);
            _highestPosition = Math.Max(_highestPosition, Math.Max(latest.Last, position));
            latest = new(stretch, position);
        }
        else if (position > latest.Last)
        {
            latest = new(stretch, position);
        }
    }

    /// <summary>Returns false for a fact that is to be folded.</summary>
    public bool TryKeep(in StoredFact fact)
    {
        var isAtEdge = fact.Position == _pushed.Last || fact.Position == _listed.Last
            || (fact.Position <= _highestPosition && _positions?.Contains(fact.Position) == true);
        if (!isAtEdge || fact.Is(FactTraits.ReadBack) || _kept?.Count >= MostKept)
        {
            return false;
        }

        (_kept ??= [])[fact.Hash] = fact;
        _keptBits |= BitOf(fact.Hash);
        _lowestKept = Math.Min(_lowestKept, fact.Position);
        return true;
    }

    /// <summary>Forgets what a cursor has passed, and returns the highest position among it.</summary>
    public long DropUpTo(long cursor)
    {
        for (var index = (_positions?.Count ?? 0) - 1; index >= 0; index--)
        {
            if (_positions![index] <= cursor)
            {
                _positions.RemoveAt(index);
            }
        }

        return _lowestKept > cursor ? HistoryRecord.Nowhere : DropKept(cursor);
    }

    private static ulong BitOf(UInt128 hash) => 1UL << (int)(hash & 63);

    private long DropKept(long cursor)
    {
        var passed = All.Where(fact => fact.Position <= cursor).ToList();
        passed.ForEach(fact => _kept!.Remove(fact.Hash));
        _lowestKept = All.Select(fact => fact.Position).DefaultIfEmpty(long.MaxValue).Min();
        _keptBits = All.Aggregate(0UL, (bits, fact) => bits | BitOf(fact.Hash));
        _kept = _kept!.Count == 0 ? null : _kept;
        return passed.Max(fact => fact.Position);
    }

    private readonly record struct Stretch(int Number, long Last);
}
