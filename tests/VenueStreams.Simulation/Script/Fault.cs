namespace VenueStreams.Simulation;

/// <summary>One kind of thing that goes wrong.</summary>
/// <param name="Name">As the tests and <c>--fault</c> spell it.</param>
/// <param name="Strike">Begins it, and returns what ends it, if anything must.</param>
internal sealed record Fault(string Name, Func<Stage, Action?> Strike)
{
    /// <summary>How often a storm picks it, against the others.</summary>
    public int Weight { get; init; } = 4;

    /// <summary>The share of runs that have it switched on.</summary>
    public double ShareOfRuns { get; init; } = 0.6;

    public Func<VenueSimulator, bool> CanStrike { get; init; } = _ => true;

    public TimeSpan Longest { get; init; } = TimeSpan.FromMinutes(10);

    public static IReadOnlyList<Fault> All { get; } = [.. Network(), .. Refusals(), .. Clocks(), .. Histories(), .. Applications()];

    private static IEnumerable<Fault> Network() =>
    [
        Once("disconnect", stage => stage.Faults.Disconnect(stage.Pick(Enum.GetValues<DisconnectKind>()))) with { Weight = 10 },
        While("offline", (stage, isOn) => stage.Faults.Offline = isOn) with { Weight = 8 },
        new("flapping", stage =>
        {
            var flapping = new Actor(stage.Timeline);
            flapping.Every(stage.Between(TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(40)), () => stage.Faults.Disconnect());
            return flapping.Stop;
        }),
        Once("hanging-handshake", stage =>
        {
            stage.Faults.HangNextHandshakes(2);
            stage.Faults.Disconnect();
        }),
        While("lost-frames", (stage, isOn) => stage.Faults.OmitRate = isOn ? stage.Pick([0.02, 0.2, 1]) : 0),
        While("repeated-frames", (stage, isOn) => stage.Faults.DuplicateRate = isOn ? 0.2 : 0),
        While("swapped-frames", (stage, isOn) => stage.Faults.ReorderRate = isOn ? 0.2 : 0),
        Once("garbled-frame", stage => stage.Simulator.SendRaw("{\"garbled")),
    ];

    private static IEnumerable<Fault> Refusals() =>
    [
        While("rest-down", (stage, isOn) => stage.Faults.RestDown = isOn),
        While("rest-flaky", (stage, isOn) =>
        {
            stage.Faults.RestFailureRate = isOn ? stage.Pick([0.05, 0.5]) : 0;
            stage.Faults.RestLag = stage.Between(TimeSpan.Zero, TimeSpan.FromSeconds(4));
            stage.Faults.SlowReplyDelay = stage.AnyScale(TimeSpan.FromMilliseconds(100), TimeSpan.FromSeconds(30));
        }),
        Once("wrong-shape", stage => stage.Faults.FailNextRequests(RestFault.WrongShape, count: stage.Random.Next(1, 6))),
        Once("retry-after", stage =>
        {
            stage.Faults.RetryAfter = stage.AnyScale(TimeSpan.FromSeconds(1), TimeSpan.FromMinutes(2));
            stage.Faults.FailNextRequests(RestFault.RateLimited);
        }),
        While("ban", (stage, isOn) => stage.Faults.RestStatus = isOn ? stage.Pick([403, 418, 429]) : null),
        While("firewall", (stage, isOn) =>
        {
            stage.Faults.RestStatus = stage.Faults.HandshakeStatus = isOn ? stage.Pick([401, 403, 502]) : null;
            stage.Faults.Disconnect();
        }) with { Longest = TimeSpan.FromMinutes(2), Weight = 2 },
        While("refused-history", Refuse),
    ];

    private static IEnumerable<Fault> Clocks() =>
    [
        While("wrong-clock", (stage, isOn) => stage.ClockError = isOn ? AnyError(stage) : TimeSpan.Zero) with { Weight = 8 },
        Once("wrong-date", stage => stage.Faults.WrongDateNext(AnyError(stage))),
    ];

    private static IEnumerable<Fault> Histories() =>
    [
        Once("history-cut", stage =>
        {
            stage.Faults.ForgetHistory();
            stage.HasHiddenEntries = true;
        }) with { Weight = 1 },
        Once("ids-restart", stage =>
        {
            // A venue that is reset drops its connections.
            stage.Faults.Disconnect(DisconnectKind.Reset);
            stage.Faults.RestartIds();
        }) with { Weight = 1, CanStrike = venue => venue is DerivaDexSimulator or JojoSimulator },
        Once("unlisted-entry", stage =>
        {
            ((DltSimulator)stage.Simulator).BookUnlisted(7.25m, stage.Pick(stage.Simulator.Accounts));
            stage.HasHiddenEntries = true;
        }) with { Weight = 1, CanStrike = venue => venue is DltSimulator },
        Once("failed-fill", stage => ((JojoSimulator)stage.Simulator).FailFill(stage.Simulator.Fill()))
            with { Weight = 1, CanStrike = venue => venue is JojoSimulator },
        Once("delisting", Delist) with { Weight = 1, CanStrike = venue => venue is JojoSimulator },
        new("many-gaps", LoseManyFills) { Weight = 0, ShareOfRuns = 0.05, CanStrike = venue => venue is DltSimulator },
    ];

