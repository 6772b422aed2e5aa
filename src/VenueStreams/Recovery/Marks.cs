using System.Runtime.InteropServices;
using VenueStreams.Delivery;

namespace VenueStreams.Adapters;

/// <summary>
/// Named numbers that a reader needs after a restart. A change reaches the checkpoint once the application has finished with
/// the events emitted before it, so emit a gap first and then change the marks that found it.
/// The names are part of the stored format.
/// </summary>
/// <remarks>
/// The engine owns <c>revision</c>, and the names that start with <c>start/</c>, <c>began/</c>, <c>startFrom/</c>,
/// <c>leaving/</c>, <c>dropped/</c>, <c>all/</c>, <c>moves/</c>, <c>movedAfter/</c>, <c>cursor/</c>, <c>cursorTime/</c>, <c>read/</c>,
/// <c>latest/</c>, <c>checked/</c>, <c>closing/</c>, <c>era/</c>, <c>eraBase/</c>, <c>eraSince/</c>, <c>firstRow/</c>,
/// <c>firstRowTime/</c>, <c>unreached/</c> or <c>excused/</c>.
/// </remarks>
public sealed class Marks
{
    private readonly Dictionary<string, decimal> _values;
    private readonly Outlet _outlet;

    internal Marks(IReadOnlyDictionary<string, decimal> values, Outlet outlet) => (_values, _outlet) = (new(values), outlet);

    /// <summary>The value, or null when it is not set.</summary>
    public decimal? Find(string name) => _values.TryGetValue(name, out var value) ? value : null;

    /// <summary>The marks whose names start with <paramref name="prefix"/>, which is cut off. It visits every mark.</summary>
    public IReadOnlyList<(string Name, decimal Value)> StartingWith(string prefix) =>
        [.. _values.Where(mark => mark.Key.StartsWith(prefix, StringComparison.Ordinal)).Select(mark => (mark.Key[prefix.Length..], mark.Value))];

    /// <summary>Sets a mark.</summary>
    public void Set(string name, decimal value)
    {
        ref var stored = ref CollectionsMarshal.GetValueRefOrAddDefault(_values, name, out var wasSet);
        if (!wasSet || stored != value)
        {
            stored = value;
            _outlet.Add(Note.OfMark(name, value));
        }
    }

    /// <summary>Removes a mark, if it is set.</summary>
    public void Remove(string name)
    {
        if (_values.Remove(name))
        {
            _outlet.Add(new MarkRemoved(name));
        }
    }
}
