namespace VenueStreams.Simulation;

/// <summary>A few minutes of trading in which faults begin and end at random, and overlap. When it is over, so are they.</summary>
internal sealed class Storm(Stage stage, IReadOnlyList<Fault> kinds, Strikes strikes, Dice dice)
{
    private const int StepsInAClump = 12;

    private readonly Actor _actor = new(stage.Timeline);
    private readonly List<Action> _endings = [];
    private readonly Fault[] _weighted = [.. kinds.SelectMany(kind => Enumerable.Repeat(kind, kind.Weight))];

    public void Run(int faults, int facts)
    {
        var length = dice.AnyScale(TimeSpan.FromSeconds(20), TimeSpan.FromMinutes(8));
        var lull = dice.AnyScale(TimeSpan.FromMilliseconds(1), TimeSpan.FromSeconds(30));
        for (var fault = 0; fault < faults && _weighted.Length > 0; fault++)
        {
            var (number, kind) = (strikes.Plan(), dice.Pick(_weighted));
            _actor.After(dice.Between(TimeSpan.Zero, length), () => Strike(number, kind));
        }

        var target = Facts() + facts;
        for (var clump = 0; clump < Math.Max(1, facts / StepsInAClump); clump++)
        {
            var size = dice.Random.Next(2 * StepsInAClump);
            _actor.After(dice.Between(TimeSpan.Zero, length), () => Trade(Math.Min(target, Facts() + size)));
        }

        stage.Timeline.RunFor(length);
        Trade(target);
        stage.Timeline.RunFor(lull);
        _actor.Stop();
        _endings.ForEach(end => end());
        stage.Faults.Clear();
        foreach (var application in stage.Applications)
        {
            application.CrashAfter(events: -1);
            application.Start();
        }
    }

    private int Facts() => stage.Simulator.Ledger.FillCount + stage.Simulator.Ledger.MovementCount;

    private void Trade(int untilFacts)
    {
        while (Facts() < untilFacts)
        {
            stage.Simulator.Trade();
        }
    }

    private void Strike(int number, Fault fault)
    {
        if (strikes.Strike(number, fault) is not var (end, after))
        {
            return;
        }

        _endings.Add(end);
        _actor.After(after, () =>
        {
            stage.Trace?.WriteLine($"{stage.Timeline.GetUtcNow():O} end of {fault.Name}");
            _endings.Remove(end);
            end();
        });
    }
}
