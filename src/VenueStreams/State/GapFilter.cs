namespace VenueStreams;

/// <summary>Lets through those gaps and closings of several clients that change whether a gap is open.</summary>
/// <remarks>
/// An unread gap says that a client is failing now, so the last word on it counts, whatever the clocks say. Any other
/// gap with no end opens again only when it was received after its closing. A period that was delivered stays so.
/// </remarks>
internal sealed class GapFilter(int capacity)
{
    private readonly Dictionary<string, Turn> _turns = [];
    private readonly Queue<string> _keys = [];

    public bool Opens(Gap gap)
    {
        var isUnread = gap.Kind == GapKind.Unread;
        if (!_turns.TryGetValue(gap.Key!, out var last))
        {
            return Take(gap.Key!, new(IsOpen: true, At: null));
        }

        var isFailingAnew = isUnread || (gap.To is null && gap.ReceivedAt > last.At);
        return !last.IsOpen && isFailingAnew && Take(gap.Key!, new(IsOpen: true, isUnread ? null : gap.ReceivedAt));
    }

    /// <summary>The closing of an unknown gap passes: the gap may be from before these events began.</summary>
    public bool Closes(GapClosed closed)
    {
        var isLate = _turns.TryGetValue(closed.GapKey, out var last) && (!last.IsOpen || closed.ReceivedAt < last.At);
        return !isLate && Take(closed.GapKey, new(IsOpen: false, closed.ReceivedAt));
    }

    private bool Take(string key, Turn turn)
    {
        if (!_turns.ContainsKey(key))
        {
            _keys.Enqueue(key);
        }

        _turns[key] = turn;
        if (_keys.Count > capacity)
        {
            _turns.Remove(_keys.Dequeue());
        }

        return true;
    }

    /// <summary>A gap's last change. It has no time when any closing may end it.</summary>
    private readonly record struct Turn(bool IsOpen, DateTimeOffset? At);
}
