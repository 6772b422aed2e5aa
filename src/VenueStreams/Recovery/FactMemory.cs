using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;

namespace VenueStreams.Adapters;

/// <summary>
/// The most recent facts, to drop repeats. It keeps 128-bit hashes of their keys: a collision is not a practical concern,
/// and the garbage collector has no strings to carry along.
/// </summary>
internal sealed class FactMemory(int capacity, Action<int, long>? forgotten = null)
{
    private readonly Dictionary<Digest, bool> _wasDelivered = [];
    private readonly Queue<(Digest Digest, int History, long Position)> _oldestFirst = [];

    public int Capacity => capacity;

    public long Added { get; private set; }

    /// <summary>Checkpoints store this hash, so it can never change.</summary>
    public static UInt128 Hash(string key) => XxHash128.HashToUInt128(Encode(key, stackalloc byte[256]));

    public bool Contains(UInt128 hash) => _wasDelivered.ContainsKey(new(hash));

    /// <summary>False when the fact is already known. Delivering one that was only noted as older than the start counts as new.</summary>
    public bool Add(UInt128 hash, int history, long position, bool delivered)
    {
        ref var wasDelivered = ref CollectionsMarshal.GetValueRefOrAddDefault(_wasDelivered, new(hash), out var known);
        var isNew = !known || (delivered && !wasDelivered);
        wasDelivered |= delivered;
        if (!known)
        {
            if (_oldestFirst.Count == capacity)
            {
                var oldest = _oldestFirst.Dequeue();
                _wasDelivered.Remove(oldest.Digest);
                forgotten?.Invoke(oldest.History, oldest.Position);
            }

            _oldestFirst.Enqueue((new(hash), history, position));
            Added++;
        }

        return isNew;
    }

    private static ReadOnlySpan<byte> Encode(string key, Span<byte> buffer) =>
        Encoding.UTF8.TryGetBytes(key, buffer, out var length) ? buffer[..length] : Encoding.UTF8.GetBytes(key);

    private readonly record struct Digest(ulong High, ulong Low)
    {
        public Digest(UInt128 hash)
            : this((ulong)(hash >> 64), (ulong)hash)
        {
        }

        public override int GetHashCode() => (int)Low;
    }
}
