using System.CommandLine;
using System.Globalization;
using VenueStreams.Chaos;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
var facts = new Option<int>("--facts") { Description = "Fills and movements in each scenario.", DefaultValueFactory = _ => 11_000 };
var seed = new Option<int>("--seed") { DefaultValueFactory = _ => 1 };
var only = new Option<string>("--only") { Description = "Runs the scenarios whose name starts so.", DefaultValueFactory = _ => "" };
var sabotage = new Option<Sabotage>("--break") { Description = "Breaks the client on purpose." };
var command = new RootCommand("Compares the client with each simulator's ledger under random faults.") { facts, seed, only, sabotage };
command.SetAction(async (given, _) =>
{
    const string Row = "{0,-24}{1,8}{2,8}{3,9}{4,10}{5,7}{6,9}{7,7}{8,9}{9,7}{10,12}{11,7}";
    Console.WriteLine(Row, "scenario", "facts", "faults", "restarts", "recovered", "gaps", "covered", "twice", "missing", "wrong", "false gaps", "state");
    var verdicts = new List<Verdict>();
    foreach (var scenario in Scenario.All.Where(scenario => scenario.Name.StartsWith(given.GetValue(only)!, StringComparison.Ordinal)))
    {
        var verdict = await ChaosRun.RunAsync(scenario, given.GetValue(seed), given.GetValue(facts), given.GetValue(sabotage));
        verdicts.Add(verdict);
        Console.WriteLine(
            Row, scenario.Name, verdict.Facts, verdict.Faults, verdict.Restarts, verdict.Recovered, verdict.Gaps, verdict.CoveredByGaps,
            verdict.Twice, verdict.Missing, verdict.Wrong, verdict.FalseGaps, verdict.StateDifferences);
        foreach (var problem in verdict.Problems.GroupBy(problem => problem.Split(':')[0]).SelectMany(kind => kind.Take(3)))
        {
            Console.WriteLine($"    {problem[..Math.Min(problem.Length, 600)]}");
        }
    }

    var holds = verdicts.Count > 0 && verdicts.TrueForAll(verdict => verdict.Holds);
    Console.WriteLine($"{verdicts.Sum(verdict => verdict.Facts)} facts and {verdicts.Sum(verdict => verdict.Faults)} faults: the promise {(holds ? "held" : "was broken")}.");
    return holds ? 0 : 1;
});
return await command.Parse(args).InvokeAsync();
