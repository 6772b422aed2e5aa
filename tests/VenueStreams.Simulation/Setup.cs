namespace VenueStreams.Simulation;

internal enum BookKeeping
{
    /// <summary>The events and their checkpoint are one transaction.</summary>
    Transactional,

    /// <summary>Each fact and gap is booked at once, and the checkpoint is saved on a timer.</summary>
    CheckpointLags,
}

/// <summary>How a run's applications are set up. The defaults are the client's own.</summary>
internal sealed record Setup
{
    public BookKeeping Keeping { get; init; }

    /// <summary>How many applications watch the same accounts, and book one ledger.</summary>
    public int Clients { get; init; } = 1;

    public int? CatchUpSeconds { get; init; }

    public int? GapAfterSeconds { get; init; }

    public int? OverlapSeconds { get; init; }

    public int? RequestsPerSecond { get; init; }

    public static Setup Draw(Dice dice, Scenario scenario) => new()
    {
        Keeping = dice.OneIn(4) ? BookKeeping.CheckpointLags : BookKeeping.Transactional,

        // The simulated DLT has one key, and two clients would refuse each other's nonces.
        Clients = dice.OneIn(8) && scenario.Venue is not DltSimulatorOptions ? 2 : 1,
        CatchUpSeconds = dice.Pick<int?>([null, null, null, 40]),
        GapAfterSeconds = dice.Pick<int?>([null, null, 10, 30]),
        OverlapSeconds = dice.Pick<int?>([null, null, 10, 30]),
        RequestsPerSecond = dice.Pick<int?>([null, null, 50]),
    };

    public void Apply(VenueOptions options)
    {
        options.CatchUpInterval = Seconds(CatchUpSeconds) ?? options.CatchUpInterval;
        options.GapAfter = Seconds(GapAfterSeconds) ?? options.GapAfter;
        options.HistoryOverlap = Seconds(OverlapSeconds) ?? options.HistoryOverlap;
        options.RestRequestsPerSecond = RequestsPerSecond ?? options.RestRequestsPerSecond;
    }

    /// <summary>What differs from the defaults.</summary>
    public IEnumerable<string> Describe() => new[]
    {
        Keeping == BookKeeping.CheckpointLags ? "a checkpoint that lags" : null,
        Clients > 1 ? $"{Clients} clients" : null,
        CatchUpSeconds is null ? null : $"CatchUpInterval {CatchUpSeconds} s",
        GapAfterSeconds is null ? null : $"GapAfter {GapAfterSeconds} s",
        OverlapSeconds is null ? null : $"HistoryOverlap {OverlapSeconds} s",
        RequestsPerSecond is null ? null : $"RestRequestsPerSecond {RequestsPerSecond}",
    }.OfType<string>();

    private static TimeSpan? Seconds(int? seconds) => seconds is { } some ? TimeSpan.FromSeconds(some) : null;
}
