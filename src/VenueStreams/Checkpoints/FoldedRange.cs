using VenueStreams.Time;

namespace VenueStreams;

/// <summary>
/// What is left of facts that had to leave the memory before REST confirmed them: the positions that they span, and the
/// sum of their hashes. No row in the range is delivered, since it may be a repeat. Each that REST lists is taken off the
/// sum instead, so a sum of zero in the end proves that the socket missed none. Anything else is a gap.
/// </summary>
internal sealed record FoldedRange
{
    public required long First { get; set; }

    public required long Last { get; set; }

    public ulong Sum { get; set; }

    /// <summary>A cursor was wound back over these positions, and a gap has said so. There is no sum to check.</summary>
    public bool IsWoundBack { get; init; }

    /// <summary>REST has been read past it in this run. It stays until the checkpoint's cursor has passed it too.</summary>
    public bool IsJudged { get; set; }

    /// <summary>It holds a fact that the application never finished with, which a later run must report.</summary>
    public bool HasUnfinished { get; set; }

    /// <summary>The earliest stamp among its facts. Null for a range from an earlier run.</summary>
    public VenueTime? Earliest { get; set; }

    /// <summary>The latest, likewise.</summary>
    public VenueTime? Latest { get; set; }

    public int Stretch { get; init; } = -1;

    public int FactsFolded { get; set; }

    /// <summary>The number of the latest fact in it.</summary>
    public long NewestFact { get; set; } = -1;

    public bool Holds(long position) => position >= First && position <= Last;
}
