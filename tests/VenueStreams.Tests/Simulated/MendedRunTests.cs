using VenueStreams.Simulation;

namespace VenueStreams.Tests.Simulated;

/// <summary>Shrunk runs that once broke a rule. A change to the simulation's script gives these seeds another meaning.</summary>
public class MendedRunTests
{
    [Theory]
    [InlineData("an old anchor is cut away", "dlt", 214, false, 5, 10)]
    [InlineData("a chain is mended at two places", "dlt-older", 224, false, 5, 6, 10)]
    [InlineData("a chain breaks twice", "dlt-cramped", 336, true, 1, 3, 18)]
    [InlineData("an account leaves with a gap of its own", "dlt-unsorted", 338, true, 12, 17, 19)]
    [InlineData("an account leaves with a gap of its fills", "dlt-unsorted", 446, false, 2, 5, 6, 7)]
    [InlineData("a new order's total fits a lost quantity", "signalplus-other", 217, true, 5, 10)]
    [InlineData("a total is dated ahead", "signalplus-cramped", 318, true, 3, 6, 8)]
    [InlineData("an account's stalest history is a portfolio", "signalplus-other", 337, false, 3, 5, 6, 11, 12, 14, 15, 18)]
    [InlineData("a snapshot heals before the histories are read", "derivadex-cramped", 219, false, 2, 7, 8)]
    [InlineData("a held-over fill is read twice", "derivadex-cramped", 349, true, 14)]
    [InlineData("a new trade has the id of an awaited match", "jojo-backwards", 316, true, 5)]
    [InlineData("a waiting fill fails", "jojo", 322, true, 4, 9)]
    [InlineData("ids start again before any anchor, in an outage", "jojo", 402, true, 1, 5)]
    [InlineData("a new trade has the id of a failed one", "jojo-cramped", 413, true, 4, 5, 6)]
    [InlineData("pushes of new ids come while a reset is being confirmed", "jojo-cramped", 456, true, 2, 7, 10)]
    [InlineData("a crash parts a late fill from the end of its gap", "dlt-older", 1099, false, 1, 5)]
    [InlineData("a waiting outcome is read and folded", "jojo-cramped", 1050, true, 13, 15, 19)]
    [InlineData("no read is proven after a reset", "jojo-backwards", 1063, false, 15, 18)]
    [InlineData("a vanished entry has a gap of its own", "dlt", 1114, false, 7, 9, 15, 19)]
    [InlineData("ids start again while down, and only rows from before the start are known", "jojo-other", 2028, true, 1, 2)]
    [InlineData("an unlisted portfolio begins after a handler has failed", "signalplus-plain", 2039, false, 2, 4, 6)]
    public void The_rules_hold_when(string circumstance, string scenario, int seed, bool hasDefaultOptions, params int[] faults)
    {
        var plan = new RunPlan(Scenario.Named(scenario), seed, SeedSize.Short) { Kept = faults.ToHashSet(), HasDefaultOptions = hasDefaultOptions };

        var outcome = plan.Run();

        outcome.Strikes.Should().HaveCount(faults.Length);
        outcome.Problems.Should().BeEmpty(circumstance);
    }
}
