using System.Net;
using System.Text.Json.Nodes;
using VenueStreams.TestSupport;

namespace VenueStreams.Hosting.Tests;

public sealed class WorkerTests : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("venuestreams-worker-");
    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false });

    public void Dispose()
    {
        _http.Dispose();
        _folder.Delete(recursive: true);
    }

    [Fact]
    public async Task The_worker_is_unhealthy_during_an_outage_and_then_logs_the_fill_that_it_missed()
    {
        await using var signalPlus = await Venues.StartAsync("signalplus");
        await using var dlt = await Venues.StartAsync("dlt");
        await using var derivaDex = await Venues.StartAsync("derivadex");
        await using var jojo = await Venues.StartAsync("jojo");
        await using var worker = Start(TestHost.SettingsFor(signalPlus, dlt, derivaDex, jojo));
        await WaitForHealthAsync(worker, HttpStatusCode.OK, "Healthy");
        foreach (var venue in new[] { signalPlus, dlt, derivaDex, jojo })
        {
            await worker.WaitForAsync(venue.Fill().Key);
        }

        jojo.Faults.Offline = true;
        await WaitForHealthAsync(worker, HttpStatusCode.ServiceUnavailable, "Unhealthy");
        var missed = jojo.Fill().Key;
        jojo.Faults.Clear();

        await WaitForHealthAsync(worker, HttpStatusCode.OK, "Healthy");
        (await worker.WaitForAsync(missed)).Should().Contain("\"origin\":\"recovered\"");
    }

    [Fact]
    public async Task The_worker_runs_on_what_the_simulate_command_prints_and_recovers_from_an_outage()
    {
        await using var simulate = ChildProcess.Dotnet("VenueStreams.Cli.dll", ["simulate", "--json"]);
        var lines = await Task.WhenAll(Venues.Names.Select(venue => simulate.WaitForAsync($"\"venue\":\"{venue}\"")));
        var environment = lines.SelectMany(line => JsonNode.Parse(line)["environment"].AsObject()).ToDictionary(pair => pair.Key, pair => (string?)pair.Value);
        using var relay = new Relay(new Uri(environment["VenueStreams__DerivaDex__SocketUrl"]).Port);
        environment["VenueStreams__DerivaDex__SocketUrl"] = relay.Redirect(environment["VenueStreams__DerivaDex__SocketUrl"]);
        await using var worker = Start(environment);
        await WaitForHealthAsync(worker, HttpStatusCode.OK, "Healthy");
        await worker.WaitForAsync("\"type\":\"fill\"");

        relay.Cut();
        await WaitForHealthAsync(worker, HttpStatusCode.ServiceUnavailable, "Unhealthy");
        relay.Restore();
        await WaitForHealthAsync(worker, HttpStatusCode.OK, "Healthy");
    }

    [Fact]
    public async Task With_only_its_appsettings_the_worker_says_what_is_missing()
    {
        await using var worker = Start([]);
        (await worker.WaitForExitAsync()).Should().Be(2);
        worker.Lines.Should().Contain("configuration: VenueStreams must hold the settings of at least one of SignalPlus, Dlt, DerivaDex, Jojo.");
    }

    private ChildProcess Start(Dictionary<string, string?> environment)
    {
        environment["Urls"] = "http://127.0.0.1:0";
        environment["VenueStreams:CheckpointFile"] = Path.Combine(_folder.FullName, "checkpoint.json");
        return ChildProcess.Dotnet("Worker.dll", [], environment);
    }

    private async Task WaitForHealthAsync(ChildProcess worker, HttpStatusCode code, string text)
    {
        var url = new Uri((await worker.WaitForAsync("Now listening on: ")).Split("on: ")[1] + "/health");
        for (var deadline = DateTime.UtcNow + Wait.Deadline; ; await Task.Delay(20))
        {
            using var reply = await _http.GetAsync(url);
            var body = await reply.Content.ReadAsStringAsync();
            if (body == text || DateTime.UtcNow > deadline)
            {
                (reply.StatusCode, body).Should().Be((code, text), "{0}", worker.Tail);
                return;
            }
        }
    }
}
