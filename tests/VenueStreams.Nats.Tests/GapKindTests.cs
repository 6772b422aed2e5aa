namespace VenueStreams.Nats.Tests;

public sealed class GapKindTests
{
    private static readonly DateTimeOffset Noon = new(2026, 9, 21, 12, 0, 0, TimeSpan.Zero);

    private static readonly Gap Unread = new()
    {
        Venue = "dlt",
        Key = "dlt:desk:gap:unread",
        Kind = GapKind.Unread,
        Scope = GapScope.Fills,
        Reason = "REST fails",
        ReceivedAt = Noon,
    };

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public async Task An_unread_gap_opens_and_closes_in_the_order_of_the_stream_whatever_the_clock_says(int closedAfter)
    {
        await using var server = await NatsServer.StartAsync();
        var closed = new GapClosed { Venue = "dlt", GapKey = Unread.Key, ReceivedAt = Noon.AddMinutes(closedAfter) };
        await server.PublishAsync(Unread, closed);
        await server.PublishAsync(Unread, Unread, Events.Fill(1), closed, closed, Events.Fill(2));
        await using var reader = await NatsReader.ConnectAsync(server.Options, "risk");

        (await reader.TakeAsync(4)).Labels().Should().Equal("gap", "gapClosed", "gap", "fill-1");
        reader.State.Gaps.Should().ContainSingle();
        (await reader.TakeAsync(2)).Labels().Should().Equal("gapClosed", "fill-2");
        reader.State.Gaps.Should().BeEmpty();
    }

    [Fact]
    public void The_closing_of_an_unknown_gap_passes_and_does_not_keep_an_unread_one_shut()
    {
        var builder = new StateBuilder();

        builder.Apply(new GapClosed { Venue = "dlt", GapKey = Unread.Key, ReceivedAt = Noon }).Should().BeTrue();
        builder.Apply(Unread).Should().BeTrue();

        builder.State.Gaps.Should().Equal(Unread);
    }

    [Fact]
    public async Task The_gaps_for_discarded_messages_and_for_a_large_event_are_unavailable_periods()
    {
        await using var server = await NatsServer.StartAsync("max_payload: 8192");
        await server.PublishAsync(Events.Fill(1), Events.Fill(2) with { Symbol = new('x', 9000), ReceivedAt = Noon });
        await (await server.GetStreamAsync()).PurgeAsync(new() { Keep = 1 });
        await using var reader = await NatsReader.ConnectAsync(server.Options, "risk");

        (await reader.TakeAsync(2)).Cast<Gap>().Should().AllSatisfy(gap =>
        {
            gap.Kind.Should().Be(GapKind.Unavailable);
            gap.From.Should().BeOnOrBefore(gap.To.Value);
        });
    }
}
