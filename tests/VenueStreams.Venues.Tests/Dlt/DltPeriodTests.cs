using VenueStreams.Dlt;
using static VenueStreams.VenueTests.DltBookkeeper;
using static VenueStreams.VenueTests.ShownOn;

namespace VenueStreams.VenueTests;

public sealed class DltPeriodTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_period_that_begins_before_the_first_row_has_a_gap_if_its_balance_betrays_earlier_ones(bool hasDroppedRow)
    {
        await using var venue = await StartAsync();
        var since = venue.VenueNow.AddDays(-5);
        _ = hasDroppedRow ? venue.Book(100, Neither, 4 * Day) : null;
        venue.Book(5, Rest, 3 * Day);
        venue.Book(6, Rest, 2 * Day);

        var history = await ReadAsync(venue, since);

        history.OfType<Movement>().Select(movement => movement.Amount).Should().Equal(5, 6);
        var first = history[0].Time.Value;
        history.OfType<Gap>().Select(gap => (gap.Kind, gap.From, gap.To >= first && gap.To < first.AddMinutes(1)))
            .Should().Equal(hasDroppedRow ? [(GapKind.Unavailable, since, true)] : []);
    }

    [Fact]
    public async Task The_second_side_of_a_self_trade_under_one_code_is_a_changed_gap()
    {
        await using var venue = await StartAsync();
        var entry = venue.Trade(Rest, Rest, Day);
        var otherSide = new { timestamp = (string)entry["timestamp"], action = "Buy", role = "Taker" };
        venue.Show("trades", Merge(DltFrames.Trade((string)entry["code"]), otherSide), Rest);

        var history = await ReadAsync(venue, venue.VenueNow.AddDays(-2));

        var fill = history.OfType<Fill>().Should().ContainSingle().Subject;
        history.OfType<Gap>().Select(gap => (gap.Kind, gap.FactKey)).Should().Equal((GapKind.Changed, fill.Key));
    }

    /// <summary>A bookkeeper listens only once it has had a client.</summary>
    private static async Task<DltBookkeeper> StartAsync()
    {
        var venue = new DltBookkeeper();
        await using var run = await venue.ConnectAsync();
        return venue;
    }

    private static async Task<List<AccountEvent>> ReadAsync(DltBookkeeper venue, DateTimeOffset since)
    {
        using var client = new DltRestClient(venue.CreateOptions());
        return await client.ReadHistoryAsync(since).ToListAsync();
    }
}
