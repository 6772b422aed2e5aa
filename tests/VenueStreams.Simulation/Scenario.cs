using VenueStreams.DerivaDex;
using VenueStreams.Dlt;
using VenueStreams.Jojo;
using VenueStreams.SignalPlus;

namespace VenueStreams.Simulation;

/// <summary>One venue under one reading of what its pages leave open.</summary>
internal sealed record Scenario(string Name, SimulatorOptions Venue)
{
    /// <summary>Each venue as we take it to be.</summary>
    public static IReadOnlyList<Scenario> Main { get; } =
    [
        new("signalplus", new SignalPlusSimulatorOptions { AccountCount = 2 }),
        new("dlt", new DltSimulatorOptions { AccountCount = 3 }),
        new("derivadex", new DerivaDexSimulatorOptions { AccountCount = 2, MarketOrders = true }),
        new("jojo", new JojoSimulatorOptions()),
    ];

    public static IReadOnlyList<Scenario> All { get; } =
    [
        .. Main,
        new("signalplus-other", new SignalPlusSimulatorOptions
        {
            AccountCount = 2,
            TradeTotalsPerOrder = true,
            FillsAfterFinish = true,
            PushOrdersOnSubscribe = false,
            CursorInclusive = false,
            HistoryPageSize = 20,
        }),
        new("signalplus-plain", new SignalPlusSimulatorOptions { PlainOrders = true, PlainOrderStatus = 500 }) { IsUnprovable = true },
        new("dlt-older", new DltSimulatorOptions
        {
            AccountCount = 2,
            OlderEdition = true,
            StrictOlderPaging = true,
            FractionalTimes = true,
            SharedNonce = true,
        }),
        new("dlt-unsorted", new DltSimulatorOptions { AccountCount = 2, IgnoreSort = true, CursorInclusive = false, HistoryPageSize = 60 }),
        new("dlt-no-trades", new DltSimulatorOptions { AccountCount = 2, RefuseTrades = true }),
        new("derivadex-other", new DerivaDexSimulatorOptions
        {
            AccountCount = 2,
            OrdinalPerSubscription = true,
            SubscribeReplaces = true,
            MakersPayNoFee = true,
            SocketSidesFromZero = true,
            UnsignedRestAmounts = true,
            CursorInclusive = false,
            HistoryPageSize = 40,
        }),
        new("jojo-other", new JojoSimulatorOptions
        {
            PushAccountOnConnect = false,
            NullForEmptyLists = true,
            PartialFilledIsFinal = true,
            CursorInclusive = false,
            HistoryPageSize = 60,
        }),
        new("jojo-unpaged", new JojoSimulatorOptions { IgnoreFromId = true, HistoryPageSize = 30 }) { IsUnprovable = true },
        new("jojo-backwards", new JojoSimulatorOptions { FromIdPagesBackwards = true, HistoryPageSize = 30 }) { IsUnprovable = true },
        .. Main.Select(main => main with { Name = $"{main.Name}-cramped", IsCramped = true }),
    ];

    /// <summary>The memory of facts and the queue are tiny, so that they overflow all the time, which may cost gaps.</summary>
    public bool IsCramped { get; init; }

    /// <summary>REST cannot show that nothing is missing, so a gap that has an end may stay open.</summary>
    public bool IsUnprovable { get; init; }

    /// <summary>For a test of one option.</summary>
    public Action<VenueOptions>? Configure { get; init; }

    public static Scenario Named(string name) => All.Single(scenario => scenario.Name == name);

    public VenueSession AddSession(VenueClient client, Stage stage)
    {
        var venue = stage.Simulator;
        List<string> accounts = [.. venue.Accounts.Except(stage.Unwatched)];
        return venue switch
        {
            SignalPlusSimulator signalPlus => client.AddSignalPlus(Prepare(
                new SignalPlusOptions { ApiKey = signalPlus.ApiKey, ApiSecret = signalPlus.ApiSecret, Accounts = accounts })),
            DltSimulator dlt => client.AddDlt(Prepare(
                new DltOptions { Signer = new FormSigner(dlt.PublicKey, 64), Customers = accounts, Orders = true, Trades = true })),
            JojoSimulator jojo => client.AddJojo(Prepare(
                new JojoOptions { Signer = new FormSigner(jojo.SigningAddress, 65), Address = venue.Accounts[0] })),
            _ => client.AddDerivaDex(Prepare(new DerivaDexOptions { Traders = accounts })),
        };

        T Prepare<T>(T options)
            where T : VenueOptions
        {
            options.SocketUrl = venue.SocketUrl;
            options.RestUrl = venue.RestUrl;
            options.RememberedFacts = IsCramped ? 200 : options.RememberedFacts;
            options.StartFrom = stage.StartFrom;
            stage.Setup.Apply(options);
            Configure?.Invoke(options);
            return options;
        }
    }
}
