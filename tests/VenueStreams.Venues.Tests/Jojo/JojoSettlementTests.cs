using static VenueStreams.VenueTests.JojoDesk;

namespace VenueStreams.VenueTests;

public sealed class JojoSettlementTests
{
    [Theory]
    [InlineData("socket", "outage", 60_000)]
    [InlineData("socket", "restart", 60_000)]
    [InlineData("socket", "restart", 1)]
    [InlineData("rest", "outage", 60_000)]
    [InlineData("rest", "restart", 60_000)]
    public async Task A_fill_that_fails_later_has_one_gap_that_names_it(string source, string interruption, int overlap)
    {
        await using var desk = await CreateAsync();
        desk.Configure = options => options.HistoryOverlap = TimeSpan.FromMilliseconds(overlap);
        await desk.StartAsync();
        await desk.SendAsync(desk.Trade(2, Ether, new { status = "CREATED" }), desk.ChangeLastTrade("SETTLED"));
        await desk.SettleAsync();
        object failure = null;

        await desk.InterruptAsync(interruption, () => failure = desk.ChangeLastTrade("FAILED"));
        await desk.SendAsync(source == "socket" ? [failure, failure] : []);

        var fill = desk.Of<Fill>().Single();
        desk.Of<Gap>().Should().ContainSingle(gap => gap.Reason.Contains(fill.Key));
    }

    [Fact]
    public async Task A_match_that_fails_is_neither_a_fill_nor_a_gap()
    {
        await using var desk = await CreateAsync();
        await desk.StartAsync();
        await desk.SendAsync(desk.Trade(2, Ether, new { status = "CREATED" }));

        await desk.InterruptAsync("restart", () => desk.ChangeLastTrade("FAILED"));

        desk.Of<PendingFill>().Select(match => match.Status).Should()
            .Equal(SettlementStatus.Pending, SettlementStatus.Failed);
        desk.Fills.Should().BeEmpty();
        desk.OpenGaps.Should().BeEmpty();
    }

    [Fact]
    public async Task A_failure_under_another_name_is_an_unknown_match_and_a_gap_after_an_hour()
    {
        await using var desk = await CreateAsync();
        desk.Configure = options => options.StartFrom = DateTimeOffset.UtcNow.AddHours(-2);
        await desk.StartAsync();

        await desk.SendAsync(desk.Trade(2, Ether, new { status = "REVERTED", time = Now - 3_700_000 }));

        await desk.UntilAsync(() => desk.OpenGaps.Any(gap => gap.Reason.Contains("neither settled nor failed")));
        desk.Of<PendingFill>().Should().ContainSingle().Which.Status.Should().Be(SettlementStatus.Unknown);
    }
}
