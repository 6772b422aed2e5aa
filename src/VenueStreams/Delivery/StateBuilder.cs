namespace VenueStreams;

/// <summary>
/// Keeps a <see cref="VenueState"/> from events that were stored or relayed, perhaps by several clients at once.
/// Thread-safe.
/// </summary>
public sealed class StateBuilder
{
    private const int ClosedItemsKept = 10_000;

    private readonly Lock _gate = new();
    private readonly Dictionary<string, StateStore> _stores = [];
    private readonly FactFilter _facts = new();

    /// <summary>The state so far.</summary>
    public VenueState State { get; } = new();

    /// <summary>Applies an event.</summary>
    /// <returns>
    /// False when it is older than the state, repeats one of the last 100,000 facts, or steps back from one, as a
    /// pending movement does after its outcome. Do not pass it on then.
    /// </returns>
    /// <remarks>
    /// Where a venue's ids can start again, a fact under another <c>:restart-N</c> is a repeat when its time and figures
    /// are the same, and a known key with another time is a new fact.
    /// </remarks>
    public bool Apply(VenueEvent venueEvent)
    {
        ArgumentNullException.ThrowIfNull(venueEvent);
        lock (_gate)
        {
            var store = StoreOf(venueEvent.Venue);
            lock (store.Gate)
            {
                return Apply(venueEvent, store);
            }
        }
    }

    /// <summary>
    /// Says how to tell whether a venue's part of <see cref="State"/> is current, in place of its
    /// <see cref="Status"/> events.
    /// </summary>
    /// <param name="venue">The venue. It counts from now on, also before its first event.</param>
    /// <param name="isCurrent">Gets an account, or null for all. It runs under a lock, so it must be quick.</param>
    public void JudgeCurrent(string venue, Func<string?, bool> isCurrent)
    {
        ArgumentNullException.ThrowIfNull(venue);
        ArgumentNullException.ThrowIfNull(isCurrent);
        lock (_gate)
        {
            var store = StoreOf(venue);
            lock (store.Gate)
            {
                store.IsCurrentFor = isCurrent;
            }
        }
    }

    private bool Apply(VenueEvent venueEvent, StateStore store)
    {
        store.Instruments.Learn(venueEvent);
        switch (venueEvent)
        {
            case StateEvent state:
                return store.Apply(state, default) != StateChange.None;
            case AccountEvent fact when !_facts.Admits(fact):
                return false;
            case Book book:
                store.Market.Apply(book).IsWhole &= book.IsCurrent;
                return true;
            case MarkPrice price:
                return store.Market.Apply(price) is not null;
            default:
                store.Follow(venueEvent);
                return true;
        }
    }

    private StateStore StoreOf(string venue)
    {
        if (!_stores.TryGetValue(venue, out var store))
        {
            State.Add(store = _stores[venue] = new(venue, ClosedItemsKept));
        }

        return store;
    }
}
