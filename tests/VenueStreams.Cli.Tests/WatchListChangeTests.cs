using NATS.Client.KeyValueStore;
using VenueStreams.Nats.Tests;
using VenueStreams.Testing;

namespace VenueStreams.Cli.Tests;

/// <summary>Which checkpoint <c>watch</c> goes on from when its accounts or sessions change.</summary>
public sealed class WatchListChangeTests
{
    [Fact]
    public async Task An_account_goes_on_where_it_stopped_when_others_are_added_and_dropped()
    {
        await using var nats = await NatsServer.StartAsync();
        await using var venue = await DerivaDexSimulator.StartAsync(new() { AccountCount = 2 });
        string[] alone = ["watch", "derivadex", "--nats", nats.Url, "--account", venue.Accounts[0]];
        string[] both = [.. alone, "--account", venue.Accounts[1]];
        string[][] runs = [alone, both, [.. alone, "--drop", venue.Accounts[1]], alone, both, alone, both];
        string[] missed = [];

        foreach (var arguments in runs)
        {
            using var run = ToolRun.Against(venue);
            await run.StartLiveAsync(arguments);
            (await run.StopAsync()).Should().Be(0);
            run.Output.Events<Fill>().Select(fill => fill.Key).Should().Equal(missed);
            missed = [venue.Fill(venue.PlaceOrder(account: venue.Accounts[0])).Key];
        }
    }

    [Theory]
    [InlineData("v1 {0}", 0)]
    [InlineData("v1 0", 1)]
    [InlineData("v2 0", 0)]
    public async Task A_stored_handover_holds_unless_it_is_of_version_1_and_names_another_save(string stored, int repeats)
    {
        await using var nats = await NatsServer.StartAsync();
        await using var venue = await DerivaDexSimulator.StartAsync(new() { AccountCount = 2 });
        await WatchAsync(nats, venue, 0);
        venue.Fill(venue.PlaceOrder(account: venue.Accounts[0]));
        (await WatchAsync(nats, venue, 0, 1)).Fills.Should().ContainSingle();
        var bucket = await new NatsKVContext(nats.Connect()).GetStoreAsync("VENUESTREAMS_CHECKPOINTS");
        var key = $"publisher.derivadex=3A{venue.Accounts[0]}";
        var save = (await bucket.GetEntryAsync<byte[]>(key)).Revision;
        (await bucket.GetEntryAsync<string>($"handover.{key}")).Value.Should().Be($"v1 {save}");

        await bucket.PutAsync($"handover.{key}", stored.Replace("{0}", $"{save}", StringComparison.Ordinal));

        (await WatchAsync(nats, venue, 0)).Fills.Should().HaveCount(repeats);
    }

    [Fact]
    public async Task An_account_that_is_left_out_is_named_and_goes_on_where_it_stopped()
    {
        await using var nats = await NatsServer.StartAsync();
        await using var venue = await DerivaDexSimulator.StartAsync(new() { AccountCount = 2 });
        await WatchAsync(nats, venue, 0, 1);
        var missed = venue.Accounts.Select(account => venue.Fill(venue.PlaceOrder(account: account)).Key).ToList();

        var without = await WatchAsync(nats, venue, 0);
        var alone = await WatchAsync(nats, venue, 1);
        var joined = await WatchAsync(nats, venue, 0, 1);

        without.Errors.Should().Contain($"leaving out {venue.Accounts[1]}");
        without.Fills.Should().Equal(missed[0]);
        alone.Fills.Should().Equal(missed[1]);
        joined.Fills.Should().BeEmpty();
    }

    [Fact]
    public async Task Publishers_with_overlapping_lists_keep_a_checkpoint_each()
    {
        await using var nats = await NatsServer.StartAsync();
        await using var venue = await DerivaDexSimulator.StartAsync(new() { AccountCount = 3 });
        await RunSideBySideAsync(nats, venue);
        var missed = venue.Accounts.Select(account => venue.Fill(venue.PlaceOrder(account: account)).Key).ToList();

        var first = await WatchAsync(nats, venue, 0, 1);
        var second = await WatchAsync(nats, venue, 1, 2);

        first.Fills.Should().BeEquivalentTo(missed[0], missed[1]);
        second.Fills.Should().BeEquivalentTo(missed[1], missed[2]);
        (first.Errors + second.Errors).Should().NotContain("leaving out");
    }

    [Fact]
    public async Task A_changed_list_goes_on_from_the_checkpoint_that_follows_its_accounts_and_not_from_a_later_one()
    {
        await using var nats = await NatsServer.StartAsync();
        await using var venue = await DerivaDexSimulator.StartAsync(new() { AccountCount = 4 });
        await RunSideBySideAsync(nats, venue);
        var missed = venue.Fill(venue.PlaceOrder(account: venue.Accounts[0])).Key;

        (await WatchAsync(nats, venue, 0, 1, 3)).Fills.Should().Equal(missed);
    }

