namespace VenueStreams;

/// <summary>The facts that were added last, by the hash of a name that several may share.</summary>
internal sealed class RecentFacts(int capacity)
{
    private readonly Dictionary<UInt128, FactIdentity[]> _byName = [];
    private readonly Queue<UInt128> _arrivals = [];

    /// <summary>The facts of this name, oldest first.</summary>
    public FactIdentity[] Named(string name) => _byName.GetValueOrDefault(StoredFact.HashOf(name), []);

    /// <summary>False when it repeats one that is there.</summary>
    public bool Add(string name, in FactIdentity fact)
    {
        var hash = StoredFact.HashOf(name);
        var namesakes = _byName.GetValueOrDefault(hash, []);
        foreach (var known in namesakes)
        {
            if (fact.Repeats(known))
            {
                return false;
            }
        }

        _byName[hash] = [.. namesakes, fact];
        _arrivals.Enqueue(hash);
        if (_arrivals.Count > capacity)
        {
            RemoveOldest();
        }

        return true;
    }

    private void RemoveOldest()
    {
        var hash = _arrivals.Dequeue();
        if (_byName.Remove(hash, out var namesakes) && namesakes.Length > 1)
        {
            _byName[hash] = namesakes[1..];
        }
    }
}
