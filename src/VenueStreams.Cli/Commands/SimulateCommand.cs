using System.CommandLine;
using System.Text.Encodings.Web;
using System.Text.Json;
using VenueStreams.Testing;

namespace VenueStreams.Cli;

/// <summary>Serves the four simulators, trading, until it is stopped.</summary>
internal sealed class SimulateCommand : ToolCommand
{
    private static readonly TimeSpan TradingInterval = TimeSpan.FromMilliseconds(200);

    // The default would escape the plus signs of a Base64 secret, which people copy from this output.
    private static readonly JsonSerializerOptions JsonForm = new(JsonSerializerOptions.Web) { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private readonly Option<TimeSpan?> _seconds = Flags.Seconds("Stop after this time.");
    private readonly Option<int> _seed = new("--seed") { Description = "Decides the keys, the accounts and the trading.", HelpName = "N", DefaultValueFactory = _ => 1 };
    private readonly Option<bool> _json = Flags.Json("Print one JSON object a venue, one a line.");

    public SimulateCommand(Terminal terminal)
        : base("simulate", "Serve the four simulated venues on loopback, and print their URLs and throwaway keys.", terminal) =>
        Array.ForEach<Option>([_seconds, _seed, _json], Add);

    protected override async Task<ExitCode> RunAsync(ParseResult parsed, CancellationToken cancellationToken)
    {
        using var stop = new StopSignal(cancellationToken);
        await using var venues = await SimulatedVenues.StartAsync(parsed.GetValue(_seed));
        venues.StartTrading(TradingInterval);
        var lines = parsed.GetValue(_json)
            ? venues.All.Select(ToJson)
            : [.. venues.All.SelectMany(Describe), "# The keys are throwaway. Paste one venue's lines into another terminal. Ctrl+C stops the venues."];
        foreach (var line in lines)
        {
            Terminal.Output.Write(line);
        }

        stop.StopAfter(parsed.GetValue(_seconds));
        await stop.WaitAsync();
        return ExitCode.Success;
    }

    private static string ToJson(VenueSimulator venue) => JsonSerializer.Serialize(
        new { venue.Venue, Url = venue.SocketUrl.ToString(), RestUrl = venue.RestUrl.ToString(), venue.Accounts, venue.Symbols, Environment = SimulatedVenues.EnvironmentOf(venue) },
        JsonForm);

    private static IEnumerable<string> Describe(VenueSimulator venue)
    {
        var symbol = venue is DerivaDexSimulator ? $" --symbol {venue.Symbols[0]}" : "";
        return
        [
            $"# {venue.Venue}: account {string.Join(", ", venue.Accounts)}",
            .. SimulatedVenues.EnvironmentOf(venue).Select(pair => OperatingSystem.IsWindows() ? $"$env:{pair.Key}='{pair.Value}'" : $"export {pair.Key}='{pair.Value}'"),

            // The URLs are repeated so that this line cannot reach the real venue when it is pasted alone.
            $"venuestreams watch {venue.Venue} --url {venue.SocketUrl} --rest-url {venue.RestUrl}{string.Concat(venue.Accounts.Select(account => $" --account {account}"))}{symbol}",
            "",
        ];
    }
}
