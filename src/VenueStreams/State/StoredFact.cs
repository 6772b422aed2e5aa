using System.Globalization;
using System.IO.Hashing;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using VenueStreams.Adapters;

namespace VenueStreams;

/// <summary>A fact by the 128-bit hash of its key: a collision is no practical concern, and there is no text to keep.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 8)]
internal struct StoredFact
{
    public UInt128 Hash;

    /// <summary>Its place in its history.</summary>
    public long Position;

    /// <summary>The number of its history.</summary>
    public int History;

    /// <summary>A digest of its amounts, which tells two facts with one key apart. Zero when it is not known.</summary>
    public int Print;

    /// <summary>Facts of one stretch came over one connection, or from REST between two connections.</summary>
    public int Stretch;

    public FactTraits Traits;

    public readonly bool Is(FactTraits traits) => (Traits & traits) != 0;

    /// <summary>Checkpoints store this hash, so it can never change.</summary>
    public static UInt128 HashOf(ReadOnlySpan<char> key) => XxHash128.HashToUInt128(Encode(key, stackalloc byte[256]));

    /// <summary>The hash of the key that a source spells, without making its text.</summary>
    public static UInt128 HashOf(IKeySource source)
    {
        var key = new DefaultInterpolatedStringHandler(0, 0, CultureInfo.InvariantCulture, stackalloc char[EventKey.UsualLength]);
        source.WriteKey(ref key);
        var hash = HashOf(key.Text);
        key.Clear();
        return hash;
    }

    private static ReadOnlySpan<byte> Encode(ReadOnlySpan<char> key, Span<byte> buffer) =>
        Encoding.UTF8.TryGetBytes(key, buffer, out var length) ? buffer[..length] : Encoding.UTF8.GetBytes(key.ToArray());
}

[Flags]
internal enum FactTraits
{
    None = 0,

    /// <summary>A fill or a completed movement, which REST goes on listing as it is.</summary>
    Final = 1,

    /// <summary>It is from before the start, and is kept only so that a later read does not take it for news.</summary>
    Old = 2,

    /// <summary>The application never finished with it, so no checkpoint may hold it.</summary>
    Unfinished = 4,

    /// <summary>REST has listed it inside a folded range, and it was taken out of that range's sum.</summary>
    ReadBack = 8,

    /// <summary>A gap, which is kept only so that it is given once. It stands for no row.</summary>
    Notice = 16,

    /// <summary>The socket gave it, and REST has listed it since.</summary>
    Listed = 32,
}
