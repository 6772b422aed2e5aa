using VenueStreams.Recovery;

namespace VenueStreams.Simulation;

/// <summary>What a batch of runs should come across. A rule says little about what no run has reached.</summary>
internal static class Coverage
{
    public const string FailedHandler = "a handler that fails";

    private const string Proven = "the verdict proven";
    private const string Unproven = "the verdict unproven";
    private const string Broken = "the verdict broken";
    private const string ManyOpenGaps = "over 1,000 open gaps";
    private const string ClosedGap = "a gap that closes";

    public static IReadOnlyList<string> All { get; } =
        [Proven, Unproven, Broken, .. Enum.GetValues<GapKind>().Select(MarkOf), ClosedGap, ManyOpenGaps, FailedHandler];

    /// <summary>A read that was surprised, and yet ends proven, has anchored its history anew.</summary>
    public static void Note(HashSet<string> reached, CatchUpRun? read)
    {
        if (read is { Pending: null, Failure: null, Calls: > 0 })
        {
            reached.Add(!read.IsProven ? Unproven : read.Doubt is null ? Proven : Broken);
        }
    }

    public static void Note(HashSet<string> reached, VenueEvent booked, Books books)
    {
        if (booked is Gap { Kind: { } kind })
        {
            reached.Add(MarkOf(kind));
            reached.UnionWith(books.OpenGaps.Count > 1_000 ? [ManyOpenGaps] : []);
        }
        else if (booked is GapClosed)
        {
            reached.Add(ClosedGap);
        }
    }

    private static string MarkOf(GapKind kind) => $"a gap of kind {kind}";
}
