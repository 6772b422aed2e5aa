using VenueStreams.Simulation;

namespace VenueStreams.Tests.Simulated;

public class SimulationTests
{
    private static readonly RunSize Short = new(Facts: 300, Faults: 16, TimeSpan.Zero);

    public static TheoryData<string, int> Runs =>
        [.. from scenario in Scenario.All from seed in Scenario.Main.Contains(scenario) ? [1, 2, 3] : (int[])[1] select (scenario.Name, seed)];

    public static TheoryData<string, string> FaultsThatCanStrike =>
    [
        .. from scenario in Scenario.Main
           let venue = new Stage(scenario, seed: 1).Simulator
           from fault in Fault.All
           where fault.CanStrike(venue)
           select (scenario.Name, fault.Name),
    ];

    public static TheoryData<string, string, string> Distortions =>
    [
        .. from scenario in Scenario.All
           from cause in new[] { ("BlanketGap", "wide gap"), ("DroppedFills", "dropped"), ("EarlyClose", "early close") }
           select (scenario.Name, cause.Item1, cause.Item2),
    ];

    [Theory]
    [MemberData(nameof(Runs))]
    public void The_rules_hold_under_every_fault_at_once(string scenario, int seed)
    {
        var outcome = Run(scenario, seed, Fault.All, Short);

        outcome.Problems.Should().BeEmpty();
        outcome.Facts.Should().BeGreaterThan(290);
    }

    [Theory]
    [MemberData(nameof(FaultsThatCanStrike))]
    public void The_rules_hold_under_one_kind_of_fault_amid_outages(string scenario, string kind)
    {
        Fault[] kinds = [Named(kind) with { Weight = 3 }, Named("offline") with { Weight = 1 }];

        Run(scenario, seed: 4, kinds, new(Facts: 60, Faults: 8, TimeSpan.Zero)).Problems.Should().BeEmpty();
    }

    [Theory]
    [ClassData(typeof(EveryVenue))]
    public void The_rules_hold_with_a_checkpoint_that_lags_the_books(string venue) =>
        RunWith(new() { Keeping = BookKeeping.CheckpointLags, GapAfterSeconds = 10 }, venue, "crash-while-reading", "offline")
            .Problems.Should().BeEmpty();

    [Theory]
    [InlineData("signalplus")]
    [InlineData("derivadex")]
    [InlineData("jojo")]
    public void The_rules_hold_with_two_clients_on_one_ledger(string venue) =>
        RunWith(new() { Clients = 2 }, venue, "stop", "lost-frames", "ids-restart").Problems.Should().BeEmpty();

    [Theory]
    [ClassData(typeof(EveryVenue))]
    public void The_rules_hold_with_a_handler_that_fails(string venue)
    {
        var outcome = RunWith(new(), venue, "failed-handler");

        outcome.Problems.Should().BeEmpty();
        outcome.Reached.Should().Contain(Coverage.FailedHandler);
    }

    [Fact]
    public void Over_a_thousand_gaps_all_close_when_their_fills_can_be_had()
    {
        var rig = new Rig("dlt");
        var loseFills = Named("many-gaps").Strike(rig.Stage);
        rig.Start();

        loseFills();
        rig.Wait(seconds: 0);
        rig.OpenGaps.Count.Should().BeGreaterThan(1_000);

        rig.RulesHold();
        rig.OpenGaps.Should().BeEmpty();
    }

    [Theory]
    [ClassData(typeof(EveryVenue))]
    public void A_seed_gives_the_same_events_byte_for_byte(string venue)
    {
        var digests = ((int[])[5, 5, 6]).Select(seed => Run(venue, seed, Fault.All, new(Facts: 60, Faults: 8, TimeSpan.Zero)).Digest).ToList();

        digests[1].Should().Be(digests[0]);
        digests[2].Should().NotBe(digests[0]);
    }

