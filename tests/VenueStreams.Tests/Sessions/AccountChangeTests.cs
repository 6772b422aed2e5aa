using VenueStreams.DerivaDex;
using VenueStreams.Dlt;
using VenueStreams.SignalPlus;

namespace VenueStreams.Tests.Sessions;

public class AccountChangeTests
{
    public static TheoryData<string> WithAccounts => [SignalPlusVenue.Name, DltVenue.Name, DerivaDexVenue.Name];

    [Theory]
    [MemberData(nameof(WithAccounts))]
    public async Task An_added_account_starts_then_on_the_same_socket(string name)
    {
        await using var venue = await StartAsync(name);
        await using var client = new VenueClient();
        var session = AddFirstAccount(client, venue);
        var log = new EventLog(client);
        await log.WaitForAsync(SessionState.Live);

        await AddAsync(session, venue.Accounts[1]);
        var keys = venue.Accounts.Select(account => FillFor(venue, account)).ToList();

        await log.WaitForAsync<Fill>(count: 2);
        await Wait.UntilAsync(client.State.IsCurrent);
        log.All.FillKeys().Should().BeEquivalentTo(keys);
        log.Of<Gap>().Should().BeEmpty();
        session.Accounts.Should().Equal(venue.Accounts);
        venue.TotalConnections.Should().Be(1);
    }

    [Theory]
    [MemberData(nameof(WithAccounts))]
    public async Task A_removed_account_leaves_the_stream_the_state_and_the_checkpoint(string name)
    {
        await using var venue = await StartAsync(name);
        var store = new MemoryStore();
        await using (var client = new VenueClient(new() { CheckpointStore = store, CheckpointInterval = TimeSpan.FromDays(1) }))
        {
            var session = client.Add(venue, Quick);
            var log = new EventLog(client);
            await log.WaitForAsync(SessionState.Live);
            var order = venue.PlaceOrder(account: venue.Accounts[1]);
            await log.WaitForAsync<Order>(open => open.OrderId == order);

            await RemoveAsync(session, venue.Accounts[1]);
            FillFor(venue, venue.Accounts[1]);
            await Wait.UntilAsync(client.State.IsCurrent);
            var kept = FillFor(venue, venue.Accounts[0]);

            await log.WaitForAsync<Fill>();
            log.All.FillKeys().Should().Equal(kept);
            log.Of<Gap>().Should().BeEmpty();
            client.State.Orders.Concat<StateEvent>(client.State.Balances).Should().NotContain(item => item.Account == venue.Accounts[1]);
        }

        await using var next = new VenueClient(new() { ResumeFrom = store.Saved[1] });
        AddFirstAccount(next, venue);
        await next.Invoking(client => client.StartAsync()).Should().NotThrowAsync("the removal saves at once");
    }

    [Theory]
    [MemberData(nameof(WithAccounts))]
    public async Task An_account_that_is_missing_by_mistake_is_refused_until_it_is_dropped_once(string name)
    {
        await using var venue = await StartAsync(name);
        await using var first = await ClientTools.StartLiveAsync(new(), venue);
        var saved = first.TakeCheckpoint();

        (await FluentActions.Awaiting(() => ResumeAsync(saved)).Should().ThrowAsync<CheckpointException>())
            .WithMessage($"*put '{venue.Accounts[1]}' in the client's DropFromCheckpoint*");
        var dropped = await ResumeAsync(saved, venue.Accounts[1]);
        await FluentActions.Awaiting(() => ResumeAsync(dropped)).Should().NotThrowAsync();

        async Task<Checkpoint> ResumeAsync(Checkpoint checkpoint, params string[] drop)
        {
            await using var client = new VenueClient(new() { ResumeFrom = checkpoint, DropFromCheckpoint = drop });
            AddFirstAccount(client, venue);
            await client.StartAsync();
            return Checkpoint.FromJson(client.TakeCheckpoint().ToJson());
        }
    }