    private static IEnumerable<Fault> Applications() =>
    [
        Down("crash", (_, application) => application.Crash()) with { Weight = 6 },
        Down("crash-while-reading", (stage, application) => application.CrashAfter(stage.Random.Next(40))) with { Weight = 6 },
        Down("stop", (_, application) => application.Stop()),
        new("stalled-reader", stage =>
        {
            var application = stage.Pick(stage.Applications);
            application.IsStalled = true;
            return () => application.IsStalled = false;
        }),
        new("failed-handler", FailHandler) { Weight = 3 },
        new("removed-account", RemoveAccount) { CanStrike = venue => venue.Accounts.Count > 1 },
        new("new-key", stage =>
        {
            Changes.RevokeKey(stage);
            return () => Changes.TakeNewKey(stage);
        })
        { Weight = 2, Longest = TimeSpan.FromMinutes(2), CanStrike = venue => venue is not DerivaDexSimulator },
    ];

    public static void Refuse(Stage stage, bool isOn)
    {
        var venue = stage.Simulator;
        var subject = venue is JojoSimulator ? venue.Symbols[0] : venue.Accounts[0];
        var text = venue switch
        {
            JojoSimulator => $"marketId={subject}",
            SignalPlusSimulator => $"accountId={subject}",

            // Two endpoints of DerivaDEX spell an address without its prefix.
            _ => subject[4..],
        };
        stage.Refused = isOn ? subject : null;
        stage.Faults.AllowHistory(text);
        if (isOn)
        {
            stage.Faults.RefuseHistory(text, stage.Pick([400, 404, 500]));
        }
    }

    /// <summary>It comes back, and then goes on where it stopped, so nothing of it may be missing in silence.</summary>
    private static Action? RemoveAccount(Stage stage)
    {
        if (stage.Simulator.Accounts.Except(stage.Unwatched).ToList() is not { Count: > 1 } watched)
        {
            return null;
        }

        var account = stage.Pick(watched);
        _ = Changes.RemoveAccount(stage, account);
        return () => Changes.AddAccount(stage, account);
    }

    /// <summary>The fact comes again only in the next run, so the fault ends with a restart.</summary>
    private static Action FailHandler(Stage stage)
    {
        var application = stage.Pick(stage.Applications);
        application.FailAfter(stage.Random.Next(10));
        return () =>
        {
            application.FailAfter(facts: -1);
            if (application.HasUnfinishedEvent)
            {
                application.Stop();
                application.Start();
            }
        };
    }

    /// <summary>
    /// While <c>/trades</c> has never answered, each lost fill gets a gap of its own, so this strikes before the first start.
    /// There are more than the client keeps of the gaps that it has finished with.
    /// </summary>
    private static Action LoseManyFills(Stage stage)
    {
        const int Fills = 1_100;
        const string Trades = "/trades";
        stage.Faults.RefuseHistory(Trades);
        return () =>
        {
            stage.Faults.OmitNext(Fills, containing: "\"trades\"");
            var order = stage.Simulator.PlaceOrder(quantity: Fills * 0.01m);
            for (var fill = 0; fill < Fills; fill++)
            {
                stage.Simulator.Fill(order, 0.01m);
            }

            stage.Timeline.RunFor(TimeSpan.FromSeconds(30));
            stage.Faults.AllowHistory(Trades);
        };
    }

    private static void Delist(Stage stage)
    {
        if (stage.Simulator.Symbols is [_, _, .., var market])
        {
            stage.Delisted.Add(market);
            ((JojoSimulator)stage.Simulator).Delist(market, historyAnswers: stage.Random.Next(2) == 0);
        }
    }

    private static TimeSpan AnyError(Stage stage) => stage.AnyScale(TimeSpan.FromSeconds(2), TimeSpan.FromDays(400)) * stage.Pick([1, -1]);

    private static Fault Once(string name, Action<Stage> strike) => new(name, stage =>
    {
        strike(stage);
        return null;
    });

    private static Fault While(string name, Action<Stage, bool> set) => new(name, stage =>
    {
        set(stage, true);
        return () => set(stage, false);
    });

    private static Fault Down(string name, Action<Stage, Application> end) => new(name, stage =>
    {
        var application = stage.Pick(stage.Applications);
        end(stage, application);
        return application.Start;
    });
}