    [Theory]
    [InlineData("Time", "dlt", "wrong-clock", "")]
    [InlineData("UnitOfWork", "derivadex", "refused-history", "not live")]
    [InlineData("Facts", "jojo", "crash", "twice")]
    [InlineData("BeingCurrent", "jojo-cramped", "stalled-reader", "not current")]
    [InlineData("WhatIsOpen", "jojo", "stop", "mirror")]
    public void The_rules_are_broken_when_a_cause_is_put_back(string cause, string scenario, string kind, string rule)
    {
        var outcome = Run(scenario, seed: 1, [Named(kind)], new(Facts: 8_000, Faults: 160, TimeSpan.Zero), Enum.Parse<Cause>(cause));

        outcome.Problems.Should().Contain(problem => problem.StartsWith(rule, StringComparison.Ordinal));
    }

    [Theory]
    [MemberData(nameof(Distortions))]
    public void A_client_that_misuses_gaps_breaks_a_rule_in_every_scenario(string scenario, string cause, string rule)
    {
        var outcome = Run(scenario, seed: 1, kinds: [], new(Facts: 1, Faults: 0, TimeSpan.Zero), Enum.Parse<Cause>(cause));

        outcome.Problems.Select(Outcome.RuleOf).Should().Contain(rule);
    }

    [Fact]
    public void A_failure_is_shrunk_to_the_faults_that_it_needs_and_fails_again_from_its_command()
    {
        var plan = new RunPlan(Scenario.Named("jojo"), Seed: 1, SeedSize.Short)
        {
            Kinds = ["stop", "repeated-frames"],
            Cause = Cause.WhatIsOpen,
        };
        var failure = plan.Run();

        var (shrunk, outcome) = new Shrinker(plan, failure).Shrink();

        failure.Strikes.Count.Should().BeGreaterThan(5);
        outcome.Strikes.Should().ContainSingle().Which.Kind.Should().Be("stop");
        shrunk.Command.Should().Contain("--short --seed 1 --only jojo").And.EndWith($"--keep {outcome.Strikes[0].Number}");
        shrunk.Run().Problems.Should().Equal(outcome.Problems);
    }

    [Fact]
    public void A_batch_says_what_it_never_reached()
    {
        using var output = new StringWriter();

        var holds = new RunBatch(output).Run([new(Scenario.Named("signalplus"), Seed: 1, SeedSize.Short) { Kinds = ["offline"] }]);

        holds.Should().BeTrue();
        output.ToString().Should().Contain("a gap of kind Reversed").And.NotContain("a gap of kind Quantity");
        output.ToString().Should().Contain("the rules held");
    }

    [Theory]
    [ClassData(typeof(EveryVenue))]
    public void A_flood_past_the_memory_of_facts_gives_no_gap_and_level_memory(string venue)
    {
        var scenario = Scenario.Named(venue) with { Configure = options => options.RememberedFacts = 500 };

        Load.Flood(scenario, fillsPerSecond: 12, TimeSpan.FromMinutes(8)).Problems.Should().BeEmpty();
    }

    [Theory]
    [InlineData("dlt")]
    [InlineData("derivadex")]
    [InlineData("jojo")]
    public void A_backlog_past_the_memory_of_facts_is_delivered_whole(string venue)
    {
        var scenario = Scenario.Named(venue) with { Configure = options => options.RememberedFacts = 500 };

        Load.Backlog(scenario, fills: 3_000).Problems.Should().BeEmpty();
    }

    [Fact]
    public void A_broker_keeps_the_rules_through_its_start_an_outage_and_restarts() => Load.Broker(customers: 60).Problems.Should().BeEmpty();

    private static Fault Named(string kind) => Fault.All.Single(fault => fault.Name == kind);

    private static Outcome Run(string scenario, int seed, IReadOnlyList<Fault> kinds, RunSize size, Cause cause = Cause.None)
    {
        var stage = new Stage(Scenario.Named(scenario), seed, cause);
        stage.Application.Books.KeepsDigest = true;
        return new SimulationRun(stage, kinds).Run(size);
    }

    private static Outcome RunWith(Setup setup, string scenario, params string[] kinds) =>
        new SimulationRun(new(Scenario.Named(scenario), seed: 1, setup: setup), [.. kinds.Select(Named)]).Run(Short);
}
