using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using VenueStreams.Testing;
using VenueStreams.TestSupport;

namespace VenueStreams.Cli.Tests;

public sealed class CheckTests
{
    [Theory]
    [InlineData("signalplus")]
    [InlineData("dlt")]
    [InlineData("derivadex")]
    [InlineData("jojo")]
    public async Task A_working_venue_passes_and_no_secret_is_printed(string name)
    {
        await using var venue = await Venues.StartAsync(name);
        using var run = ToolRun.Against(venue);

        (await run.RunAsync("check", name.ToUpperInvariant())).Should().Be(0, run.Output.Text);

        run.Output.Text.Should().Contain("pass  catch-up").And.NotContain("FAIL");
        run.Environment.Where(pair => pair.Key.EndsWith("Key", StringComparison.Ordinal) || pair.Key.EndsWith("Secret", StringComparison.Ordinal))
            .Should().NotContain(pair => run.Output.Has(pair.Value) || run.Error.Has(pair.Value));
    }

    [Theory]
    [InlineData("signalplus", "VenueStreams__SignalPlus__ApiSecret", "ApiSecret")]
    [InlineData("dlt", "VenueStreams__Dlt__PrivateKey", "PrivateKey")]
    [InlineData("jojo", "VenueStreams__Jojo__PrivateKey", "PrivateKey")]
    public async Task A_wrong_secret_fails_the_login(string name, string variable, string advice)
    {
        await using var venue = await Venues.StartAsync(name);
        using var run = ToolRun.Against(venue);
        run.Environment[variable] = new('7', 64);

        (await FailuresAsync(run, name)).Should().ContainSingle().Which.Should().StartWith("FAIL  login");
        run.Output.Text.Should().Contain(advice).And.NotContain(run.Environment[variable]);
    }

    [Theory]
    [InlineData("signalplus", 90)]
    [InlineData("jojo", -90)]
    public async Task A_skewed_clock_is_named_and_the_login_is_not_blamed(string name, int seconds)
    {
        await using var venue = await Venues.StartAsync(name);
        venue.Faults.ClockSkew = TimeSpan.FromSeconds(seconds);
        using var run = ToolRun.Against(venue);

        (await FailuresAsync(run, name)).Should().ContainSingle().Which.Should().StartWith("FAIL  clock");
        run.Output.Text.Should().Contain("NTP");
    }

    [Fact]
    public async Task A_refused_channel_is_named()
    {
        await using var venue = await Venues.StartAsync("dlt");
        venue.Faults.RefuseTopic("orders");
        using var run = ToolRun.Against(venue);
        run.Environment["VenueStreams__Dlt__Orders"] = "true";

        (await FailuresAsync(run, "dlt")).Should().ContainSingle().Which.Should().StartWith("FAIL  subscribe orders");
        run.Output.Text.Should().Contain("pass  subscribe balance-changes");
    }

    [Fact]
    public async Task An_unreachable_host_is_named_and_flags_override_the_environment()
    {
        await using var venue = await Venues.StartAsync("jojo");
        using var run = ToolRun.Against(venue);

        // Bound but not listening, so no other test can take the port.
        using var closed = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        closed.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        var failures = await FailuresAsync(run, "jojo", "--url", $"ws://{closed.LocalEndPoint}", "--rest-url", $"http://{closed.LocalEndPoint}");

        failures.Select(line => line.Split(':')[0]).Should().Equal("FAIL  REST host", "FAIL  socket host");
        venue.TotalConnections.Should().Be(0);
    }

    [Fact]
    public async Task A_rest_reply_of_another_shape_is_named_by_its_endpoint()
    {
        await using var venue = await Venues.StartAsync("jojo");
        venue.Faults.FailNextRequests(RestFault.WrongShape, 1000, "userTrades");
        using var run = ToolRun.Against(venue);

        (await FailuresAsync(run, "jojo")).Should().ContainSingle().Which.Should().StartWith("FAIL  GET /userTrades").And.Contain("not as expected");
    }

    [Fact]
    public async Task A_bad_configuration_is_a_failed_first_step()
    {
        using var run = new ToolRun();

        (await run.RunAsync("check", "dlt", "--json", "--url", "ws://127.0.0.1:1", "--rest-url", "http://127.0.0.1:1")).Should().Be(1);

        var step = JsonElement.Parse(run.Output.Lines.Single());
        (step.GetProperty("name").GetString(), step.GetProperty("outcome").GetString()).Should().Be(("configuration", "fail"));
        step.GetProperty("detail").GetString().Should().Contain("VenueStreams__Dlt__PrivateKey");
    }

    private static async Task<IEnumerable<string>> FailuresAsync(ToolRun run, params string[] arguments)
    {
        (await run.RunAsync(["check", .. arguments])).Should().Be(1, run.Output.Text);
        return run.Output.Lines.Where(line => line.StartsWith("FAIL", StringComparison.Ordinal));
    }
}
