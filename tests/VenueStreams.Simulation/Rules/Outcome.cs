namespace VenueStreams.Simulation;

/// <summary>What a run came to. It holds when there are no problems.</summary>
internal sealed record Outcome(string Scenario, int Facts, int Faults, TimeSpan Duration, IReadOnlyList<string> Problems)
{
    public int Recovered { get; init; }

    public int Gaps { get; init; }

    public int OpenGaps { get; init; }

    /// <summary>The facts that never came, and lie in open gaps.</summary>
    public int Missing { get; init; }

    /// <summary>The longest that the session took to be live after the faults had stopped.</summary>
    public TimeSpan SlowestRecovery { get; init; }

    public required string Digest { get; init; }

    /// <summary>The <see cref="Coverage"/> marks that it reached.</summary>
    public IReadOnlyCollection<string> Reached { get; init; } = [];

    /// <summary>The faults that struck, in the order of their numbers.</summary>
    public IReadOnlyList<Strike> Strikes { get; init; } = [];

    /// <summary>How many storms it ran. It stops after the first that breaks a rule.</summary>
    public int Storms { get; init; }

    /// <summary>A problem begins with its rule's name and a colon.</summary>
    public static string RuleOf(string problem) => problem[..problem.IndexOf(':', StringComparison.Ordinal)];
}
