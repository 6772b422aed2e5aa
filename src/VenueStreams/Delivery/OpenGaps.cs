namespace VenueStreams.Delivery;

/// <summary>
/// Keeps the open gaps in the state and in the checkpoint. A gap that the engine works to close has an owner, by which a
/// later run finds it again, and is stored under that and its key. Any other is stored under its key.
/// </summary>
internal sealed class OpenGaps
{
    private const string Unowned = "gap/";

    private readonly GapTable _table;
    private readonly Outlet _outlet;
    private readonly Dictionary<string, List<Gap>> _byOwner = [];
    private readonly Dictionary<string, (string? Owner, string Name)> _names = [];
    private readonly List<Gap> _inDoubt = [];

    public OpenGaps(SessionCheckpoint start, GapTable table, Outlet outlet)
    {
        _table = table;
        _outlet = outlet;
        foreach (var item in start.Open.OrderBy(item => item.Event.ReceivedAt))
        {
            if (item.Event is not Gap { Key: { } key } gap)
            {
                continue;
            }

            var isInDoubt = item.Name.StartsWith(GapInDoubt.Prefix, StringComparison.Ordinal);
            var name = isInDoubt ? item.Name[GapInDoubt.Prefix.Length..] : item.Name;
            _inDoubt.AddRange(isInDoubt ? [gap] : []);
            if (!IsOpen(key))
            {
                Keep(gap, OwnerOf(name, key), name);
            }
        }
    }

    public IEnumerable<(string Owner, Gap Gap)> Owned => _byOwner.SelectMany(owner => owner.Value.Select(gap => (owner.Key, gap)));

    public bool IsOpen(string key) => _table.Find(key) is not null;

    public IReadOnlyList<Gap> OwnedBy(string owner) => _byOwner.GetValueOrDefault(owner) ?? (IReadOnlyList<Gap>)[];

    /// <summary>The gaps that the application may lack, or have seen closed, since the last run was killed as it got them.</summary>
    public List<Gap> TakeThoseInDoubt()
    {
        var gaps = _inDoubt.FindAll(gap => IsOpen(gap.Key!));
        _inDoubt.Clear();
        return gaps;
    }

    /// <summary>From the event before this on, a later run emits the gap if this one does not get to.</summary>
    public void Promise(Gap gap) => _outlet.Add(new GapInDoubt(Unowned + gap.Key, gap));

    /// <summary>Queues a gap. One that is open keeps its owner.</summary>
    public void Open(Gap gap, string? owner)
    {
        var isNew = !_names.TryGetValue(gap.Key!, out var stored);
        var name = isNew ? owner is null ? Unowned + gap.Key : $"{owner}#{gap.Key}" : stored.Name;
        _outlet.Add(gap);
        _outlet.Add(new GapChanged(name, gap, IsOpen: true));
        if (isNew)
        {
            Keep(gap, owner, name);
        }
    }

    public void Close(GapClosed closed)
    {
        _outlet.Add(closed);
        if (_table.Remove(closed.GapKey) is { } gap)
        {
            Forget(gap);
        }
    }

    /// <summary>Release 1.1 stored a gap under its owner alone, and that of a frozen history under its key.</summary>
    private static string? OwnerOf(string name, string key) => name.StartsWith(Unowned, StringComparison.Ordinal)
        ? key.Split([":gap:", ":unreached:"], StringSplitOptions.None) is [_, var history, _] ? $"unread/{history}" : null
        : name.Replace($"#{key}", "", StringComparison.Ordinal);

    private void Keep(Gap gap, string? owner, string name)
    {
        _names[gap.Key!] = (owner, name);
        if (owner is not null)
        {
            _byOwner[owner] = [.. OwnedBy(owner), gap];
        }

        if (_table.Add(gap, isWatched: owner is not null) is { } oldest)
        {
            Forget(oldest);
        }
    }

    private void Forget(Gap gap)
    {
        if (!_names.Remove(gap.Key!, out var stored))
        {
            return;
        }

        if (stored.Owner is { } owner && _byOwner[owner].Remove(gap) && _byOwner[owner].Count == 0)
        {
            _byOwner.Remove(owner);
        }

        _outlet.Add(new GapChanged(stored.Name, gap, IsOpen: false));
    }
}
