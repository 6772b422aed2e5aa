using Microsoft.Extensions.Configuration;
using Spectre.Console;
using VenueStreams.Testing;
using VenueStreams.TestSupport;

namespace VenueStreams.Cli.Tests;

/// <summary>One run of the tool in this process, with an environment of its own.</summary>
internal sealed class ToolRun : IDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private Task<int> _running;

    public Dictionary<string, string> Environment { get; } = [];

    public Capture Output { get; } = new();

    public Capture Error { get; } = new();

    public byte[] Input { get; init; } = [];

    public IAnsiConsole? Screen { get; init; }

    public Capture? StatusLine { get; set; }

    public static ToolRun Against(VenueSimulator venue)
    {
        var run = new ToolRun();
        run.Configure(venue);
        return run;
    }

    public void Configure(VenueSimulator venue, string? session = null, Func<string, bool>? isWanted = null)
    {
        var prefix = KnownVenue.Find(venue.Venue).Variable("");
        foreach (var (name, value) in EnvironmentOf(venue).Where(setting => isWanted?.Invoke(setting.Key) != false))
        {
            Environment[session is null ? name : $"{prefix}Sessions__{session}__{name[prefix.Length..]}"] = value;
        }
    }

    /// <summary>The simulator's settings, with short waits between retries.</summary>
    public static Dictionary<string, string> EnvironmentOf(VenueSimulator simulator)
    {
        var venue = KnownVenue.Find(simulator.Venue);
        return new(SimulatedVenues.EnvironmentOf(simulator))
        {
            [venue.Variable("RetryDelay")] = "00:00:00.005",
            [venue.Variable("MaximumRetryDelay")] = "00:00:00.05",
            [venue.Variable("RestRequestsPerSecond")] = "100000",
        };
    }

    public void Start(params string[] arguments)
    {
        var settings = Environment.ToDictionary(pair => pair.Key.Replace("__", ":", StringComparison.Ordinal), pair => pair.Value);
        var configuration = new ConfigurationBuilder().AddInMemoryCollection(settings).Build();
        var terminal = new Terminal(new MemoryStream(Input), new(Output), new(Error), configuration, Screen) { StatusLine = StatusLine };
        _running = Task.Run(() => Tool.RunAsync(arguments, terminal, _stop.Token));
    }

    public Task<int> RunAsync(params string[] arguments)
    {
        Start(arguments);
        return ExitAsync();
    }

    public async Task StartLiveAsync(params string[] arguments)
    {
        Start([.. arguments, "--json"]);
        await WaitForAsync("\"state\":\"live\"");
    }

    public Task WaitForAsync(string text) => Wait.UntilAsync(
        () => _running.IsCompleted && !Output.Has(text) ? throw new InvalidOperationException($"It ended without '{text}': {Error.Text}", _running.Exception) : Output.Has(text),
        () => $"{Output.Text}\n{Error.Text}",
        text);

    /// <summary>Stops it as a signal does.</summary>
    public Task<int> StopAsync()
    {
        _stop.Cancel();
        return ExitAsync();
    }

    public Task<int> ExitAsync() => _running.WaitAsync(2 * Wait.Deadline);

    public void Dispose()
    {
        _stop.Cancel();
        _stop.Dispose();
    }
}