    [Fact]
    public async Task A_list_of_accounts_goes_on_from_a_publisher_of_all_and_back()
    {
        await using var nats = await NatsServer.StartAsync();
        await using var venue = await SignalPlusSimulator.StartAsync();
        string[] watch = ["watch", "signalplus", "--nats", nats.Url];
        using var all = WithNoAccounts();
        using var listed = ToolRun.Against(venue);
        using var allAgain = WithNoAccounts();
        await all.StartLiveAsync(watch);
        await all.StopAsync();

        await listed.StartLiveAsync(watch);
        await listed.StopAsync();

        await allAgain.StartLiveAsync(watch);
        await allAgain.StopAsync();

        listed.Output.Events<Status>()[0].Resumed.Should().BeTrue();
        allAgain.Output.Events<Status>()[0].Resumed.Should().BeTrue();

        ToolRun WithNoAccounts()
        {
            var run = ToolRun.Against(venue);
            run.Environment.Keys.Where(key => key.Contains("Accounts")).ToList().ForEach(key => run.Environment.Remove(key));
            return run;
        }
    }

    [Theory]
    [InlineData(null, true)]
    [InlineData(0, true)]
    [InlineData(-24, false)]
    public async Task An_account_that_was_published_apart_joins_behind_a_gap_unless_it_starts_early_enough(int? fromHours, bool isGap)
    {
        await using var nats = await NatsServer.StartAsync();
        await using var venue = await DerivaDexSimulator.StartAsync(new() { AccountCount = 2 });
        await WatchAsync(nats, venue, 0);
        await WatchAsync(nats, venue, 1);
        var missed = venue.Accounts.Select(account => venue.Fill(venue.PlaceOrder(account: account))).ToList();
        string[] from = fromHours is { } hours ? ["--from", $"{DateTimeOffset.UtcNow.AddHours(hours):O}"] : [];
        using var joined = ToolRun.Against(venue);

        await joined.StartLiveAsync([.. Arguments(nats, venue, 0, 1), .. from]);
        (await joined.StopAsync()).Should().Be(0);

        joined.Output.Events<Fill>().Select(fill => fill.Key).Should().Contain(missed.Skip(isGap ? 1 : 0).Select(fill => fill.Key));
        var gaps = joined.Output.Events<Gap>().Where(gap => gap.From <= missed[0].Time && gap.To >= missed[0].Time);
        gaps.Select(gap => gap.Account).Should().Equal(isGap ? [venue.Accounts[0]] : []);
    }

    [Fact]
    public async Task Accounts_that_went_on_apart_lose_nothing_when_they_are_joined_again()
    {
        await using var nats = await NatsServer.StartAsync();
        await using var venue = await DerivaDexSimulator.StartAsync(new() { AccountCount = 2 });
        await WatchAsync(nats, venue, 0, 1);
        using var first = ToolRun.Against(venue);
        await first.StartLiveAsync(Arguments(nats, venue, 0));
        await WatchAsync(nats, venue, 1);
        var repeated = venue.Fill(venue.PlaceOrder(account: venue.Accounts[0])).Key;
        await first.WaitForAsync(repeated);
        await first.StopAsync();
        var apart = venue.Fill(venue.PlaceOrder(account: venue.Accounts[1])).Key;
        (await WatchAsync(nats, venue, 1)).Fills.Should().Equal(apart);
        var missed = venue.Accounts.Select(account => venue.Fill(venue.PlaceOrder(account: account)).Key).ToList();

        var joined = await WatchAsync(nats, venue, 0, 1);

        joined.Fills.Should().BeEquivalentTo([repeated, .. missed]);
        joined.Errors.Should().Contain($"may come again, for {venue.Accounts[0]}");
    }

    [Fact]
    public async Task A_checkpoint_that_was_handed_over_still_serves_when_its_successor_is_gone()
    {
        await using var nats = await NatsServer.StartAsync();
        await using var venue = await DerivaDexSimulator.StartAsync(new() { AccountCount = 3 });
        using var beside = ToolRun.Against(venue);
        await beside.StartLiveAsync(Arguments(nats, venue, 0));
        await WatchAsync(nats, venue, 0, 1);
        await WatchAsync(nats, venue, 0, 1, 2);
        var bucket = await nats.Connect().GetStreamAsync("KV_VENUESTREAMS_CHECKPOINTS");
        var successor = $"$KV.VENUESTREAMS_CHECKPOINTS.publisher.derivadex=3A{string.Join("=2C", venue.Accounts.Order(StringComparer.Ordinal))}";
        (await bucket.PurgeAsync(new() { Filter = successor })).Purged.Should().Be(1);
        await beside.WaitForAsync(venue.Fill(venue.PlaceOrder(account: venue.Accounts[0])).Key);
        await beside.StopAsync();
        var missed = venue.Fill(venue.PlaceOrder(account: venue.Accounts[1])).Key;

        (await WatchAsync(nats, venue, 0, 1)).Fills.Should().Contain(missed);
    }

