using System.Runtime.InteropServices;
using VenueStreams.Delivery;
using VenueStreams.Time;

namespace VenueStreams.Adapters;

/// <summary>
/// Named numbers that a reader needs after a restart. A change reaches the checkpoint once the application has finished with
/// the events emitted before it, so emit a gap first and then change the marks that found it.
/// The names are part of the stored format.
/// </summary>
/// <remarks>
/// The engine owns <c>revision</c>, and the names that start with <c>start/</c>, <c>began/</c>, <c>startFrom/</c>,
/// <c>leaving/</c>, <c>dropped/</c>, <c>all/</c>, <c>moves/</c>, <c>movedAfter/</c>, <c>cursor/</c>, <c>anchor/</c>,
/// <c>anchorTime/</c>, <c>cursorTime/</c>, <c>read/</c>, <c>latest/</c>, <c>checked/</c>, <c>complete/</c>, <c>completeFrom/</c>, <c>closing/</c>,
/// <c>era/</c>, <c>eraBase/</c> or <c>eraSince/</c>.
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
    public void Set(string name, decimal value) => Set(name, value, MarkUse.Value);

    /// <summary>
    /// Sets a mark that sums what has been emitted. When the application leaves an event unfinished, plain marks stay where
    /// they were for the rest of the run. This one goes on, without that event's share.
    /// </summary>
    /// <param name="name">The mark.</param>
    /// <param name="sum">Its value.</param>
    /// <param name="shareOfLastEvent">The part of it that rests on the event which has just been emitted.</param>
    public void SetSum(string name, decimal sum, decimal shareOfLastEvent)
    {
        if (shareOfLastEvent != 0)
        {
            _outlet.Add(Note.OfMark(name, shareOfLastEvent, MarkUse.Share));
        }

        Set(name, sum, MarkUse.Sum);
    }

    /// <summary>Removes a mark, if it is set.</summary>
    public void Remove(string name)
    {
        if (_values.Remove(name))
        {
            _outlet.Add(new MarkRemoved(name));
        }
    }

    /// <summary>A mark that holds Unix milliseconds.</summary>
    internal VenueTime? FindTime(string name) => Find(name) is { } time ? VenueTime.FromUnixMilliseconds((long)time) : null;

    internal void SetOrRemove(string name, decimal? value)
    {
        if (value is { } known)
        {
            Set(name, known);
        }
        else
        {
            Remove(name);
        }
    }

    private void Set(string name, decimal value, MarkUse use)
    {
        ref var stored = ref CollectionsMarshal.GetValueRefOrAddDefault(_values, name, out var wasSet);
        if (!wasSet || stored != value)
        {
            stored = value;
            _outlet.Add(Note.OfMark(name, value, use));
        }
    }
}
