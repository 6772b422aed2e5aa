using System.CommandLine;

namespace VenueStreams.Simulation;

/// <summary>The command that runs every scenario under random faults.</summary>
internal static class StormCommand
{
    private static readonly Option<bool> Short = new("--short")
    {
        Description = "The everyday size: --facts 17000 --faults 340 --days 0. Prints only failures and a summary.",
    };

    private static readonly Option<int?> Facts =
        new("--facts") { Description = "Fills and movements, over all scenarios. [default: 1000000]" };

    private static readonly Option<int?> Faults =
        new("--faults") { Description = "Faults, over all scenarios. [default: 20000]" };

    private static readonly Option<int?> Days =
        new("--days") { Description = "Virtual days for one run, which the seed picks. [default: 7]" };

    private static readonly Option<int> Seed = Number("--seed", "The first seed.", 1);
    private static readonly Option<int> Seeds = Number("--seeds", "How many seeds to run.", 1);

    private static readonly Option<string[]> Only =
        new("--only") { Description = "Runs these scenarios alone, each as it would be among all." };

    private static readonly Option<string[]> Kinds =
        new("--fault") { Description = "Uses these kinds of fault. Otherwise each run draws some." };

    private static readonly Option<int[]> Keep = new("--keep")
    {
        Description = "Lets only the faults with these numbers strike, or with 0 none. The trace shows the numbers.",
        AllowMultipleArgumentsPerToken = true,
    };

    private static readonly Option<bool> DefaultOptions = new("--default-options")
    {
        Description = "One client with default options and transactional books. Otherwise each run draws its own.",
    };

    private static readonly Option<Cause> PutBack =
        new("--put-back") { Description = "Breaks the client on purpose." };

    private static readonly Option<bool> Trace =
        new("--trace") { Description = "Writes each event, request and fault to standard error." };

    public static RootCommand Create()
    {
        Only.AcceptOnlyFromAmong([.. Scenario.All.Select(scenario => scenario.Name)]);
        Kinds.AcceptOnlyFromAmong([.. Fault.All.Select(fault => fault.Name)]);
        var command = new RootCommand("Runs the client against the simulators in virtual time. A seed always gives the same events.")
        {
            Short, Facts, Faults, Days, Seed, Seeds, Only, Kinds, Keep, DefaultOptions, PutBack, Trace,
        };
        LoadCommands.Create().ToList().ForEach(command.Add);
        command.SetAction(Run);
        return command;
    }

    public static Option<int> Number(string name, string description, int byDefault) =>
        new(name) { Description = description, DefaultValueFactory = _ => byDefault };

    private static int Run(ParseResult given)
    {
        var usual = given.GetValue(Short) ? SeedSize.Short : SeedSize.Full;
        var size = new SeedSize(
            given.GetValue(Facts) ?? usual.Facts, given.GetValue(Faults) ?? usual.Faults, given.GetValue(Days) ?? usual.Days);
        var only = given.GetValue(Only) ?? [];
        var plans = from seed in Enumerable.Range(given.GetValue(Seed), given.GetValue(Seeds))
                    from scenario in Scenario.All
                    where only.Length == 0 || only.Contains(scenario.Name)
                    select new RunPlan(scenario, seed, size)
                    {
                        Kinds = given.GetValue(Kinds) ?? [],
                        Kept = given.GetValue(Keep) is [_, ..] kept ? kept.ToHashSet() : null,
                        HasDefaultOptions = given.GetValue(DefaultOptions),
                        Cause = given.GetValue(PutBack),
                    };
        var trace = given.GetValue(Trace) ? Console.Error : null;
        var batch = new RunBatch(Console.Out) { ShowsEveryRun = !given.GetValue(Short), Trace = trace };
        return batch.Run([.. plans]) ? 0 : 1;
    }
}
