using VenueStreams.Dlt;
using VenueStreams.Jojo;
using VenueStreams.SignalPlus;
using VenueStreams.Testing;

namespace VenueStreams.Cli;

/// <summary>The four simulators, and the settings that point a client at each.</summary>
internal sealed class SimulatedVenues : IAsyncDisposable
{
    private readonly List<VenueSimulator> _all = [];

    private SimulatedVenues()
    {
    }

    public IReadOnlyList<VenueSimulator> All => _all;

    public static async Task<SimulatedVenues> StartAsync(int seed)
    {
        var venues = new SimulatedVenues();
        try
        {
            venues._all.Add(await SignalPlusSimulator.StartAsync(new() { Seed = seed }));
            venues._all.Add(await DltSimulator.StartAsync(new() { Seed = seed }));
            venues._all.Add(await DerivaDexSimulator.StartAsync(new() { Seed = seed }));
            venues._all.Add(await JojoSimulator.StartAsync(new() { Seed = seed }));
            return venues;
        }
        catch
        {
            await venues.DisposeAsync();
            throw;
        }
    }

    /// <summary>The environment variables for <see cref="SettingsOf"/>.</summary>
    public static OrderedDictionary<string, string> EnvironmentOf(VenueSimulator simulator) =>
        new(SettingsOf(simulator).Select(setting => KeyValuePair.Create(KnownVenue.Find(simulator.Venue).Variable(setting.Key), setting.Value)));

    /// <summary>A simulator's URLs, accounts and throwaway keys, as settings of its venue's section.</summary>
    public static IEnumerable<KeyValuePair<string, string>> SettingsOf(VenueSimulator simulator)
    {
        var venue = KnownVenue.Find(simulator.Venue);
        var accounts = simulator.Accounts.Select((account, index) => ($"{venue.AccountSetting}:{index}", account));
        (string Name, string Value)[] settings =
        [
            (nameof(VenueOptions.SocketUrl), simulator.SocketUrl.ToString()),
            (nameof(VenueOptions.RestUrl), simulator.RestUrl.ToString()),
            .. simulator switch
            {
                SignalPlusSimulator signalPlus =>
                    [(nameof(SignalPlusOptions.ApiKey), signalPlus.ApiKey), (nameof(SignalPlusOptions.ApiSecret), signalPlus.ApiSecret), .. accounts],
                DltSimulator dlt => [(nameof(DltOptions.PrivateKey), dlt.PrivateKey), .. accounts],
                JojoSimulator jojo => [(nameof(JojoOptions.PrivateKey), jojo.PrivateKey)],
                _ => accounts,
            },
        ];
        return settings.Select(setting => KeyValuePair.Create(setting.Name, setting.Value));
    }

    public void StartTrading(TimeSpan interval) => _all.ForEach(venue => venue.StartTrading(interval));

    public async ValueTask DisposeAsync() => await Task.WhenAll(_all.Select(venue => venue.DisposeAsync().AsTask()));
}