    [Theory]
    [InlineData("all first")]
    [InlineData("first all")]
    [InlineData("first all first")]
    public async Task A_customer_that_was_watched_among_all_goes_on_where_it_stopped_when_it_is_named(string runs)
    {
        await using var venue = await DltSimulator.StartAsync(new() { AccountCount = 2 });
        Checkpoint? saved = null;
        foreach (var run in runs.Split(' '))
        {
            await using var client = await ResumeAsync(run == "all" ? [] : [venue.Accounts[0]]);
            var log = new EventLog(client);
            var key = FillFor(venue, venue.Accounts[run == "all" ? 1 : 0]);
            await log.WaitForAsync<Fill>(fill => fill.Key == key);
            await client.DisposeAsync();
            await log.Completion.WaitAsync(Wait.Deadline);
            saved = client.TakeCheckpoint();
        }

        var missed = FillFor(venue, venue.Accounts[1]);

        (await (await ResumeAsync([.. venue.Accounts])).DrainFillsAsync()).Should().Equal(missed);

        async Task<VenueClient> ResumeAsync(string[] customers)
        {
            var client = new VenueClient(new() { ResumeFrom = saved, DropFromCheckpoint = [venue.Accounts[0]] });
            var session = client.Add(venue, options => ((DltOptions)options).Customers = customers);
            await client.StartAsync();
            await session.WaitUntilLiveAsync().WaitAsync(Wait.Deadline);
            return client;
        }
    }

    [Theory]
    [InlineData(DltVenue.Name)]
    [InlineData(SignalPlusVenue.Name)]
    public async Task A_session_that_no_longer_names_its_accounts_catches_up_on_those_that_stay_quiet(string name)
    {
        await using var venue = await StartAsync(name);
        await using var named = await ClientTools.StartLiveAsync(new(), venue);
        await named.DrainFillsAsync();
        var missed = FillFor(venue, venue.Accounts[1]);
        await using var client = new VenueClient(new() { ResumeFrom = named.TakeCheckpoint(), DropFromCheckpoint = [.. venue.Accounts] });
        client.Add(venue, options =>
        {
            Quick(options);
            ((options as SignalPlusOptions)?.Accounts ?? ((DltOptions)options).Customers).Clear();
        });

        await new EventLog(client).WaitForAsync<AccountEvent>(
            next => next.Key == missed || (next is Gap { Quantity: > 0 } && next.Account == venue.Accounts[1]));
    }

    [Fact]
    public void An_account_has_a_history_though_only_its_facts_are_stored()
    {
        var part = new SessionCheckpoint("dlt", "dlt") { Facts = [new("second/transactions", 1, 1, true, default, Time: null)] }
            .With([(AccountMarks.LocalStart, 5)]);

        var watching = part.Watching(["first"], hasAccountEvents: true, DateTimeOffset.UtcNow, chosen: null);

        watching.Marks[AccountMarks.LocalStart + "second"].Should().Be(5);
    }

