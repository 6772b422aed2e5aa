using System.IO.Hashing;
using System.Text;

namespace VenueStreams.Adapters;

/// <summary>
/// The most recent facts, to drop repeats. It keeps 128-bit hashes of their keys: a collision is not a practical concern,
/// and the garbage collector has no strings to carry along. Facts lie in a ring, oldest first, under an index with linear probing.
/// A dictionary with a queue does the same, but touches twice as many cache lines for each fact, and that dominates its cost.
/// </summary>
internal sealed class FactMemory(int capacity, Action<int, long>? forgotten = null)
{
    private Fact[] _ring = [];
    private Pointer[] _index = new Pointer[2];

    public int Capacity => capacity;

    public long Added { get; private set; }

    private int Mask => _index.Length - 1;

    /// <summary>Checkpoints store this hash, so it can never change.</summary>
    public static UInt128 Hash(string key) => XxHash128.HashToUInt128(Encode(key, stackalloc byte[256]));

    public bool Contains(UInt128 hash) => !_index[Probe(hash)].IsEmpty;

    /// <summary>False when the fact is already known. Delivering one that was only noted as older than the start counts as new.</summary>
    public bool Add(UInt128 hash, int history, long position, bool delivered)
    {
        if (_index[Probe(hash)] is { IsEmpty: false } pointer)
        {
            ref var known = ref _ring[pointer.Place];
            var isNew = delivered && !known.WasDelivered;
            known.WasDelivered |= delivered;
            return isNew;
        }

        var place = (int)(Added % capacity);
        if (Added >= capacity)
        {
            Unlink(Probe(_ring[place].Hash));
            forgotten?.Invoke(_ring[place].History, _ring[place].Position);
        }
        else if (place == _ring.Length)
        {
            Grow();
        }

        _ring[place] = new(hash, position, history, delivered);
        _index[Probe(hash)] = new((int)hash, place + 1);
        Added++;
        return true;
    }

    private static ReadOnlySpan<byte> Encode(string key, Span<byte> buffer) =>
        Encoding.UTF8.TryGetBytes(key, buffer, out var length) ? buffer[..length] : Encoding.UTF8.GetBytes(key);

    /// <summary>The slot that points to the fact, or the empty one where it would.</summary>
    private int Probe(UInt128 hash)
    {
        var slot = (int)hash & Mask;
        while (_index[slot] is { IsEmpty: false } pointer && (pointer.Tag != (int)hash || _ring[pointer.Place].Hash != hash))
        {
            slot = (slot + 1) & Mask;
        }

        return slot;
    }

    /// <summary>Empties a slot, and moves up the pointers that a probe could no longer reach across the hole.</summary>
    private void Unlink(int hole)
    {
        for (var slot = (hole + 1) & Mask; !_index[slot].IsEmpty; slot = (slot + 1) & Mask)
        {
            if (((slot - _index[slot].Tag) & Mask) >= ((slot - hole) & Mask))
            {
                (_index[hole], hole) = (_index[slot], slot);
            }
        }

        _index[hole] = default;
    }

    private void Grow()
    {
        var count = _ring.Length;
        Array.Resize(ref _ring, (int)Math.Min(capacity, Math.Max(16, 2L * count)));
        _index = new Pointer[System.Numerics.BitOperations.RoundUpToPowerOf2(2 * (uint)_ring.Length)];
        for (var place = 0; place < count; place++)
        {
            _index[Probe(_ring[place].Hash)] = new((int)_ring[place].Hash, place + 1);
        }
    }

    private record struct Fact(UInt128 Hash, long Position, int History, bool WasDelivered);

    /// <summary>The tag is the hash's low bits, which spares a look at the ring. Numbers start at 1, so that zeroed memory is empty.</summary>
    private readonly record struct Pointer(int Tag, int Number)
    {
        public bool IsEmpty => Number == 0;

        public int Place => Number - 1;
    }
}
