using VenueStreams.Chaos;

namespace VenueStreams.Tests.Recovery;

public class ChaosTests
{
    private static Scenario Inclusive => Scenario.All.Single(scenario => scenario.Name == "jojo-inclusive");

    [Fact]
    public async Task The_promise_holds_in_a_short_run_of_every_scenario()
    {
        var verdicts = new List<Verdict>();
        foreach (var group in Scenario.All.Chunk(5))
        {
            verdicts.AddRange(await Task.WhenAll(group.Select(scenario => Task.Run(() => ChaosRun.RunAsync(scenario, seed: 1, facts: 600)))));
        }

        Scenario.All.Zip(verdicts, (scenario, verdict) => verdict.Problems.Select(problem => $"{scenario.Name}: {problem}"))
            .SelectMany(problems => problems).Should().BeEmpty();
        verdicts.Should().OnlyContain(verdict => verdict.Facts >= 600 && verdict.Faults > 0);
        verdicts.Sum(verdict => verdict.Restarts).Should().BePositive();
        verdicts.Sum(verdict => verdict.Recovered).Should().BePositive();
    }

    [Fact]
    public async Task The_check_fails_when_dedupe_is_broken()
    {
        var verdict = await ChaosRun.RunAsync(Inclusive, seed: 1, facts: 100, Sabotage.Dedupe);

        verdict.Twice.Should().BePositive();
        verdict.Holds.Should().BeFalse();
    }

    [Fact]
    public async Task The_check_fails_when_the_catch_up_is_broken()
    {
        var verdict = await ChaosRun.RunAsync(Inclusive, seed: 1, facts: 600, Sabotage.CatchUp);

        (verdict.Missing + verdict.FalseGaps).Should().BePositive();
    }
}
