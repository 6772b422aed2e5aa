namespace VenueStreams.Nats;

/// <summary>
/// Tells whether an event's key can serve as its id. The key of a position, a balance or a margin holds its revision
/// and some of its values, so one that goes from 3 to 4 and back under one revision would be dropped as a copy.
/// Thread-safe.
/// </summary>
internal sealed class Revisions
{
    private readonly Lock _gate = new();
    private readonly Dictionary<StateItem, long?> _highest = [];

    /// <summary>Call it once for each event, in order. An item's first value may repeat one of an earlier run.</summary>
    public bool MayRepeatKey(AccountEvent next)
    {
        if (next is not (StateEvent state and (Position or Balance or Margin)))
        {
            return false;
        }

        var item = StateItem.Of(state);
        lock (_gate)
        {
            var isKnown = _highest.TryGetValue(item, out var highest);
            var hasRisen = state.Revision > highest;
            _highest[item] = hasRisen ? state.Revision : highest ?? state.Revision;

            // Readers cannot rank a first snapshot that has no revision, so a slower publisher's copy must be dropped.
            return state.Revision is null ? isKnown && highest is null : !hasRisen;
        }
    }
}
