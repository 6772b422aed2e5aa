using System.Globalization;
using System.Text.Json;
using VenueStreams.Dlt;
using VenueStreams.Jojo;

namespace VenueStreams.VenueTests;

public class OddHistoryTests
{
    private static readonly string Key = new('7', 64);
    private static readonly DateTimeOffset Start = new(2026, 3, 1, 0, 0, 0, TimeSpan.Zero);

    [Theory]
    [InlineData(60, 1_000)]
    [InlineData(61, -1_000)]
    [InlineData(191, -1_000)]
    [InlineData(10, -1_000)]
    public async Task One_row_with_a_wrong_time_costs_no_other(int oddId, int days)
    {
        using var rest = new RestStub();
        rest.Serve("/exchangeInfo", """{"markets":[]}""");
        rest.Serve("/incomes", "[]");
        rest.ServeEach("/userTrades", request =>
        {
            var first = RestStub.Query(request, "fromId") is { } id ? Math.Max(1, int.Parse(id, CultureInfo.InvariantCulture)) : 191;
            return JsonSerializer.Serialize(Enumerable.Range(first, Math.Clamp(201 - first, 0, 10))
                .Select(id => Trade(id, Start.AddHours(id).AddDays(id == oddId ? days : 0))));
        });
        using var client = new JojoRestClient(new() { PrivateKey = Key, RestUrl = rest.Url, Markets = ["btcusdc"], RestRequestsPerSecond = 1_000 });

        var history = await client.ReadHistoryAsync(Start.AddHours(5)).ToListAsync();

        history.Cast<Fill>().Select(fill => (int)fill.Quantity).Should().BeEquivalentTo(
            Enumerable.Range(5, 196).Where(id => id != oddId || days > 0));
    }

    [Fact]
    public async Task Rows_that_the_venue_drops_between_two_pages_are_a_gap()
    {
        using var rest = new RestStub();
        rest.Serve("/exchangeInfo", """{"markets":[]}""");
        rest.Serve("/incomes", "[]");
        rest.ServeEach("/userTrades", request =>
        {
            var asked = RestStub.Query(request, "fromId") is { } id ? Math.Max(1, int.Parse(id, CultureInfo.InvariantCulture)) : 91;
            var first = asked > 12 ? Math.Max(asked, 50) : asked;
            return JsonSerializer.Serialize(Enumerable.Range(first, Math.Clamp(101 - first, 0, 10)).Select(id => Trade(id, Start.AddHours(id))));
        });
        using var client = new JojoRestClient(new() { PrivateKey = Key, RestUrl = rest.Url, Markets = ["btcusdc"], RestRequestsPerSecond = 1_000 });

        var history = await client.ReadHistoryAsync(Start).ToListAsync();

        var lost = Enumerable.Range(1, 100).Except(history.OfType<Fill>().Select(fill => (int)fill.Quantity)).ToList();
        var gap = history.OfType<Gap>().Should().ContainSingle().Which;
        gap.Kind.Should().Be(GapKind.Unavailable);
        lost.Should().NotBeEmpty().And.OnlyContain(id => Start.AddHours(id) > gap.From && Start.AddHours(id) < gap.To);
    }

    [Theory]
    [InlineData("", 0)]
    [InlineData("trade-2", 1)]
    [InlineData("trade-3", 1)]
    public async Task A_dlt_trade_without_its_fill_is_a_gap_also_at_the_edge_of_the_period(string lost, int gaps)
    {
        using var rest = new RestStub();
        (string Code, DateTimeOffset Time)[] trades = [("trade-1", Start), ("trade-2", Start.AddHours(1)), ("trade-3", Start.AddDays(1).AddSeconds(-1))];
        rest.Serve("/customers/one/transactions", Page(trades.Select(trade =>
            new { code = trade.Code, type = "trade", currency = "USDC", total_amount = "-1", status = "completed", timestamp = trade.Time })));
        rest.Serve("/customers/one/trades", Page(trades.Where(trade => trade.Code != lost).Select(trade =>
            new { code = trade.Code, symbol = "ETHUSDC_PERP", action = "buy", price = "1", amount = "1", timestamp = trade.Time })));
        using var client = new DltRestClient(new() { PrivateKey = Key, RestUrl = rest.Url, Customers = ["one"] });

        var history = await client.ReadHistoryAsync(Start, Start.AddDays(1)).ToListAsync();

        history.OfType<Fill>().Should().HaveCount(3 - gaps);
        history.OfType<Gap>().Count(gap => gap.Scope == GapScope.Fills && gap.Reason.Contains(lost)).Should().Be(gaps);
    }

    [Fact]
    public async Task A_dlt_filter_that_hides_every_row_is_found_out_and_done_without()
    {
        using var rest = new RestStub();
        var entry = new { code = "entry", type = "deposit", currency = "USDC", total_amount = "5", status = "completed", timestamp = Start };
        rest.ServeEach("/customers/one/transactions", request => Page(RestStub.Query(request, "start") is null ? [entry] : Array.Empty<object>()));
        rest.Serve("/customers/one/trades", Page([]));
        using var client = new DltRestClient(new() { PrivateKey = Key, RestUrl = rest.Url, Customers = ["one"] });

        var history = await client.ReadHistoryAsync(Start.AddDays(-1)).ToListAsync();

        history.Should().ContainSingle().Which.Should().BeOfType<Movement>().Which.Amount.Should().Be(5);
    }

    private static object Trade(int id, DateTimeOffset time) =>
        new { id, marketId = "btcusdc", isBuyer = true, price = 1, amount = id, status = "SETTLED", time = time.ToUnixTimeMilliseconds() };

    private static string Page(IEnumerable<object> records) =>
        JsonSerializer.Serialize(new { records, response_metadata = new { has_next = false } });
}
