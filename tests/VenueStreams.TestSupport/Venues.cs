using VenueStreams.DerivaDex;
using VenueStreams.Dlt;
using VenueStreams.Jojo;
using VenueStreams.SignalPlus;
using VenueStreams.Testing;

namespace VenueStreams.TestSupport;

/// <summary>Starts any of the four simulators by name, and points a client at it.</summary>
public static class Venues
{
    public static readonly string[] Names = [SignalPlusVenue.Name, DltVenue.Name, DerivaDexVenue.Name, JojoVenue.Name];

    public static VenueReplay CreateReplay() => new(SignalPlusVenue.Definition, DltVenue.Definition, DerivaDexVenue.Definition, JojoVenue.Definition);

    public static async Task<VenueSimulator> StartAsync(string venue, int pageSize = 500, bool inclusive = true) => venue switch
    {
        SignalPlusVenue.Name => await SignalPlusSimulator.StartAsync(new() { HistoryPageSize = pageSize, CursorInclusive = inclusive }),
        DltVenue.Name => await DltSimulator.StartAsync(new() { HistoryPageSize = pageSize, CursorInclusive = inclusive }),
        DerivaDexVenue.Name => await DerivaDexSimulator.StartAsync(new() { HistoryPageSize = pageSize, CursorInclusive = inclusive }),
        _ => await JojoSimulator.StartAsync(new() { HistoryPageSize = pageSize, CursorInclusive = inclusive }),
    };

    /// <summary>Adds a session for every account and account channel of the simulator, with short waits.</summary>
    public static VenueSession Add(this VenueClient client, VenueSimulator venue, Action<VenueOptions>? configure = null)
    {
        return venue switch
        {
            SignalPlusSimulator signalPlus => client.AddSignalPlus(Prepare(new SignalPlusOptions { ApiKey = signalPlus.ApiKey, ApiSecret = signalPlus.ApiSecret, Accounts = [.. venue.Accounts] })),
            DltSimulator dlt => client.AddDlt(Prepare(new DltOptions { PrivateKey = dlt.PrivateKey, Customers = [.. venue.Accounts], Orders = true, Trades = true })),
            JojoSimulator jojo => client.AddJojo(Prepare(new JojoOptions { PrivateKey = jojo.PrivateKey })),
            _ => client.AddDerivaDex(Prepare(new DerivaDexOptions { Traders = [.. venue.Accounts] })),
        };

        T Prepare<T>(T options)
            where T : VenueOptions
        {
            options.PointedAt(venue.SocketUrl, venue.RestUrl);
            configure?.Invoke(options);
            return options;
        }
    }

    /// <summary>Sets both URLs and shortens the waits between retries. Deadlines stay long, so that a busy machine does not trip them.</summary>
    public static T PointedAt<T>(this T options, Uri socketUrl, Uri restUrl)
        where T : VenueOptions
    {
        (options.SocketUrl, options.RestUrl) = (socketUrl, restUrl);
        (options.RetryDelay, options.MaximumRetryDelay) = (TimeSpan.FromMilliseconds(5), TimeSpan.FromMilliseconds(50));
        options.RestRequestsPerSecond = 100_000;
        return options;
    }
}
