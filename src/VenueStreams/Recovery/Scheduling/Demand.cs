using VenueStreams.Time;

namespace VenueStreams.Recovery;

/// <summary>Why a task must be read before its routine turn. Only a read that begins after a demand meets it.</summary>
internal readonly record struct Demand()
{
    public static readonly Demand None = new();

    /// <summary>It goes before the routine reads, as does every other task.</summary>
    public bool IsSweep { get; init; }

    /// <summary>The session is not live until it has been read.</summary>
    public bool HoldsUpLive { get; init; }

    /// <summary>From then on it goes before sweeps too.</summary>
    public Moment UrgentAt { get; init; } = Moment.Never;

    /// <summary>When we learned of the hole that the read is to repair.</summary>
    public Moment OwedSince { get; init; } = Moment.Never;

    /// <summary>REST may lag, so a read that begins before this is followed by another.</summary>
    public Moment SettlesAt { get; init; }

    /// <summary>False when it stems from a recheck alone, and so may not ask for another.</summary>
    public bool MayRecheck { get; init; }

    public string? Reason { get; init; }

    public Demand And(in Demand other) => new()
    {
        IsSweep = IsSweep || other.IsSweep,
        HoldsUpLive = HoldsUpLive || other.HoldsUpLive,
        UrgentAt = Moment.Earlier(UrgentAt, other.UrgentAt),
        OwedSince = Moment.Earlier(OwedSince, other.OwedSince),
        SettlesAt = Moment.Later(SettlesAt, other.SettlesAt),
        MayRecheck = MayRecheck || other.MayRecheck,
        Reason = Reason ?? other.Reason,
    };
}
