using VenueStreams.Nats.Tests;
using VenueStreams.Testing;

namespace VenueStreams.Cli.Tests;

public sealed class WatchNatsTests
{
    private const string Login = "authorization { user: desk, password: hunter2 }";

    [Fact]
    public async Task Fills_reach_the_stream_and_a_publisher_of_the_same_accounts_resumes()
    {
        await using var nats = await NatsServer.StartAsync();
        await using var venue = await DerivaDexSimulator.StartAsync(new() { AccountCount = 2 });
        using var first = ToolRun.Against(venue);
        await first.StartLiveAsync("watch", "derivadex", "--nats", nats.Url);
        var seen = venue.Fill().Key;
        await first.WaitForAsync(seen);
        (await first.StopAsync()).Should().Be(0);

        var missed = venue.Fill().Key;
        using var second = ToolRun.Against(venue);
        second.Environment["VenueStreams__Nats__Url"] = nats.Url;
        await second.StartLiveAsync("watch", "derivadex", "--account", venue.Accounts[1][4..].ToUpperInvariant(), "--account", venue.Accounts[0], "--nats");
        (await second.StopAsync()).Should().Be(0);

        second.Output.Events<Fill>().Select(fill => fill.Key).Should().Equal(missed);
        (await nats.GetMessagesAsync()).Select(message => EventJson.Deserialize(message.Data)).OfType<Fill>().Select(fill => fill.Key).Should().Equal(seen, missed);
    }

    [Fact]
    public async Task Credentials_come_from_the_environment()
    {
        await using var nats = await NatsServer.StartAsync(Login);
        await using var venue = await JojoSimulator.StartAsync();
        using var run = ToolRun.Against(venue);
        (run.Environment["VenueStreams__Nats__User"], run.Environment["VenueStreams__Nats__Password"]) = ("desk", "hunter2");

        await run.StartLiveAsync("watch", "jojo", "--verbose", "--nats", nats.Url);

        (await run.StopAsync()).Should().Be(0);
        run.Error.Text.Should().Contain("connecting").And.NotContain("hunter2");
    }

    [Fact]
    public async Task A_refused_password_gives_exit_code_1_and_is_not_printed()
    {
        await using var nats = await NatsServer.StartAsync(Login);
        await using var venue = await JojoSimulator.StartAsync();
        using var run = ToolRun.Against(venue);

        (await run.RunAsync("watch", "jojo", "--verbose", "--nats", nats.Url.Replace("://", "://desk:hunter3@", StringComparison.Ordinal))).Should().Be(1);

        run.Error.Text.Should().Contain("NATS").And.NotContain("hunter3");
        venue.TotalConnections.Should().Be(0);
    }
}