    [Theory]
    [InlineData("x", true, false)]
    [InlineData("x", false, false)]
    [InlineData(null, true, true)]
    public async Task A_session_with_a_new_name_goes_on_if_it_names_its_accounts_and_else_has_a_gap(
        string? firstName, bool firstNamesAccounts, bool isGap)
    {
        await using var nats = await NatsServer.StartAsync();
        await using var venue = await DltSimulator.StartAsync();
        using var first = Session(venue, firstName, firstNamesAccounts);
        using var second = Session(venue, "y", namesAccounts: !isGap);
        await first.StartLiveAsync("watch", "--nats", nats.Url);
        await first.WaitForAsync(venue.Fill().Key);
        await first.StopAsync();
        var missed = venue.Fill();

        await second.StartLiveAsync("watch", "--nats", nats.Url);
        (await second.StopAsync()).Should().Be(0);

        second.Output.Events<Fill>().Select(fill => fill.Key).Should().Equal(isGap ? [] : [missed.Key]);
        second.Output.Events<Gap>().Count(gap => gap.Account == venue.Accounts[0] && gap.From <= missed.Time && gap.To >= missed.Time)
            .Should().Be(isGap ? 1 : 0);
    }

    [Fact]
    public async Task SignalPlus_accounts_that_went_on_apart_join_behind_gaps_that_state_no_false_loss()
    {
        await using var nats = await NatsServer.StartAsync();
        await using var venue = await SignalPlusSimulator.StartAsync(new() { AccountCount = 2 });
        await WatchAsync(nats, venue, 0, 1);
        using var first = ToolRun.Against(venue);
        using var second = ToolRun.Against(venue);
        using var joined = ToolRun.Against(venue);
        await first.StartLiveAsync(Arguments(nats, venue, 0));
        await second.StartLiveAsync(Arguments(nats, venue, 1));
        await first.WaitForAsync(venue.Fill(venue.PlaceOrder(account: venue.Accounts[0])).Key);
        await second.WaitForAsync(venue.Fill(venue.PlaceOrder(account: venue.Accounts[1])).Key);
        await first.StopAsync();
        await second.StopAsync();

        await joined.StartLiveAsync(Arguments(nats, venue, 0, 1));
        await joined.StopAsync();

        joined.Output.Events<Gap>().Select(gap => (gap.Account, gap.Quantity)).Should()
            .BeEquivalentTo(venue.Accounts.Select(account => (account, (decimal?)null)));
    }

    [Fact]
    public async Task An_account_that_would_move_back_within_a_checkpoint_file_is_refused_in_one_line()
    {
        await using var venue = await DltSimulator.StartAsync();
        using var folder = new Folder();
        string[] watch = ["watch", "--checkpoint", folder["checkpoint"], "--drop", "dlt.x", "--drop", "dlt.y"];
        foreach (var name in new[] { "x", "y" })
        {
            using var run = Session(venue, name, namesAccounts: true);
            await run.StartLiveAsync(watch);
            await run.StopAsync();
        }

        using var back = Session(venue, "x", namesAccounts: true);

        (await back.RunAsync(watch)).Should().Be(1);
        back.Error.Lines.Should().ContainSingle().Which.Should().Contain("would come twice");
    }

    private static ToolRun Session(DltSimulator venue, string? name, bool namesAccounts)
    {
        var run = new ToolRun { Environment = { ["VenueStreams__Dlt__Trades"] = "true" } };
        run.Configure(venue, name, setting => namesAccounts || !setting.Contains("Customers"));
        return run;
    }

    private static string[] Arguments(NatsServer nats, VenueSimulator venue, params int[] accounts) =>
        ["watch", venue.Venue, "--nats", nats.Url, .. accounts.SelectMany(index => new[] { "--account", venue.Accounts[index] })];

    private static async Task<(List<string> Fills, string Errors)> WatchAsync(NatsServer nats, VenueSimulator venue, params int[] accounts)
    {
        using var run = ToolRun.Against(venue);
        await run.StartLiveAsync(Arguments(nats, venue, accounts));
        (await run.StopAsync()).Should().Be(0);
        return ([.. run.Output.Events<Fill>().Select(fill => fill.Key)], run.Error.Text);
    }

    /// <summary>Accounts 0 and 1 beside 1 and 2. The first publisher delivers a fill of its own, and the second saves last.</summary>
    private static async Task RunSideBySideAsync(NatsServer nats, VenueSimulator venue)
    {
        using var first = ToolRun.Against(venue);
        using var second = ToolRun.Against(venue);
        await first.StartLiveAsync(Arguments(nats, venue, 0, 1));
        await second.StartLiveAsync(Arguments(nats, venue, 1, 2));
        await first.WaitForAsync(venue.Fill(venue.PlaceOrder(account: venue.Accounts[0])).Key);
        (await first.StopAsync()).Should().Be(0);
        await second.WaitForAsync(venue.Fill(venue.PlaceOrder(account: venue.Accounts[2])).Key);
        (await second.StopAsync()).Should().Be(0);
    }
}
