using VenueStreams.Adapters;

namespace VenueStreams;

/// <summary>Keeps a <see cref="VenueState"/> from events that were stored or relayed, perhaps by several clients at once. Thread-safe.</summary>
public sealed class StateBuilder
{
    private const int FactsKept = 100_000;
    private const int ClosedItemsKept = 10_000;

    private readonly Lock _gate = new();
    private readonly Dictionary<string, StateStore> _stores = [];
    private readonly FactMemory _facts = new(FactsKept);

    /// <summary>The state so far.</summary>
    public VenueState State { get; } = new();

    /// <summary>Applies an event.</summary>
    /// <returns>False when it is older than the state, or repeats one of the last 100,000 facts. Do not pass it on then.</returns>
    public bool Apply(VenueEvent venueEvent)
    {
        ArgumentNullException.ThrowIfNull(venueEvent);
        lock (_gate)
        {
            if (!_stores.TryGetValue(venueEvent.Venue, out var store))
            {
                State.Add(store = _stores[venueEvent.Venue] = new(venueEvent.Venue, ClosedItemsKept));
            }

            lock (store.Gate)
            {
                return Apply(venueEvent, store);
            }
        }
    }

    private bool Apply(VenueEvent venueEvent, StateStore store)
    {
        switch (venueEvent)
        {
            case StateEvent state:
                return store.Apply(state);
            case AccountEvent { Key: { } key } when !_facts.Add(FactMemory.Hash(key), 0, 0, delivered: true):
                return false;
            case Fill fill:
                store.Apply(fill);
                break;
            case Book book:
                store.Market.Apply(book).IsCurrent &= book.IsCurrent;
                break;
            case MarkPrice price:
                return store.Market.Apply(price) is not null;
            case Status status:
                store.Status = status;
                break;
        }

        return true;
    }
}
