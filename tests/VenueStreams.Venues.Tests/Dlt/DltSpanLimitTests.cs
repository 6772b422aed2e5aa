using System.Globalization;
using VenueStreams.Dlt;
using static VenueStreams.VenueTests.DltBookkeeper;
using static VenueStreams.VenueTests.ShownOn;

namespace VenueStreams.VenueTests;

/// <summary>Lists that serve three days at most between <c>start</c> and <c>end</c>.</summary>
public sealed class DltSpanLimitTests
{
    private const long LongestSpan = 3 * 86_400_000;

    // There is a quiet stretch that is longer than the limit, and more rows than the newest page holds.
    private static readonly double[] DaysAgo = [19.5, 19, 18, 16.5, 9, 8.9, 8.8, 8.7, 8.6, 5, 2, 1, 0.5, 0.1];

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_long_period_is_read_whole(bool refuses)
    {
        await using var venue = new DltBookkeeper { PageSize = 3 };
        venue.Book(100, Rest, 30 * Day);
        await using var run = await venue.ConnectAsync();
        await run.StopAsync();
        var codes = TradeForTwentyDays(venue, refuses);
        using var client = new DltRestClient(venue.CreateOptions());

        var history = await client.ReadHistoryAsync(venue.VenueNow.AddDays(-20)).ToListAsync();

        ShouldBeWhole(history, codes);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_long_stop_is_caught_up_whole(bool refuses)
    {
        await using var venue = new DltBookkeeper { PageSize = 3, Configure = options => options.Trades = true };
        venue.Trade(Rest, Rest, Day);
        await using var first = await venue.ConnectAsync();
        await first.SettleAsync(120);
        var checkpoint = await first.StopAsync();
        venue.Clock.Skip(20 * Day);
        var codes = TradeForTwentyDays(venue, refuses);

        await using var second = await venue.ConnectAsync(checkpoint);
        await second.SettleAsync(120);

        ShouldBeWhole(second.Log.Of<AccountEvent>(), codes);
    }

    private static void ShouldBeWhole(IReadOnlyList<AccountEvent> events, List<string> codes)
    {
        events.OfType<Gap>().Should().BeEmpty();
        events.OfType<Movement>().Select(movement => movement.MovementId).Should().BeEquivalentTo(codes);
        events.OfType<Fill>().Select(fill => ((DltTrade)fill.Message).Code).Should().BeEquivalentTo(codes);
    }

    private static List<string> TradeForTwentyDays(DltBookkeeper venue, bool refuses)
    {
        venue.Intercept = request =>
        {
            var limit = request.Number("start") + LongestSpan;
            if (!((request.Number("end") ?? venue.VenueNow.ToUnixTimeMilliseconds()) > limit))
            {
                return null;
            }

            request.Query["end"] = limit.Value.ToString(CultureInfo.InvariantCulture);
            return refuses ? 400 : null;
        };
        return [.. DaysAgo.Select(days => (string)venue.Trade(Rest, Rest, days * Day)["code"])];
    }
}
