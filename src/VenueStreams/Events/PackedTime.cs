using System.Runtime.InteropServices;

namespace VenueStreams;

/// <summary>An optional time in half the room, which every event saves. Like the time itself, it compares by the instant.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal readonly struct PackedTime(DateTimeOffset? time) : IEquatable<PackedTime>
{
    private readonly long _utcTicks = time?.UtcTicks ?? 0;
    private readonly short _offsetMinutes = (short)(time?.TotalOffsetMinutes ?? 0);
    private readonly bool _hasValue = time.HasValue;

    public DateTimeOffset? Value => _hasValue
        ? new(_utcTicks + (_offsetMinutes * TimeSpan.TicksPerMinute), TimeSpan.FromMinutes(_offsetMinutes))
        : null;

    public bool Equals(PackedTime other) => _hasValue == other._hasValue && _utcTicks == other._utcTicks;

    public override bool Equals(object? obj) => obj is PackedTime other && Equals(other);

    public override int GetHashCode() => _utcTicks.GetHashCode();
}
