namespace VenueStreams;

/// <summary>The gaps of one session that are still open, oldest first.</summary>
internal sealed class GapTable
{
    /// <summary>Most gaps are for good, and a session may run for years.</summary>
    public const int MostKept = 1_000;

    private readonly Dictionary<string, LinkedListNode<Gap>> _byKey = [];
    private readonly LinkedList<Gap> _watched = [];
    private readonly LinkedList<Gap> _others = [];

    public IEnumerable<Gap> All => _watched.Concat(_others).OrderBy(gap => gap.ReceivedAt);

    public Gap? Find(string key) => _byKey.GetValueOrDefault(key)?.Value;

    /// <summary>Adds a gap that is not there yet. Returns the gap that had to leave to make room, if one had.</summary>
    /// <param name="gap">The gap. It has a key.</param>
    /// <param name="isWatched">True for one that the engine is working to close. Like an unread one, it never has to leave.</param>
    public Gap? Add(Gap gap, bool isWatched = false)
    {
        _byKey.Add(gap.Key!, (isWatched || gap.Kind == GapKind.Unread ? _watched : _others).AddLast(gap));
        return _others.Count > MostKept ? Remove(_others.First!.Value.Key!) : null;
    }

    public Gap? Remove(string key)
    {
        _byKey.Remove(key, out var node);
        node?.List!.Remove(node);
        return node?.Value;
    }
}
