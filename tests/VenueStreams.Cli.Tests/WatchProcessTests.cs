using VenueStreams.Testing;

namespace VenueStreams.Cli.Tests;

public sealed class WatchProcessTests : IDisposable
{
    private const string Live = "\"state\":\"live\"";

    private readonly Folder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Kills_at_random_moments_skip_nothing()
    {
        await using var venue = await DerivaDexSimulator.StartAsync();
        var (random, received) = (new Random(11), new List<AccountEvent>());
        for (var run = 0; run < 5; run++)
        {
            using var process = Watch(venue);

            // The first start marks where history stands. Later kills may come during the catch-up.
            await process.ReadUntilAsync(run == 0 ? Live : "syncing");
            venue.StartTrading(TimeSpan.FromMilliseconds(2));
            for (var lines = random.Next(20, 300); lines > 0; lines--)
            {
                await process.ReadUntilAsync("");
            }

            process.Kill();
            await process.ReadToEndAsync();
            venue.StopTrading();
            venue.Trade(10);
            received.AddRange(process.Output.Events<AccountEvent>());
        }

        venue.Settle();
        received.AddRange(await ResumeAsync(venue));

        received.OfType<Gap>().Should().BeEmpty();
        venue.Ledger.FillCount.Should().BeGreaterThan(20);
        received.Select(item => item.Key).Should().Contain([.. venue.Ledger.Fills.Select(fill => fill.Key), .. venue.Ledger.Movements.Select(movement => movement.Key)]);
    }

    [Fact]
    public async Task A_closed_pipe_ends_the_run_and_the_unwritten_event_comes_again()
    {
        await using var venue = await DltSimulator.StartAsync();
        using var process = Watch(venue);
        await process.ReadUntilAsync(Live);
        process.CloseOutput();
        var unwritten = venue.Deposit();

        var (code, error) = await process.ExitAsync();

        code.Should().Be(1);
        error.Should().StartWith("venuestreams: The output cannot be written").And.NotContain("   at ");
        (await ResumeAsync(venue)).OfType<Movement>().Select(movement => movement.Key).Should().Equal(unwritten.Key);
    }

    [Fact]
    public async Task Sigterm_stops_it_cleanly_and_a_restart_repeats_nothing()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no SIGTERM.");
        await using var venue = await DltSimulator.StartAsync();
        using var process = Watch(venue);
        await process.ReadUntilAsync(Live);
        await process.ReadUntilAsync(venue.Deposit().Key);

        await process.TerminateAsync();
        await process.ReadToEndAsync();

        (await process.ExitAsync()).Should().Be((0, ""));
        process.Output.Events<Status>()[^1].State.Should().Be(SessionState.Closed);
        (await ResumeAsync(venue)).OfType<Movement>().Should().BeEmpty();
    }

    private ToolProcess Watch(VenueSimulator venue) => new(venue, "watch", venue.Venue, "--json", "--checkpoint", _folder["checkpoint"]);

    private async Task<IReadOnlyList<AccountEvent>> ResumeAsync(VenueSimulator venue)
    {
        using var run = ToolRun.Against(venue);
        await run.StartLiveAsync("watch", venue.Venue, "--checkpoint", _folder["checkpoint"]);
        (await run.StopAsync()).Should().Be(0);
        return run.Output.Events<AccountEvent>();
    }
}
