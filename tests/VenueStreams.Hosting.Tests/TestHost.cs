using System.Collections.Concurrent;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using VenueStreams.DerivaDex;
using VenueStreams.Dlt;
using VenueStreams.Jojo;
using VenueStreams.Testing;
using VenueStreams.TestSupport;

namespace VenueStreams.Hosting.Tests;

/// <summary>A generic host with three optional venues, whose only configuration is the given settings.</summary>
internal sealed class TestHost : IAsyncDisposable, ILoggerProvider, ILogger
{
    private readonly IHost _host;

    public TestHost(Dictionary<string, string?> settings, Action<VenueStreamsBuilder>? configure = null)
    {
        var builder = Host.CreateEmptyApplicationBuilder(new());
        builder.ConfigureContainer(new DefaultServiceProviderFactory(new() { ValidateScopes = true, ValidateOnBuild = true }));
        builder.Configuration.AddInMemoryCollection(settings);
        builder.Logging.AddProvider(this);
        var venues = builder.Services.AddVenueStreams(builder.Configuration)
            .AddVenue<JojoOptions>("Jojo", JojoVenue.AddJojo, optional: true)
            .AddVenue<DltOptions>("Dlt", DltVenue.AddDlt, optional: true)
            .AddVenue<DerivaDexOptions>("DerivaDex", DerivaDexVenue.AddDerivaDex, optional: true);
        configure?.Invoke(venues);
        _host = builder.Build();
    }

    public ConcurrentQueue<(LogLevel Level, string Text, Exception? Exception)> Logs { get; } = [];

    public VenueClient Client => Get<VenueClient>();

    public static async Task<TestHost> StartLiveAsync(Dictionary<string, string?> settings, Action<VenueStreamsBuilder>? configure = null)
    {
        var host = new TestHost(settings, configure);
        await host.StartAsync();
        await Task.WhenAll(host.Client.Sessions.Select(session => session.WaitUntilLiveAsync())).WaitAsync(Wait.Deadline);
        return host;
    }

    /// <summary>Points the simulators' venues at them, with short waits.</summary>
    public static Dictionary<string, string?> SettingsFor(params VenueSimulator[] venues) => venues.SelectMany(venue =>
    {
        (string Key, string Value)[] own = venue switch
        {
            JojoSimulator jojo => [("PrivateKey", jojo.PrivateKey)],
            DltSimulator dlt => [("PrivateKey", dlt.PrivateKey), ("Customers:0", dlt.Accounts[0]), ("Trades", "true")],
            SignalPlusSimulator signalPlus => [("ApiKey", signalPlus.ApiKey), ("ApiSecret", signalPlus.ApiSecret), ("Accounts", venue.Accounts[0])],
            _ => [("Traders", venue.Accounts[0])],
        };
        (string Key, string Value)[] all =
        [
            .. own, ("SocketUrl", venue.SocketUrl.ToString()), ("RestUrl", venue.RestUrl.ToString()),
            ("RetryDelay", "00:00:00.01"), ("MaximumRetryDelay", "00:00:00.1"), ("RestRequestsPerSecond", "100000"),
        ];
        return all.Select(setting => ($"VenueStreams:{venue.Venue}:{setting.Key}", setting.Value));
    }).ToDictionary(StringComparer.OrdinalIgnoreCase);

    public T Get<T>() => _host.Services.GetRequiredService<T>();

    public Task StartAsync() => _host.StartAsync();

    public Task StopAsync(CancellationToken cancellationToken = default) => _host.StopAsync(cancellationToken).WaitAsync(Wait.Deadline, CancellationToken.None);

    public async Task<HealthReportEntry> WaitForHealthAsync(HealthStatus status, string text)
    {
        for (var deadline = DateTime.UtcNow + Wait.Deadline; ; await Task.Delay(5))
        {
            var health = (await Get<HealthCheckService>().CheckHealthAsync()).Entries["venuestreams"];
            if (health.Description.Contains(text, StringComparison.Ordinal) || DateTime.UtcNow > deadline)
            {
                health.Description.Should().Contain(text);
                health.Status.Should().Be(status);
                return health;
            }
        }
    }

    public ValueTask DisposeAsync() => ((IAsyncDisposable)_host).DisposeAsync();

    ILogger ILoggerProvider.CreateLogger(string categoryName) => this;

    void ILogger.Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
        Logs.Enqueue((logLevel, formatter(state, exception), exception));

    bool ILogger.IsEnabled(LogLevel logLevel) => true;

    IDisposable? ILogger.BeginScope<TState>(TState state) => null;

    void IDisposable.Dispose() => Logs.Clear();
}
