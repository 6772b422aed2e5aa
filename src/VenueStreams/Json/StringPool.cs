using System.Runtime.InteropServices;
using System.Text;

namespace VenueStreams.Json;

/// <summary>
/// Reuses the strings that frames repeat, such as symbols. A newcomer replaces whatever had its slot, so memory is fixed.
/// Threads share it without a lock: a hit is always confirmed by comparing the text.
/// </summary>
internal static class StringPool
{
    private const int SlotBits = 13;
    private const int LongestText = 160;
    private static readonly Slot[] Slots = new Slot[1 << SlotBits];

    /// <summary>Null for text that is long or not ASCII.</summary>
    public static string? Get(ReadOnlySpan<byte> text)
    {
        if (text.Length > LongestText)
        {
            return null;
        }

        var hash = Hash(text);
        ref var slot = ref Slots[hash >> (64 - SlotBits)];
        if (slot.Hash == hash && slot.Text is { } known && Ascii.Equals(text, known))
        {
            return known;
        }

        if (!Ascii.IsValid(text))
        {
            return null;
        }

        var newcomer = Encoding.Latin1.GetString(text);
        slot = new(hash, newcomer);
        return newcomer;
    }

    private static ulong Hash(ReadOnlySpan<byte> text)
    {
        const ulong Multiplier = 0x9E3779B97F4A7C15;
        var hash = (ulong)text.Length;
        if (text.Length < sizeof(ulong))
        {
            foreach (var value in text)
            {
                hash = (hash << 8) | value;
            }

            return hash * Multiplier;
        }

        for (var index = 0; index < text.Length - sizeof(ulong); index += sizeof(ulong))
        {
            hash = ulong.RotateLeft((hash ^ MemoryMarshal.Read<ulong>(text[index..])) * Multiplier, 29);
        }

        return (hash ^ MemoryMarshal.Read<ulong>(text[^sizeof(ulong)..])) * Multiplier;
    }

    /// <summary>The hash spares a look at the text that is replaced, which has long left the processor's cache.</summary>
    private readonly record struct Slot(ulong Hash, string? Text);
}
