using System.Globalization;
using System.IO.Hashing;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text;
using VenueStreams.Adapters;

namespace VenueStreams;

/// <summary>
/// The text of the latest facts' keys, by their numbers, so that a gap can name one. A key has to be encoded for its hash
/// anyway, and bytes give the garbage collector nothing to follow.
/// </summary>
/// <param name="rememberedFacts">No more are kept than about this.</param>
internal sealed class KeyRing(int rememberedFacts)
{
    private const int SlotBytes = 128;
    private const int SlotsInAChunk = 64;
    private const int MostChunks = 64;

    private readonly byte[]?[] _chunks = new byte[BitOperations.RoundUpToPowerOf2((uint)Math.Clamp(rememberedFacts / SlotsInAChunk, 1, MostChunks))][];

    /// <summary>Returns the key's hash. A key that is too long is not kept.</summary>
    public UInt128 Keep(long number, ReadOnlySpan<char> key)
    {
        var slot = SlotOf(number);
        if (!Encoding.UTF8.TryGetBytes(key, slot[1..], out var length))
        {
            return StoredFact.HashOf(key);
        }

        slot[0] = (byte)length;
        return XxHash128.HashToUInt128(slot.Slice(1, length));
    }

    /// <summary>The same for a key that a source spells, without making its text.</summary>
    public UInt128 Keep(long number, IKeySource source)
    {
        var key = new DefaultInterpolatedStringHandler(0, 0, CultureInfo.InvariantCulture, stackalloc char[EventKey.UsualLength]);
        source.WriteKey(ref key);
        var hash = Keep(number, key.Text);
        key.Clear();
        return hash;
    }

    /// <summary>Null when its place has been taken, or it is from an earlier run.</summary>
    public string? Find(long number, UInt128 hash)
    {
        var slot = SlotOf(number);
        var key = slot.Slice(1, slot[0]);
        return XxHash128.HashToUInt128(key) == hash ? Encoding.UTF8.GetString(key) : null;
    }

    private Span<byte> SlotOf(long number)
    {
        var chunk = _chunks[(int)((ulong)number / SlotsInAChunk) & (_chunks.Length - 1)] ??= new byte[SlotsInAChunk * SlotBytes];
        return chunk.AsSpan((int)((ulong)number % SlotsInAChunk) * SlotBytes, SlotBytes);
    }
}
