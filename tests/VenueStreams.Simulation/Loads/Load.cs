namespace VenueStreams.Simulation;

/// <summary>What a run at size came to. <paramref name="Figures"/> is for people.</summary>
internal sealed record LoadOutcome(IReadOnlyList<string> Problems, string Figures);

/// <summary>Runs at the sizes of a busy desk and a large broker, with default options.</summary>
internal static class Load
{
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(20);

    /// <summary>Fills at a steady rate. No gap may open, and the client's memory must level off.</summary>
    public static LoadOutcome Flood(Scenario scenario, int fillsPerSecond, TimeSpan duration)
    {
        const int Samples = 10;
        var (stage, judge) = Begin(scenario);

        // What the client keeps of its latest requests fills up by time, and has nothing to do with the fills.
        stage.Timeline.RunFor(TimeSpan.FromMinutes(30));
        var trading = Trade(stage, fillsPerSecond);
        var megabytes = new List<double>();
        for (var sample = 0; sample < Samples; sample++)
        {
            stage.Timeline.RunFor(duration / Samples);
            var process = stage.Application.Process!;
            megabytes.Add(RetainedSize.Of(process.Feed, process.Reader, process.Adapter) / 1e6);
        }

        trading.Stop();
        Finish(stage, judge);
        judge.Problems.AddRange(Growth(megabytes));
        RequireNoGap(stage, judge);
        var sizes = string.Join(' ', megabytes.Select(size => $"{size:0}"));
        return new(judge.Problems, $"{stage.Simulator.Ledger.FillCount} fills, {stage.Application.Books.GapsOpened} gaps, MB held: {sizes}");
    }

    /// <summary>Fills pile up while the application is down, and more arrive as it catches up. All must be delivered.</summary>
    public static LoadOutcome Backlog(Scenario scenario, int fills)
    {
        var (stage, judge) = Begin(scenario);
        stage.Application.Stop();
        var trading = Trade(stage, fillsPerSecond: 500);
        stage.Timeline.RunUntil(() => stage.Simulator.Ledger.FillCount >= fills, TimeSpan.FromDays(1));
        trading.Stop();
        trading = Trade(stage, fillsPerSecond: 50);
        var catchUp = Restart(stage, judge);
        trading.Stop();
        Finish(stage, judge);
        RequireAll(judge);
        return new(judge.Problems, $"{stage.Simulator.Ledger.FillCount} fills, {catchUp}");
    }

    /// <summary>A past period is read whole. Nothing may be missing, and the reader's memory must level off.</summary>
    public static LoadOutcome History(Scenario scenario, int fills)
    {
        const int Samples = 10;
        var stage = new Stage(scenario, seed: 1);
        var since = stage.Timeline.GetUtcNow().AddSeconds(5);
        var ledger = stage.Simulator.Ledger;
        var before = ledger.FillCount + ledger.MovementCount;
        stage.Timeline.RunFor(TimeSpan.FromSeconds(10));
        var trading = Trade(stage, fillsPerSecond: 500);
        stage.Timeline.RunUntil(() => ledger.FillCount >= fills, TimeSpan.FromDays(1));
        trading.Stop();
        stage.Simulator.Settle();

        var expected = ledger.FillCount + ledger.MovementCount - before;
        var adapter = scenario.AddSession(new(new() { TimeProvider = stage.Timeline }), stage).Adapter;
        var reader = adapter.CreatePeriodReader(since, until: null);
        var megabytes = new List<double>();
        var problems = new List<string>();
        var facts = 0;
        using var steps = adapter.ReadPeriod(reader).GetEnumerator();
        foreach (var next in HistoryRule.Drive(stage, adapter, reader, steps))
        {
            problems.AddRange(next is Gap gap ? [$"gap: {EventJson.Serialize(gap)}"] : []);
            megabytes.AddRange(++facts % (expected / Samples) == 0 ? [RetainedSize.Of(steps, adapter) / 1e6] : []);
        }

        problems.AddRange(facts == expected ? Growth(megabytes) : [$"missing: {facts} of {expected} facts came"]);
        var sizes = string.Join(' ', megabytes.Select(size => $"{size:0.0}"));
        return new(problems, $"{facts} facts in {reader.Progress.Requests} requests, MB held: {sizes}");
    }

