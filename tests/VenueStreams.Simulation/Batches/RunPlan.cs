namespace VenueStreams.Simulation;

/// <summary>The size of one seed's runs, over all scenarios.</summary>
internal sealed record SeedSize(int Facts, int Faults, int Days)
{
    public static SeedSize Full { get; } = new(1_000_000, 20_000, 7);

    public static SeedSize Short { get; } = new(17_000, 340, 0);

    /// <summary>The seed picks the one scenario that lasts for days.</summary>
    public RunSize ShareOf(Scenario scenario, int seed) => new(
        ShareOf(Facts),
        ShareOf(Faults),
        TimeSpan.FromDays(scenario == Scenario.Main[(int)((uint)seed % Scenario.Main.Count)] ? Days : 0));

    private static int ShareOf(int total) => (total + Scenario.All.Count - 1) / Scenario.All.Count;
}

/// <summary>All that decides one run, so that it can be run again and written as a command.</summary>
internal sealed record RunPlan(Scenario Scenario, int Seed, SeedSize Size)
{
    /// <summary>The kinds of fault to use. With none, the seed picks some.</summary>
    public IReadOnlyList<string> Kinds { get; init; } = [];

    /// <summary>The numbers of the faults that strike, or null for all.</summary>
    public IReadOnlySet<int>? Kept { get; init; }

    public bool HasDefaultOptions { get; init; }

    public Cause Cause { get; init; }

    public Setup Setup => HasDefaultOptions ? new() : Setup.Draw(Dice.For(OwnSeed, "setup"), Scenario);

    public string Command => string.Join(' ', Words());

    /// <summary>Scenarios of one venue would otherwise go through the same storms.</summary>
    private int OwnSeed => Dice.Mix(Seed, Scenario.Name);

    public Outcome Run(bool keepsDigest = false, TextWriter? trace = null, int mostStorms = int.MaxValue)
    {
        var stage = new Stage(Scenario, OwnSeed, Cause, Setup) { Trace = trace };
        stage.Application.Books.KeepsDigest = keepsDigest;
        return new SimulationRun(stage, PickKinds(), Kept).Run(Size.ShareOf(Scenario, Seed), mostStorms);
    }

    /// <summary>With every kind at once, one fault often hides what another would have done.</summary>
    private List<Fault> PickKinds()
    {
        var dice = Dice.For(OwnSeed, "kinds");
        return [.. Fault.All.Where(fault => Kinds.Count > 0 ? Kinds.Contains(fault.Name) : dice.Random.NextDouble() < fault.ShareOfRuns)];
    }

    private IEnumerable<string> Words() => new[]
    {
        "dotnet run -c Release --project tests/VenueStreams.Simulation --",
        Size == SeedSize.Short ? "--short" : null,
        Size == SeedSize.Short || Size == SeedSize.Full ? null : $"--facts {Size.Facts} --faults {Size.Faults} --days {Size.Days}",
        $"--seed {Seed} --only {Scenario.Name}",
        Kinds.Count == 0 ? null : string.Join(' ', Kinds.Select(kind => $"--fault {kind}")),
        Cause == Cause.None ? null : $"--put-back {Cause}",
        HasDefaultOptions ? "--default-options" : null,
        Kept is null ? null : $"--keep {(Kept.Count == 0 ? "0" : string.Join(' ', Kept.Order()))}",
    }.OfType<string>();
}
