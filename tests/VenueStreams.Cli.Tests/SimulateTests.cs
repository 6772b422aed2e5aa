using System.Text.Json;

namespace VenueStreams.Cli.Tests;

public sealed class SimulateTests
{
    [Fact]
    public async Task The_printed_lines_watch_each_venue_trade()
    {
        using var simulate = new ToolRun();
        simulate.Start("simulate");
        await simulate.WaitForAsync("throwaway");
        var commands = simulate.Output.Lines.Where(line => line.StartsWith("venuestreams watch", StringComparison.Ordinal)).ToList();
        commands.Should().HaveCount(4);

        await Task.WhenAll(commands.Select(async command =>
        {
            using var watch = new ToolRun();
            foreach (var setting in simulate.Output.Lines.Where(line => line.EndsWith('\'')).Select(line => line[line.IndexOf('V', StringComparison.Ordinal)..].Split('=', 2)))
            {
                watch.Environment[setting[0]] = setting[1].Trim('\'');
            }

            await watch.StartLiveAsync(command.Split(' ')[1..]);
            await watch.WaitForAsync(command.Contains(" dlt ", StringComparison.Ordinal) ? "\"type\":\"movement\"" : "\"type\":\"fill\"");
            (await watch.StopAsync()).Should().Be(0);
        }));

        (await simulate.StopAsync()).Should().Be(0);
    }

    [Fact]
    public async Task Json_has_a_line_a_venue_and_the_seed_decides_the_keys()
    {
        var (first, again, other) = (await RunAsync("5"), await RunAsync("5"), await RunAsync("6"));

        first.Select(venue => venue.GetProperty("venue").GetString()).Should().Equal("signalplus", "dlt", "derivadex", "jojo");
        first[1].GetProperty("url").GetString().Should().MatchRegex(@"^ws://127\.0\.0\.1:\d+/v1/ws$");
        first[1].GetProperty("restUrl").GetString().Should().MatchRegex(@"^http://127\.0\.0\.1:\d+/v1$");
        first[1].GetProperty("accounts")[0].GetString().Should().Be(Setting(first, "Customers__0"));
        Setting(first, "PrivateKey").Should().Be(Setting(again, "PrivateKey")).And.NotBe(Setting(other, "PrivateKey"));

        static string Setting(JsonElement[] venues, string name) => venues[1].GetProperty("environment").GetProperty($"VenueStreams__Dlt__{name}").GetString();

        static async Task<JsonElement[]> RunAsync(string seed)
        {
            using var run = new ToolRun();
            (await run.RunAsync("simulate", "--json", "--seconds", "0.01", "--seed", seed)).Should().Be(0);
            return [.. run.Output.Lines.Select(line => JsonElement.Parse(line))];
        }
    }
}
