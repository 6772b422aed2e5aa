namespace VenueStreams.Testing;

/// <summary>Faults ordered in advance, each for the next few frames or requests that match it.</summary>
internal sealed class FaultQueue<TFault>
    where TFault : struct
{
    private readonly List<Entry> _entries = [];

    public bool IsEmpty => _entries.Count == 0;

    public void Add(TFault fault, int count, string? containing, int skip)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        ArgumentOutOfRangeException.ThrowIfNegative(skip);
        if (count > 0)
        {
            _entries.Add(new Entry(fault, count, containing ?? "", skip));
        }
    }

    public TFault? Take(string subject)
    {
        for (var index = 0; index < _entries.Count; index++)
        {
            var entry = _entries[index];
            if (!subject.Contains(entry.Containing, StringComparison.Ordinal))
            {
                continue;
            }

            if (entry.Skip > 0)
            {
                _entries[index] = entry with { Skip = entry.Skip - 1 };
                continue;
            }

            _entries[index] = entry with { Count = entry.Count - 1 };
            _entries.RemoveAll(spent => spent.Count == 0);
            return entry.Fault;
        }

        return null;
    }

    public void Clear() => _entries.Clear();

    private readonly record struct Entry(TFault Fault, int Count, string Containing, int Skip);
}
