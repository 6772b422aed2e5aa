using VenueStreams.TestSupport;

namespace VenueStreams.Nats.Tests;

/// <summary>A venue's ids have started again, and not every publisher has seen that.</summary>
public sealed class ResetTests
{
    private static readonly DateTimeOffset Noon = new(2026, 9, 21, 12, 0, 0, TimeSpan.Zero);

    [Fact]
    public async Task A_fact_that_two_publishers_number_differently_is_read_once_also_after_a_restart()
    {
        await using var server = await NatsServer.StartAsync();
        await server.PublishAsync(Fill("1:restart-1", 60.7), Fill("2", 61), Events.Fill(1));
        await using (var first = await NatsReader.ConnectAsync(server.Options, "risk"))
        {
            await first.TakeAsync(3);
        }

        await server.PublishAsync(Fill("1", 60), Fill("2:restart-2", 61) with { Fee = null }, Events.Fill(2));

        await using var second = await NatsReader.ConnectAsync(server.Options, "risk");
        (await second.TakeAsync(2)).Labels().Should().Equal("fill-1", "fill-2");
    }

    [Fact]
    public async Task A_key_that_is_used_again_passes_the_duplicate_window_once()
    {
        await using var server = await NatsServer.StartAsync();
        await server.PublishAsync(Fill("1", 0), Fill("2", 1));

        await server.PublishAsync(Fill("1", 60.7), Fill("2", 61), Fill("3", 62));
        await server.PublishAsync(Fill("1", 60), Fill("2", 61), Fill("3", 62), Fill("1", 120));

        Fill[] expected = [Fill("1", 0), Fill("2", 1), Fill("1", 60.7), Fill("2", 61), Fill("3", 62), Fill("1", 120)];
        var stored = (await server.GetMessagesAsync()).ConvertAll(message => EventJson.Deserialize(message.Data));
        stored.OrderBy(fill => fill.As<Fill>().Time).Should().Equal(expected);
        await using var reader = await NatsReader.ConnectAsync(server.Options, "risk");
        (await reader.TakeAsync(expected.Length)).Should().Equal(stored);
    }

    [Fact]
    public async Task A_publisher_of_release_1_1_shares_its_ids_with_this_one()
    {
        await using var server = await NatsServer.StartAsync();
        await using var publisher = await NatsPublisher.ConnectAsync(server.Options);

        await PublishByKeyAsync(Fill("1", 0.7));
        await publisher.PublishBatchAsync([Fill("1", 0), Fill("2:restart-1", 5)]).WaitAsync(Wait.Deadline);
        await PublishByKeyAsync(Fill("2:restart-1", 5));

        (await server.GetMessagesAsync()).Should().HaveCount(2);

        async Task PublishByKeyAsync(Fill fill) => await server.Connect().PublishAsync(
            "venuestreams.jojo.desk.fill", EventJson.Serialize(fill), opts: new() { MsgId = fill.Key });
    }

    [Theory]
    [InlineData("dlt")]
    [InlineData("signalplus")]
    public async Task Where_ids_never_start_again_a_key_is_one_fact_whatever_its_time(string venue)
    {
        await using var server = await NatsServer.StartAsync();
        Fill[] copies = [Fill("1", 0) with { Venue = venue }, Fill("1", 60) with { Venue = venue, Quantity = 2 }];

        await server.PublishAsync(copies);

        (await server.GetMessagesAsync()).Should().ContainSingle();
        Admitted(copies).Should().Equal(true, false);
    }

    [Fact]
    public void Under_another_suffix_only_the_same_time_and_figures_are_a_repeat()
    {
        var copy = Fill("1:restart-1", 0);
        Fill[] others =
        [
            copy with { Time = Noon.AddSeconds(2) }, copy with { Time = null }, copy with { Side = Side.Sell },
            copy with { Price = 5 }, copy with { Quantity = 5 }, copy with { Fee = 5 },
        ];

        others.Should().AllSatisfy(other => Admitted(Fill("1", 0), other, copy with { Key = Fill("1:restart-2", 0).Key })
            .Should().Equal(true, true, false));
        Admitted(Withdrawal("7", 0), Withdrawal("7:restart-1", 0), Withdrawal("7:restart-1", 0) with { Amount = -9 })
            .Should().Equal(true, false, true);
    }

    [Fact]
    public void The_same_key_and_time_with_other_figures_is_no_second_fact() =>
        Admitted(Fill("1", 0), Fill("1", 0) with { Price = 5 }).Should().Equal(true, false);

    [Theory]
    [InlineData("7")]
    [InlineData("7:restart-1")]
    public void A_pending_withdrawal_is_not_shut_out_by_an_earlier_entry_with_its_id(string id) =>
        Admitted(Withdrawal("7", 0), Withdrawal(id, 60) with { Status = MovementStatus.Pending })
            .Should().Equal(true, true);

    [Fact]
    public void A_match_is_shut_out_by_its_own_fill_under_any_suffix_and_by_no_other()
    {
        Admitted(Fill("1:restart-1", 60), Match("1:CREATED", 60)).Should().Equal(true, false);
        Admitted(Fill("1", 65), Match("1:CREATED", 60)).Should().Equal(true, false);
        Admitted(Fill("1", 0), Match("1:CREATED", 60)).Should().Equal(true, true);
    }

    [Fact]
    public void A_key_is_remembered_as_long_as_its_latest_fact()
    {
        var builder = new StateBuilder();
        Fill[] fills = [Fill("1", 0), Fill("1", 60), .. Events.Fills(1, 99_999)];

        fills.Count(builder.Apply).Should().Be(fills.Length);

        builder.Apply(Fill("1", 60)).Should().BeFalse();
        builder.Apply(Fill("1", 0)).Should().BeTrue();
    }

    private static List<bool> Admitted(params IEnumerable<AccountEvent> facts) => [.. facts.Select(new StateBuilder().Apply)];

    private static Fill Fill(string id, double second) =>
        Events.Fill(1) with { Venue = "jojo", Key = $"jojo:desk:fill:{id}", Time = Noon.AddSeconds(second), Fee = 0.25m };

    private static PendingFill Match(string id, double second) => new()
    {
        Venue = "jojo",
        Key = $"jojo:desk:pendingFill:{id}",
        Time = Noon.AddSeconds(second),
        Symbol = "BTC",
        Side = Side.Buy,
        Price = Events.Fill(1).Price,
        Quantity = 1,
        Status = SettlementStatus.Pending,
    };

    private static Movement Withdrawal(string id, double second) => new()
    {
        Venue = "derivadex",
        Account = "desk",
        Key = $"derivadex:desk:movement:{id}",
        Time = Noon.AddSeconds(second),
        MovementId = id.Split(':')[0],
        Kind = MovementKind.Withdrawal,
        Asset = "USDC",
        Amount = -5,
        Status = MovementStatus.Completed,
    };
}
