namespace VenueStreams;

/// <summary>
/// Facts in the order of their arrival, numbered from 0, under an index with linear probing. A dictionary with a queue
/// does the same, but touches several times as many cache lines for each fact, and that dominates its cost.
/// </summary>
/// <remarks>
/// A probe passes only pointers that are newer than the one it looks for. So the oldest fact is in nobody's way, and
/// leaves without a visit to the index: its pointer then counts as an empty slot.
/// </remarks>
internal sealed class FactRing
{
    private StoredFact[] _ring = new StoredFact[16];
    private Pointer[] _index = new Pointer[32];

    /// <summary>The number of the oldest fact.</summary>
    public long First { get; private set; }

    /// <summary>The number that the next fact will get.</summary>
    public long End { get; private set; }

    public int Count => (int)(End - First);

    private int IndexMask => _index.Length - 1;

    public ref StoredFact this[long number] => ref _ring[number & (_ring.Length - 1)];

    /// <summary>The number of the fact with this hash.</summary>
    public long? Find(UInt128 hash)
    {
        for (var slot = (int)hash & IndexMask; AgeOf(_index[slot]) is var age && age < (uint)Count; slot = (slot + 1) & IndexMask)
        {
            if (_index[slot].Tag == (int)hash && this[End - 1 - age].Hash == hash)
            {
                return End - 1 - age;
            }
        }

        return null;
    }

    /// <summary>Adds a fact that is not there yet, and returns its number.</summary>
    public long Add(in StoredFact fact)
    {
        if (Count == _ring.Length)
        {
            Grow();
        }

        Put(End++, fact);
        return End - 1;
    }

    public void RemoveOldest() => First++;

    /// <summary>How many facts came after it. It is <see cref="Count"/> or more for a slot that is empty.</summary>
    private uint AgeOf(Pointer pointer) => (uint)End - pointer.NumberPlusOne;

    private void Put(long number, in StoredFact fact)
    {
        this[number] = fact;
        var carried = new Pointer((int)fact.Hash, (uint)(number + 1));
        for (var slot = carried.Tag & IndexMask; AgeOf(carried) < (uint)Count; slot = (slot + 1) & IndexMask)
        {
            if (AgeOf(carried) < AgeOf(_index[slot]))
            {
                (_index[slot], carried) = (carried, _index[slot]);
            }
        }
    }

    private void Grow()
    {
        var old = _ring;
        _ring = new StoredFact[2 * old.Length];
        _index = new Pointer[2 * _ring.Length];

        // A number of zero would seem to be a fact's, once the numbers have passed 32 bits.
        Array.Fill(_index, new(0, (uint)First));
        for (var number = First; number < End; number++)
        {
            Put(number, old[number & (old.Length - 1)]);
        }
    }

    /// <summary>
    /// The tag is the hash's low bits, which spares a look at the ring. The number's low bits are enough, since every
    /// slot is written again long before they repeat.
    /// </summary>
    private readonly record struct Pointer(int Tag, uint NumberPlusOne);
}
