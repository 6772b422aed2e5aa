namespace VenueStreams;

/// <summary>The keys that were added last, by their hashes.</summary>
internal sealed class RecentKeys(int capacity)
{
    private readonly FactRing _ring = new();

    public bool Contains(string key) => _ring.Find(StoredFact.HashOf(key)) is not null;

    /// <summary>Those that it was added with.</summary>
    public Figures FiguresOf(string key) => _ring.Find(StoredFact.HashOf(key)) is { } number ? _ring[number].Figures : default;

    /// <summary>False when it is there already.</summary>
    public bool Add(string key, Figures figures = default)
    {
        var hash = StoredFact.HashOf(key);
        if (_ring.Find(hash) is not null)
        {
            return false;
        }

        _ring.Add(new() { Hash = hash, Figures = figures });
        if (_ring.Count > capacity)
        {
            _ring.RemoveOldest();
        }

        return true;
    }
}
