using System.Globalization;
using VenueStreams.Jojo;

namespace VenueStreams.VenueTests;

public class PeriodCutTests
{
    private static readonly DateTimeOffset Start = new(2026, 3, 1, 0, 0, 0, TimeSpan.Zero);

    [Fact]
    public async Task A_period_with_two_cuts_has_a_gap_for_each()
    {
        using var rest = new RestStub();
        rest.Serve("/exchangeInfo", """{"markets":[]}""");
        rest.Serve("/incomes", "[]");
        rest.ServeEach("/userTrades", request => PageFrom(
            int.Parse(RestStub.Query(request, "fromId") ?? "91", CultureInfo.InvariantCulture) switch
            {
                < 1 => 1,
                > 12 and < 30 => 30,
                > 45 and < 70 => 70,
                var asked => asked,
            }));
        using var client = new JojoRestClient(
            new() { PrivateKey = JojoFrames.Key, RestUrl = rest.Url, Markets = ["ethusdc"], RestRequestsPerSecond = 1_000 });

        var history = await client.ReadHistoryAsync(Start).ToListAsync();

        var gaps = history.OfType<Gap>().ToList();
        gaps.Should().HaveCount(2).And.OnlyHaveUniqueItems(gap => gap.Key);
        gaps.Should().OnlyContain(gap => gap.Kind == GapKind.Unavailable);
        Enumerable.Range(1, 100).Select(id => Start.AddHours(id)).Except(history.OfType<Fill>().Select(fill => fill.Time.Value))
            .Should().Contain([Start.AddHours(25), Start.AddHours(60)])
            .And.OnlyContain(missing => gaps.Count(gap => gap.From <= missing && missing <= gap.To) == 1);
    }

    private static string PageFrom(int first) => Text(Enumerable.Range(first, Math.Clamp(101 - first, 0, 10))
        .Select(id => JojoFrames.TradeRow(new { id, time = Start.AddHours(id).ToUnixTimeMilliseconds() })));
}