    /// <summary>A DLT broker's first start, an outage, a crash and a clean restart, with trading throughout.</summary>
    public static LoadOutcome Broker(int customers)
    {
        var stage = new Stage(new("dlt", new DltSimulatorOptions { AccountCount = customers }), seed: 1);
        var fillGaps = 0;
        stage.Application.CommitInterval = TimeSpan.FromMinutes(2);
        stage.Application.Books.Observer = next => fillGaps += next is Gap { Scope: GapScope.Fills } ? 1 : 0;
        stage.Simulator.Trade(3 * customers);
        stage.Timeline.RunFor(TimeSpan.FromMinutes(5));

        // A lost frame is found by the next routine read, and a pass makes three requests a customer, ten a second.
        var pass = TimeSpan.FromSeconds(0.3 * customers);
        var judge = new Judge(stage)
        {
            Soon = (1.5 * pass) + TimeSpan.FromMinutes(3),
            Healing = (2 * pass) + TimeSpan.FromMinutes(3),
            Pass = (2 * pass) + TimeSpan.FromSeconds(15),
        };
        var trading = new Actor(stage.Timeline);
        trading.After(TimeSpan.FromSeconds(5), () => trading.Every(TimeSpan.FromSeconds(1), () => stage.Simulator.Trade()));
        List<string> figures = [$"first start: {Restart(stage, judge)}"];
        Action[] outages = [() => stage.Faults.Offline = true, stage.Application.Crash, stage.Application.Stop];
        foreach (var (name, begin) in ((string[])["outage", "crash", "stop"]).Zip(outages))
        {
            begin();
            stage.Timeline.RunFor(TimeSpan.FromMinutes(5));
            stage.Faults.Clear();
            figures.Add($"{name}: {Restart(stage, judge)}");
        }

        trading.Stop();
        Finish(stage, judge);
        RequireAll(judge);
        if (fillGaps > 0)
        {
            judge.Problems.Add($"gap: {fillGaps} fills got a gap though /trades answers");
        }

        return new(judge.Problems, $"{judge.Facts} facts; {string.Join("; ", figures)}");
    }

    private static (Stage, Judge) Begin(Scenario scenario)
    {
        var stage = new Stage(scenario, seed: 1);
        var judge = new Judge(stage) { Soon = TimeSpan.FromHours(3) };
        stage.Application.CommitInterval = TimeSpan.FromSeconds(20);
        stage.Timeline.RunFor(TimeSpan.FromSeconds(10));
        stage.Application.Start();
        judge.AwaitLive();
        stage.Timeline.RunFor(TimeSpan.FromSeconds(10));
        return (stage, judge);
    }

    /// <summary>Each order is filled in many parts, so that the closed orders which the state keeps do not count.</summary>
    private static Actor Trade(Stage stage, int fillsPerSecond)
    {
        const int FillsInAnOrder = 100_000;
        var venue = stage.Simulator;
        var trading = new Actor(stage.Timeline);
        var order = "";
        var made = 0L;
        var began = stage.Timeline.Elapsed;
        trading.Every(Tick, () =>
        {
            for (; made < fillsPerSecond * (stage.Timeline.Elapsed - began).TotalSeconds; made++)
            {
                var isBuy = made / FillsInAnOrder % 2 == 0;
                order = made % FillsInAnOrder == 0 ? venue.PlaceOrder(buy: isBuy, quantity: FillsInAnOrder * 0.01m) : order;
                venue.Fill(order, 0.01m);
            }
        });
        return trading;
    }

    private static string Restart(Stage stage, Judge judge)
    {
        var requests = stage.Faults.RestRequests;
        var began = stage.Timeline.Elapsed;
        stage.Application.Start();
        judge.AwaitLive();
        return $"live after {stage.Faults.RestRequests - requests} requests and {(stage.Timeline.Elapsed - began).TotalMinutes:0.0} min";
    }

    /// <summary>REST may be slower than the socket was, and is given the time to confirm everything.</summary>
    private static void Finish(Stage stage, Judge judge)
    {
        stage.Simulator.Settle();
        var catchUp = stage.Application.Process!.Feed.CatchUp;
        var settledAt = stage.Application.Process.Now.Moment;
        stage.Timeline.RunUntil(() => catchUp.Schedule.AllReadSince > settledAt, judge.Soon);
        judge.CheckAfterHealing();
    }

    private static IEnumerable<string> Growth(List<double> megabytes)
    {
        var firstHalf = megabytes.Take(megabytes.Count / 2).Max();
        return megabytes[^1] > 1.1 * firstHalf
            ? [$"memory: it grew from {firstHalf:0.000} MB to {megabytes[^1]:0.000} MB in the second half"]
            : [];
    }

    private static void RequireNoGap(Stage stage, Judge judge)
    {
        if (stage.Application.Books.GapsOpened > 0)
        {
            judge.Problems.Add($"gap: {stage.Application.Books.GapsOpened} were opened");
        }

        RequireAll(judge);
    }

    private static void RequireAll(Judge judge)
    {
        if (judge.Conclude(faults: 0).Missing is > 0 and var missing)
        {
            judge.Problems.Add($"missing: {missing} facts never came");
        }
    }
}
