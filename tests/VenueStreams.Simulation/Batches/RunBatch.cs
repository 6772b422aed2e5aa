using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text;

namespace VenueStreams.Simulation;

/// <summary>Runs plans on all processors, and writes what they came to.</summary>
internal sealed class RunBatch(TextWriter output)
{
    // One fault of the client can fail hundreds of runs, and shrinking one costs dozens more.
    private const int ShrunkOfAKind = 2;

    private static readonly CompositeFormat Row =
        CompositeFormat.Parse("{0,-20}{1,8}{2,9}{3,8}{4,7}{5,11}{6,7}{7,7}{8,9}{9,9}  {10}");

    private readonly ConcurrentDictionary<(string Scenario, string Rule), int> _failures = [];

    /// <summary>False leaves out the runs that hold.</summary>
    public bool ShowsEveryRun { get; init; }

    public TextWriter? Trace { get; init; }

    /// <summary>Returns true when the rules held.</summary>
    public bool Run(IReadOnlyList<RunPlan> plans)
    {
        var watch = Stopwatch.StartNew();
        if (ShowsEveryRun)
        {
            output.WriteLine(string.Format(
                null, Row, "scenario", "seed", "facts", "faults", "days", "recovered", "gaps", "open", "missing", "to live", "digest"));
        }

        var outcomes = Partitioner.Create(plans.ToList(), loadBalance: true).AsParallel().Select(Run).ToList();
        foreach (var rule in _failures.GroupBy(kind => kind.Key.Rule).OrderBy(rule => rule.Key, StringComparer.Ordinal))
        {
            var counts = rule.Select(kind => $"{kind.Key.Scenario} {kind.Value}").Order(StringComparer.Ordinal);
            output.WriteLine($"Runs that first broke \"{rule.Key}\": {string.Join(", ", counts)}");
        }

        var unreached = Coverage.All.Except(outcomes.SelectMany(outcome => outcome.Reached)).DefaultIfEmpty("nothing");
        output.WriteLine($"Never reached: {string.Join("; ", unreached)}.");
        output.WriteLine(
            $"{outcomes.Sum(outcome => (long)outcome.Facts)} facts, {outcomes.Sum(outcome => outcome.Faults)} faults and "
            + $"{outcomes.Sum(outcome => outcome.Duration.TotalDays):0.0} days in {watch.Elapsed.TotalSeconds:0} s: "
            + $"the rules {(_failures.IsEmpty ? "held" : "were broken")}.");
        return _failures.IsEmpty;
    }

    private static string RowOf(Outcome outcome, int seed) => string.Format(
        null, Row, outcome.Scenario, seed, outcome.Facts, outcome.Faults, $"{outcome.Duration.TotalDays:0.0}", outcome.Recovered,
        outcome.Gaps, outcome.OpenGaps, outcome.Missing, $"{outcome.SlowestRecovery.TotalSeconds:0} s", outcome.Digest);

    private Outcome Run(RunPlan plan)
    {
        var outcome = plan.Run(keepsDigest: ShowsEveryRun, Trace);
        var heading = ShowsEveryRun ? RowOf(outcome, plan.Seed) : $"{plan.Scenario.Name}, seed {plan.Seed}";
        if (ShowsEveryRun || outcome.Problems.Count > 0)
        {
            output.WriteLine(string.Join("\n    ", [heading, .. outcome.Problems.Count > 0 ? Explain(plan, outcome) : []]));
        }

        return outcome;
    }

    private List<string> Explain(RunPlan plan, Outcome outcome)
    {
        var earlier = _failures.AddOrUpdate((plan.Scenario.Name, Outcome.RuleOf(outcome.Problems[0])), 1, (_, count) => count + 1) - 1;
        if (earlier < ShrunkOfAKind && plan is { Kept: null, Cause: Cause.None } && Trace is null)
        {
            (plan, outcome) = new Shrinker(plan, outcome).Shrink();
        }

        var faults = outcome.Strikes.Count > 12 ? [$"{outcome.Strikes.Count} faults"] : outcome.Strikes.Select(strike => strike.Kind);
        return
        [
            .. outcome.Problems.GroupBy(Outcome.RuleOf).SelectMany(rule => rule.Take(2)),
            $"with {string.Join(", ", faults.DefaultIfEmpty("no fault").Concat(plan.Setup.Describe()))}",
            plan.Command,
        ];
    }
}
