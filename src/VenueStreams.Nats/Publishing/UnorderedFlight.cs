namespace VenueStreams.Nats;

/// <summary>Events that leave a reader with the same facts and state, in whatever order they are stored.</summary>
internal sealed class UnorderedFlight
{
    private readonly Dictionary<StateItem, long?> _revisions = [];

    /// <summary>Takes the next event. False when only its place after those before it says what it means.</summary>
    public bool TryAdd(AccountEvent next)
    {
        if (next is not StateEvent state)
        {
            return next is not (Gap or GapClosed);
        }

        var item = StateItem.Of(state);
        var isRanked = !_revisions.TryGetValue(item, out var last) || state.Revision > last;
        _revisions[item] = state.Revision;
        return isRanked;
    }
}