    [Fact]
    public async Task Changes_that_would_lose_or_double_fills_are_refused()
    {
        await using var venue = await DltSimulator.StartAsync(new() { AccountCount = 2 });
        await using var client = new VenueClient();
        var first = Add("first", venue.Accounts[0]);
        Add("second", venue.Accounts[1]);
        var everyone = Add("everyone");
        await client.StartAsync();

        await first.Awaiting(session => session.RemoveCustomerAsync(venue.Accounts[0])).Should()
            .ThrowAsync<InvalidOperationException>().WithMessage("*last account*");
        await first.Awaiting(session => session.RemoveCustomerAsync("stranger")).Should()
            .ThrowAsync<ArgumentException>().WithMessage("*does not watch stranger*");
        await first.Awaiting(session => session.AddCustomerAsync(venue.Accounts[1])).Should()
            .ThrowAsync<VenueConfigurationException>().WithMessage("*already watched*");
        await everyone.Awaiting(session => session.AddCustomerAsync("newcomer")).Should()
            .ThrowAsync<InvalidOperationException>().WithMessage("*watches all*");
        first.Accounts.Should().Equal(venue.Accounts[0]);

        DltSession Add(string name, params string[] customers) => client.AddDlt(
            new DltOptions { Name = name, PrivateKey = venue.PrivateKey, Customers = customers }.PointedAt(venue.SocketUrl, venue.RestUrl));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task An_account_that_moves_to_another_session_has_a_gap_and_no_repeat_and_cannot_move_back(bool whileRunning)
    {
        await using var venue = await DerivaDexSimulator.StartAsync();
        var account = venue.Accounts[0];
        var key = venue.Fill().Key;
        await using var first = new VenueClient();
        var from = Add(first, "from", account);
        var to = Add(first, "to");
        var log = new EventLog(first);
        await log.WaitForAsync<Fill>();
        await from.RemoveTraderAsync(account);
        await Wait.UntilAsync(() => !first.TakeCheckpoint().ToJson().Contains("leaving/"));

        await using var second = new VenueClient(new() { ResumeFrom = first.TakeCheckpoint() });
        if (whileRunning)
        {
            await to.AddTraderAsync(account);
        }
        else
        {
            from = Add(second, "from");
            to = Add(second, "to", account);
            log = new(second);
        }

        (await log.WaitForAsync<Gap>()).Should().Match<Gap>(gap => gap.Account == account && gap.Reason.Contains("has moved"));
        await to.RemoveTraderAsync(account);
        log.All.FillKeys().Should().Equal(whileRunning ? [key] : []);
        await from.Awaiting(session => session.AddTraderAsync(account)).Should().ThrowAsync<VenueConfigurationException>()
            .WithMessage("*has moved from 'from' to 'to'*");
        await to.AddTraderAsync(account);

        DerivaDexSession Add(VenueClient client, string name, params string[] traders)
        {
            var options = new DerivaDexOptions { Name = name, Traders = traders, StartFrom = DateTimeOffset.UtcNow.AddDays(-1) };
            Quick(options);
            return client.AddDerivaDex(options.PointedAt(venue.SocketUrl, venue.RestUrl));
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task What_is_removed_before_the_start_gets_no_last_read_and_so_a_gap(bool wholeSession)
    {
        await using var venue = await StartAsync(DltVenue.Name);
        await using var other = await JojoSimulator.StartAsync();
        await using var first = await ClientTools.StartLiveAsync(new(), venue, other);
        await using var client = new VenueClient(new() { ResumeFrom = first.TakeCheckpoint() });
        var session = client.Add(venue);
        client.Add(other);

        await (wholeSession ? client.RemoveAsync(session) : RemoveAsync(session, venue.Accounts[1]));

        var gap = await new EventLog(client).WaitForAsync<Gap>(gap => gap.Venue == DltVenue.Name);
        gap.Account.Should().Be(wholeSession ? null : venue.Accounts[1]);
    }

    [Fact]
    public async Task Of_two_accounts_that_are_added_at_once_only_the_refused_one_leaves_again()
    {
        await using var venue = await DltSimulator.StartAsync(new() { AccountCount = 3 });
        await using var client = new VenueClient();
        var options = new DltOptions { PrivateKey = venue.PrivateKey, Customers = [venue.Accounts[0]], Margin = true };
        Quick(options);
        var session = client.AddDlt(options.PointedAt(venue.SocketUrl, venue.RestUrl));
        await new EventLog(client).WaitForAsync(SessionState.Live);
        venue.Faults.RefuseTopic($"margin:{venue.Accounts[1]}");

        Task[] refused = [session.AddCustomerAsync(venue.Accounts[1]), session.AddCustomerAsync(venue.Accounts[1])];
        await session.AddCustomerAsync(venue.Accounts[2]);

        foreach (var attempt in refused)
        {
            await FluentActions.Awaiting(() => attempt).Should().ThrowAsync<SubscriptionException>();
        }

        session.Accounts.Should().Equal(venue.Accounts[0], venue.Accounts[2]);
        await Wait.UntilAsync(client.State.IsCurrent);
    }

    [Fact]
    public async Task A_session_of_market_data_gets_its_first_trader_and_loses_its_last()
    {
        await using var venue = await DerivaDexSimulator.StartAsync();
        await using var client = new VenueClient();
        var options = new DerivaDexOptions().PointedAt(venue.SocketUrl, venue.RestUrl);
        Quick(options);
        var session = client.AddDerivaDex(options);
        var log = new EventLog(client);
        await log.WaitForAsync(SessionState.Live);

        await session.AddTraderAsync(venue.Accounts[0]);
        var key = venue.Fill().Key;
        await session.RemoveTraderAsync(venue.Accounts[0]);
        venue.Faults.Offline = true;
        await log.WaitForAsync(SessionState.Reconnecting);
        await client.DisposeAsync();
        await log.Completion;

        log.All.FillKeys().Should().Equal(key);
        log.Of<Gap>().Should().BeEmpty("an outage of market data misses no fill");
    }

    [Fact]
    public async Task A_recording_replays_through_changes_of_accounts_and_sessions()
    {
        await using var venue = await StartAsync(DltVenue.Name);
        using var recording = new MemoryStream();
        await using var client = new VenueClient(new() { Recording = recording });
        var session = AddFirstAccount(client, venue);
        var log = new EventLog(client);
        await log.WaitForAsync(SessionState.Live);
        await client.RemoveAsync(session);
        session = AddFirstAccount(client, venue);
        await AddAsync(session, venue.Accounts[1]);
        await session.WaitUntilLiveAsync();
        venue.Accounts.ToList().ForEach(account => FillFor(venue, account));
        await RemoveAsync(session, venue.Accounts[0]);
        await log.WaitForAsync<Fill>(count: 2);
        await client.DisposeAsync();
        await log.Completion;

        var replay = Venues.CreateReplay();
        var replayed = await replay.ReadRecordingAsync(new MemoryStream(recording.ToArray())).ToListAsync();

        replayed.Select(EventJson.Serialize).Should().Equal(log.All.Select(EventJson.Serialize));
        replayed.OfType<Fill>().Should().OnlyContain(fill => fill.Message != null);
        replay.State.Balances.Select(balance => balance.Account).Should().Equal(venue.Accounts[1]);
        replay.State.Sessions.Should().ContainSingle();
    }

    private static void Quick(VenueOptions options) => options.RestLag = TimeSpan.FromMilliseconds(200);

    private static string FillFor(VenueSimulator venue, string account) => venue.Fill(venue.PlaceOrder(account: account)).Key;

    private static async Task<VenueSimulator> StartAsync(string name) => name switch
    {
        SignalPlusVenue.Name => await SignalPlusSimulator.StartAsync(new() { AccountCount = 2 }),
        DltVenue.Name => await DltSimulator.StartAsync(new() { AccountCount = 2 }),
        _ => await DerivaDexSimulator.StartAsync(new() { AccountCount = 2 }),
    };

    private static VenueSession AddFirstAccount(VenueClient client, VenueSimulator venue) => client.Add(venue, options =>
    {
        Quick(options);
        var accounts = (options as SignalPlusOptions)?.Accounts ?? (options as DltOptions)?.Customers ?? ((DerivaDexOptions)options).Traders;
        accounts.RemoveAt(1);
    });

    private static Task AddAsync(VenueSession session, string account) => (session switch
    {
        SignalPlusSession signalPlus => signalPlus.AddAccountAsync(account),
        DltSession dlt => dlt.AddCustomerAsync(account),
        _ => ((DerivaDexSession)session).AddTraderAsync(account),
    }).WaitAsync(Wait.Deadline);

    private static Task RemoveAsync(VenueSession session, string account) => (session switch
    {
        SignalPlusSession signalPlus => signalPlus.RemoveAccountAsync(account),
        DltSession dlt => dlt.RemoveCustomerAsync(account),
        _ => ((DerivaDexSession)session).RemoveTraderAsync(account),
    }).WaitAsync(Wait.Deadline);

    [Fact]
    public async Task A_session_that_is_added_while_running_is_saved_without_waiting_for_the_timer()
    {
        await using var first = await JojoSimulator.StartAsync();
        await using var second = await DerivaDexSimulator.StartAsync();
        var store = new MemoryStore();
        await using var client = new VenueClient(
            new() { CheckpointStore = store, CheckpointInterval = TimeSpan.FromDays(1) });
        client.Add(first);
        await client.StartAsync();

        var added = client.Add(second);

        await Wait.UntilAsync(() => store.Saved.Count > 1);
        store.Saved[1].AccountsOf(added.Name).Should().Equal(added.Accounts);
    }

    private sealed class MemoryStore : ICheckpointStore
    {
        public List<Checkpoint> Saved { get; } = [];

        public ValueTask<Checkpoint?> LoadAsync(CancellationToken cancellationToken) => default;

        public ValueTask SaveAsync(Checkpoint checkpoint, CancellationToken cancellationToken)
        {
            Saved.Add(checkpoint);
            return default;
        }
    }
}
