namespace VenueStreams.Simulation;

/// <summary>How much a run holds, at least.</summary>
internal sealed record RunSize(int Facts, int Faults, TimeSpan Duration);

/// <summary>Storms with calm between them. The rules are checked after each, so that later trading cannot cover a fault up.</summary>
/// <param name="stage">Where it runs.</param>
/// <param name="kinds">The kinds of fault to pick from.</param>
/// <param name="kept">The numbers of the faults that strike, or null for all.</param>
internal sealed class SimulationRun(Stage stage, IReadOnlyList<Fault> kinds, IReadOnlySet<int>? kept = null)
{
    private const int FaultsInAStorm = 8;

    private readonly Fault[] _kinds = [.. kinds.Where(kind => kind.CanStrike(stage.Simulator))];
    private readonly Strikes _strikes = new(stage, kept);

    // They must not use up the trading of the storms.
    private int _factsOfFaults;

    public Outcome Run(RunSize size, int mostStorms = int.MaxValue)
    {
        stage.AnnouncesFaults = true;
        var dice = Dice.For(stage.Seed, "start");
        var judge = Prepare(dice);
        var storms = Math.Max(1, size.Faults / FaultsInAStorm);
        var storm = 0;
        try
        {
            Start(judge, dice);
            while (storm < Math.Min(storms, mostStorms) && judge.Problems.Count == 0)
            {
                RunStorm(judge, size, ++storm, storms);
            }

            if (judge.Problems.Count == 0 && storm == storms)
            {
                judge.CheckHistory();
            }
        }
        catch (Exception exception)
        {
            judge.Report($"exception: {exception}");
        }

        List<Strike> struck = [.. _strikes.Struck.OrderBy(strike => strike.Number)];
        return judge.Conclude(struck.Count) with { Strikes = struck, Storms = storm };
    }

    private void RunStorm(Judge judge, RunSize size, int storm, int storms)
    {
        var dice = Dice.For(stage.Seed, $"storm {storm}");
        var faults = (int)(((long)size.Faults * storm / storms) - ((long)size.Faults * (storm - 1) / storms));
        var factsLeft = size.Facts + _factsOfFaults - judge.Facts;
        var share = (int)(factsLeft / (storms - storm + 1) * dice.Pick([0.02, 0.3, 0.7, 3]));
        var staysRefused = dice.OneIn(6);
        new Storm(stage, _kinds, _strikes, dice).Run(faults, Math.Max(1, storm == storms ? factsLeft : Math.Min(factsLeft, share)));
        Heal(judge, staysRefused);
        stage.Timeline.RunFor(TimeSpan.FromTicks(Math.Max(0, ((size.Duration * storm / storms) - stage.Timeline.Elapsed).Ticks)));
    }

    /// <summary>What happened before the start must be in the state, and not in the stream.</summary>
    private Judge Prepare(Dice dice)
    {
        var startsInThePast = dice.OneIn(3);
        stage.Simulator.Trade(60);
        if (startsInThePast)
        {
            // What is pending would end before any socket, with a time before the start.
            stage.Simulator.Settle();
        }

        stage.Timeline.RunFor(TimeSpan.FromSeconds(dice.Pick([5, 30, 3_600])));
        var judge = new Judge(stage);
        if (startsInThePast)
        {
            TradeBeforeTheFirstStart(dice);
        }

        return judge;
    }

    private void TradeBeforeTheFirstStart(Dice dice)
    {
        // Rows may carry whole seconds, so nothing may happen in the second before.
        stage.StartFrom = stage.Timeline.GetUtcNow() - TimeSpan.FromSeconds(2);
        for (var step = 0; step < 20; step++)
        {
            stage.Simulator.Trade(5);
            stage.Timeline.RunFor(dice.AnyScale(TimeSpan.FromMilliseconds(100), TimeSpan.FromMinutes(3)));
        }
    }

    private void Start(Judge judge, Dice dice)
    {
        // An account that is added later starts then, or at the chosen time.
        var newcomer = stage.Simulator.Accounts.Skip(1).LastOrDefault(_ => dice.OneIn(2));
        stage.Unwatched.UnionWith(newcomer is null ? [] : [newcomer]);
        var putRight = StrikeIf(dice.OneIn(2) && stage.StartFrom is null, "wrong-clock");
        var loseManyFills = StrikeIf(condition: true, "many-gaps");
        stage.Applications.ForEach(application => application.Start());
        judge.AwaitLive();
        stage.Applications.ForEach(application => application.Commit(afterReading: true));
        if (newcomer is not null)
        {
            Changes.AddAccount(stage, newcomer);
        }

        // A start is known to within the resolution of a Date header.
        stage.Timeline.RunFor(TimeSpan.FromSeconds(4));
        putRight?.Invoke();
        var factsBefore = judge.Facts;
        loseManyFills?.Invoke();
        _factsOfFaults = judge.Facts - factsBefore;
        if (Distortion.Handles(stage.Cause))
        {
            GiveCauseForAGap(judge);
        }
    }

    /// <summary>A short run may have no outage that is long enough, and then no gap to distort.</summary>
    private void GiveCauseForAGap(Judge judge)
    {
        stage.Simulator.Trade(100);
        stage.Timeline.RunFor(TimeSpan.FromSeconds(10));
        stage.Faults.Offline = stage.Faults.RestDown = true;
        stage.Simulator.Trade(100);
        stage.Timeline.RunFor(TimeSpan.FromMinutes(2));
        stage.Faults.Clear();
        Heal(judge, staysRefused: false);
    }

    private void Heal(Judge judge, bool staysRefused)
    {
        var allow = StrikeIf(staysRefused && stage.Simulator is JojoSimulator or { Accounts.Count: > 1 }, "refused-history");
        stage.Simulator.Settle();
        if (stage.Simulator is DltSimulator dlt && stage.HasHiddenEntries)
        {
            // Only the balance on a later entry can show one that neither the socket nor REST gives.
            stage.Timeline.RunFor(TimeSpan.FromSeconds(1));
            dlt.Accounts.ToList().ForEach(account => dlt.Deposit(1, account));
            stage.HasHiddenEntries = false;
        }

        judge.CheckAfterHealing();
        allow?.Invoke();
    }

    /// <summary>Returns what ends the fault.</summary>
    private Action? StrikeIf(bool condition, string name) =>
        condition && Array.Find(_kinds, kind => kind.Name == name) is { } fault ? _strikes.Strike(_strikes.Plan(), fault)?.End : null;
}
