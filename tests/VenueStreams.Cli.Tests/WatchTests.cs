using System.Text.Json;
using VenueStreams.Testing;
using VenueStreams.TestSupport;

namespace VenueStreams.Cli.Tests;

public sealed class WatchTests : IDisposable
{
    private readonly Folder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("signalplus")]
    [InlineData("dlt")]
    [InlineData("derivadex")]
    [InlineData("jojo")]
    public async Task A_recording_replays_to_the_same_lines(string name)
    {
        await using var venue = await Venues.StartAsync(name);
        using var watch = ToolRun.Against(venue);
        watch.Environment["VenueStreams__Dlt__Trades"] = "true";
        await watch.StartLiveAsync("watch", name, "--state", "--record", _folder["recording"]);
        venue.Trade(30);
        venue.Faults.Offline = true;
        venue.Trade(10);
        venue.Faults.Clear();
        await Wait.UntilAsync(() => watch.Output.Events<Status>().Count(status => status.State == SessionState.Live) > 1);
        await watch.WaitForAsync(venue.Fill().Key);
        (await watch.StopAsync()).Should().Be(0);

        using var replay = new ToolRun();
        (await replay.RunAsync("replay", _folder["recording"], "--json", "--state")).Should().Be(0);

        replay.Output.Lines.Should().Equal(watch.Output.Lines);
        replay.Error.Lines.Should().BeEmpty();
    }

    [Fact]
    public async Task Symbols_subscribe_books_and_mark_prices_and_the_state_has_the_events_fields()
    {
        await using var venue = await DerivaDexSimulator.StartAsync();
        var order = venue.PlaceOrder(quantity: 2.5m);
        using var run = ToolRun.Against(venue);
        await run.StartLiveAsync("watch", "DerivaDEX", "--symbol", "ETHP:0.1", "--symbol", "BTCP", "--state");
        await Wait.UntilAsync(() => run.Output.Events<MarkPrice>().Count >= 2 && run.Output.Events<Book>().Count >= 2);
        (await run.StopAsync()).Should().Be(0);

        var state = JsonElement.Parse(run.Output.Lines[^1]);
        state.EnumerateObject().Select(member => member.Name).Should().Equal("type", "orders", "portfolios", "balances", "positions", "books", "margins", "markPrices", "gaps", "accounts");
        Items<Order>("orders").Select(item => (item.OrderId, item.Quantity)).Should().Equal((order, 2.5m));
        Items<MarkPrice>("markPrices").Select(mark => mark.Symbol).Should().BeEquivalentTo("ETHP", "BTCP");
        Items<Book>("books").Select(book => $"{book.Symbol} {Text.Number(book.Aggregation)}").Should().BeEquivalentTo("ETHP 0.1", "BTCP 1");
        Items<Book>("books").Single(book => book.Symbol == "ETHP").Bids.Select(level => (level.Price, level.Quantity))
            .Should().Equal(venue.Ledger.Books.Single(book => book is { Symbol: "ETHP", Aggregation: 0.1m }).Bids.Select(level => (level.Price, level.Quantity)));

        IEnumerable<T> Items<T>(string name) => state.GetProperty(name).EnumerateArray().Select(item => EventJson.Deserialize(item.GetRawText())).Cast<T>();
    }

    [Fact]
    public async Task A_symbol_on_jojo_picks_the_market()
    {
        await using var venue = await JojoSimulator.StartAsync();
        using var run = ToolRun.Against(venue);
        await run.StartLiveAsync("watch", "jojo", "--symbol", venue.Symbols[1]);
        venue.Fill(venue.PlaceOrder(venue.Symbols[0]));
        var wanted = venue.Fill(venue.PlaceOrder(venue.Symbols[1]));
        await run.WaitForAsync(wanted.Key);
        await run.StopAsync();

        run.Output.Events<Fill>().Select(fill => fill.Key).Should().Equal(wanted.Key);
    }

    [Fact]
    public async Task Seconds_end_the_run_by_themselves()
    {
        await using var venue = await DltSimulator.StartAsync();
        venue.Faults.Offline = true;
        using var run = ToolRun.Against(venue);

        (await run.RunAsync("watch", "dlt", "--seconds", "0.2")).Should().Be(0);

        run.Output.Lines[^1].Should().MatchRegex(@"^\d\d:\d\d:\d\d\.\d{3} dlt +status +closed");
        run.Error.Text.Should().Contain("never became live");
    }

    [Fact]
    public async Task A_faulted_venue_gives_exit_code_1_and_the_reason()
    {
        await using var venue = await DltSimulator.StartAsync();
        using var run = ToolRun.Against(venue);
        run.Environment["VenueStreams__Dlt__PrivateKey"] = new('7', 64);

        (await run.RunAsync("watch", "dlt")).Should().Be(1);

        run.Error.Lines[^1].Should().Contain("dlt has faulted").And.Contain("PrivateKey");
    }

    [Fact]
    public async Task A_stop_prints_the_queued_events_and_a_restart_repeats_none()
    {
        await using var venue = await DerivaDexSimulator.StartAsync();
        using var release = new ManualResetEventSlim();
        using var first = ToolRun.Against(venue);
        await first.StartLiveAsync("watch", "derivadex", "--checkpoint", _folder["checkpoint"], "--record", _folder["recording"]);
        first.Output.BeforeLine = _ => release.Wait(Wait.Deadline);
        var queued = Enumerable.Range(0, 5).Select(_ => venue.Fill().Key).ToList();
        venue.SendRaw("the end of the fills");
        await Wait.UntilAsync(() => first.Error.Has("unreadable"));
        var stopping = first.StopAsync();
        await Wait.UntilAsync(() => venue.OpenConnections == 0 && ReadShared(_folder["recording"]).Contains("\"kind\":\"end\"", StringComparison.OrdinalIgnoreCase));
        release.Set();
        (await stopping).Should().Be(0);

        var missed = venue.Fill().Key;
        using var second = ToolRun.Against(venue);
        await second.StartLiveAsync("watch", "derivadex", "--checkpoint", _folder["checkpoint"]);
        await second.StopAsync();

        first.Output.Events<Fill>().Select(fill => fill.Key).Should().Equal(queued);
        second.Output.Events<Fill>().Select(fill => fill.Key).Should().Equal(missed);
    }

    [Fact]
    public async Task An_existing_recording_is_not_overwritten()
    {
        await using var venue = await JojoSimulator.StartAsync();
        await File.WriteAllTextAsync(_folder["recording"], "precious");
        using var run = ToolRun.Against(venue);

        (await run.RunAsync("watch", "jojo", "--record", _folder["recording"])).Should().Be(2);

        run.Error.Text.Should().Contain("already exists");
        (await File.ReadAllTextAsync(_folder["recording"])).Should().Be("precious");
    }

    [Fact]
    public async Task A_refused_checkpoint_is_left_untouched_and_no_recording_is_left_behind()
    {
        await using var venue = await JojoSimulator.StartAsync();
        await File.WriteAllTextAsync(_folder["checkpoint"], "{ damaged");
        using var run = ToolRun.Against(venue);

        (await run.RunAsync("watch", "jojo", "--checkpoint", _folder["checkpoint"], "--record", _folder["recording"])).Should().Be(1);

        run.Error.Lines.Should().ContainSingle().Which.Should().Contain(_folder["checkpoint"]);
        (await File.ReadAllTextAsync(_folder["checkpoint"])).Should().Be("{ damaged");
        File.Exists(_folder["recording"]).Should().BeFalse();
        venue.TotalConnections.Should().Be(0);
    }

    [Fact]
    public async Task A_checkpoint_that_can_no_longer_be_written_is_reported_and_gives_exit_code_1()
    {
        await using var venue = await JojoSimulator.StartAsync();
        using var run = ToolRun.Against(venue);
        run.Environment["VenueStreams__CheckpointInterval"] = "01:00:00";
        await run.StartLiveAsync("watch", "jojo", "--checkpoint", _folder["checkpoint"]);
        Directory.CreateDirectory(_folder["checkpoint.tmp"]);
        await run.WaitForAsync(venue.Fill().Key);

        (await run.StopAsync()).Should().Be(1);

        run.Error.Lines[^1].Should().Contain("checkpoint.tmp");
    }

    [Fact]
    public async Task Escape_sequences_and_markup_from_a_venue_are_shown_as_text()
    {
        await using var venue = await JojoSimulator.StartAsync();
        using var run = ToolRun.Against(venue);
        run.Start("watch", "jojo");
        await venue.WaitForSubscriberAsync().WaitAsync(Wait.Deadline);
        venue.SendRaw("""{"event":"[red]\u001b[2J\u009b\u202e[/]"}""");
        await run.WaitForAsync("[red]");
        await run.StopAsync();

        run.Output.Text.Should().Contain("[2J").And.NotContainAny("\u001b", "\u009b", "\u202e");
    }

    private static string ReadShared(string path)
    {
        using var reader = new StreamReader(new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite));
        return reader.ReadToEnd();
    }
}
