using System.Runtime.InteropServices;
using VenueStreams.Time;

namespace VenueStreams;

/// <summary>The latest event of one item, and when the stream last changed it.</summary>
internal sealed class StateSlot
{
    // Copied from the value, which has often left the processor's cache by the next update.
    private long _revision;
    private int _digest;

    public StateSlot(StateEvent value) => Value = value;

    public StateEvent Value
    {
        get;
        set
        {
            field = value;
            _revision = value.Revision ?? long.MaxValue;
            _digest = value.Digest;
            IsActive = value.IsActive;
        }
    }

    public bool IsActive { get; private set; }

    public Moment ChangedAt { get; set; }

    /// <summary>For a portfolio: the sum of the fills seen, by leg.</summary>
    public Dictionary<string, decimal>? LegFills { get; set; }

    /// <summary>True when an event is surely later than the value and differs from it. False says nothing.</summary>
    public bool IsSurelyOutdatedBy(StateEvent next) => next.Revision > _revision && next.Digest != _digest;
}

/// <summary>
/// The items of one kind. With <paramref name="inactiveKept"/>, active items are also listed by account, and only that many
/// inactive ones stay, to recognise late updates.
/// </summary>
internal sealed class StateTable(int? inactiveKept = null)
{
    private readonly Dictionary<ItemId, StateSlot> _slots = [];
    private readonly Dictionary<string, HashSet<StateSlot>> _activeByAccount = [];
    private readonly Queue<StateSlot> _inactive = [];

    public IEnumerable<StateSlot> All => _slots.Values;

    public IEnumerable<StateSlot> Active => _activeByAccount.Values.SelectMany(slots => slots);

    public IEnumerable<StateSlot> ActiveOf(string? account) => _activeByAccount.GetValueOrDefault(account ?? "") ?? [];

    public StateSlot? Find(in ItemId id) => _slots.GetValueOrDefault(id);

    public StateSlot Put(StateSlot? slot, StateEvent value)
    {
        var wasActive = slot?.IsActive;
        slot ??= _slots[value.Id] = new(value);
        slot.Value = value;
        if (inactiveKept is not null && wasActive != value.IsActive)
        {
            Reindex(slot);
        }

        return slot;
    }

    public void Remove(string account)
    {
        _activeByAccount.Remove(account);
        foreach (var (id, _) in _slots.Where(slot => slot.Value.Value.Account == account).ToList())
        {
            _slots.Remove(id);
        }
    }

    private void Reindex(StateSlot slot)
    {
        var active = CollectionsMarshal.GetValueRefOrAddDefault(_activeByAccount, slot.Value.Account ?? "", out _) ??= [];
        if (slot.IsActive)
        {
            active.Add(slot);
            return;
        }

        active.Remove(slot);
        _inactive.Enqueue(slot);
        if (_inactive.Count > inactiveKept && _inactive.Dequeue() is { IsActive: false } oldest && Find(oldest.Value.Id) == oldest)
        {
            _slots.Remove(oldest.Value.Id);
        }
    }
}
