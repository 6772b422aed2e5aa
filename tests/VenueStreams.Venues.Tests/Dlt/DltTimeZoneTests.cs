using static VenueStreams.VenueTests.ShownOn;

namespace VenueStreams.VenueTests;

/// <summary>The venue stamps its rows by a local time, and calls that UTC.</summary>
public sealed class DltTimeZoneTests
{
    private const double Behind = 5 * 3_600;

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Rows_that_are_stamped_five_hours_behind_come_once_through_an_outage_and_a_restart(bool hasEarlierRow)
    {
        await using var venue = new DltBookkeeper { Configure = options => options.Trades = true };
        _ = hasEarlierRow ? venue.Trade(Rest, Rest, Behind + 900) : null;
        await using var first = await venue.ConnectAsync();
        await first.SettleAsync(120);

        List<string> codes = [];
        await first.OutageAsync(() => Trade(Rest));
        await first.SettleAsync(120);
        Trade(Both);
        await first.SettleAsync(120);
        var checkpoint = await first.StopAsync();
        Trade(Rest);
        await using var second = await venue.ConnectAsync(checkpoint);
        await second.SettleAsync(120);

        List<VenueEvent> events = [.. first.Log.All, .. second.Log.All];
        events.OfType<Movement>().Select(movement => movement.MovementId).Should().Equal(codes);
        events.OfType<Fill>().Select(fill => fill.Key).Should().HaveCount(3).And.OnlyHaveUniqueItems();
        events.OfType<Gap>().Should().BeEmpty();

        void Trade(ShownOn on) => codes.Add((string)venue.Trade(on, on, Behind)["code"]);
    }
}
