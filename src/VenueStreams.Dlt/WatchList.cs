using VenueStreams.Adapters;

namespace VenueStreams.Dlt;

/// <summary>Ledger entries to come back to, each with its time in Unix milliseconds. The list is kept in the checkpoint.</summary>
internal sealed class WatchList(Marks marks, string prefix)
{
    private readonly SortedDictionary<string, Watched> _entries = new(StringComparer.Ordinal);

    public int Count => _entries.Count;

    public IReadOnlyList<Watched> Entries => [.. _entries.Values];

    public bool Contains(string code) => _entries.ContainsKey(code);

    public void Add(Watched entry)
    {
        Restore(entry);
        marks.Set(prefix + entry.Code, entry.Time);
    }

    public void Restore(Watched entry) => _entries[entry.Code] = entry;

    public void Remove(string code)
    {
        if (_entries.Remove(code))
        {
            marks.Remove(prefix + code);
        }
    }
}

/// <summary><paramref name="Since"/> is when the watch began, and is not kept across restarts.</summary>
internal readonly record struct Watched(string Code, long Time, DateTimeOffset Since)
{
    public static DateTimeOffset? OldestOf(IEnumerable<Watched> entries) =>
        entries.Min(entry => (long?)entry.Time) is { } time ? DateTimeOffset.FromUnixTimeMilliseconds(time) : null;
}
