using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using VenueStreams.Time;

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

    public Figures Figures;

    /// <summary>How far back in the ring its history's previous unconfirmed fact is. Zero when there is none.</summary>
    public int FactsSincePrevious;

    /// <summary>Facts of one stretch came over one connection, or from REST between two connections.</summary>
    public int Stretch;

    public FactTraits Traits;

    private uint _unixSeconds;

    /// <summary>Its stamp, rounded down to a second.</summary>
    public VenueTime Time
    {
        readonly get => VenueTime.FromUnixMilliseconds(1000L * _unixSeconds);
        set => _unixSeconds = (uint)Math.Clamp((value - VenueTime.LongAgo).Ticks / TimeSpan.TicksPerSecond, 0, uint.MaxValue);
    }

    public readonly bool Is(FactTraits traits) => (Traits & traits) != 0;

    /// <summary>Checkpoints store this hash, so it can never change.</summary>
    public static UInt128 HashOf(ReadOnlySpan<char> key) => XxHash128.HashToUInt128(Encode(key, stackalloc byte[256]));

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

    /// <summary>REST has listed it in this run.</summary>
    Listed = 32,

    /// <summary>The read in hand has.</summary>
    ListedNow = 64,

    /// <summary>A gap has said that it has changed.</summary>
    Reported = 128,

    /// <summary>It is the outcome of a row that was pending.</summary>
    Awaited = 256,
}
