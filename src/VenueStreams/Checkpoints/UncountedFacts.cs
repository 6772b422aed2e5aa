namespace VenueStreams;

/// <summary>
/// Facts that the application finished after an event that it did not. The marks had stopped by then, so a later run must
/// not emit these again, and yet has to count them. Callers hold the session's lock.
/// </summary>
internal sealed class UncountedFacts
{
    private readonly Dictionary<UInt128, (DeliveredFact Fact, HistoryRecord History, long Cursor)> _facts = [];
    private readonly HashSet<UInt128> _counted = [];

    public bool Contains(UInt128 hash) => _facts.Count > 0 && _facts.ContainsKey(hash);

    /// <summary>True only once in a run, though the fact may leave the ring and be read again.</summary>
    public bool TryCount(UInt128 hash) => _counted.Add(hash);

    public void Add(DeliveredFact fact, HistoryRecord history) =>
        _facts[fact.Hash] = (fact with { IsAheadOfMarks = true }, history, history.CommittedCursor);

    /// <summary>Adds those that a checkpoint lacks. One that the marks have moved past since is dropped.</summary>
    public void AddTo(List<DeliveredFact> stored)
    {
        var known = _facts.Count == 0 ? [] : stored.Select(fact => fact.Hash).ToHashSet();
        foreach (var (fact, history, cursor) in _facts.Values.ToList())
        {
            if (history.CommittedCursor > cursor && history.CommittedCursor >= fact.Position)
            {
                _facts.Remove(fact.Hash);
                _counted.Remove(fact.Hash);
            }
            else if (!known.Contains(fact.Hash))
            {
                stored.Add(fact);
            }
        }
    }
}
