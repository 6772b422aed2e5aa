using static VenueStreams.VenueTests.ShownOn;

namespace VenueStreams.VenueTests;

/// <summary>Rows whose stamps could be taken for a sign that the ordinals have started again, or the reverse.</summary>
public sealed class DerivaDexStampTests
{
    private const double FiveHoursAhead = -5 * 3_600;
    private const double AYearAhead = -365 * 86_400;

    [Theory]
    [InlineData(FiveHoursAhead)]
    [InlineData(AYearAhead)]
    public async Task A_cut_is_no_reset_when_the_last_fill_is_stamped_ahead(double age)
    {
        await using var venue = new DerivaDexBookkeeper();
        venue.Trade(Rest, age: 900);
        await using var run = await venue.ConnectAsync();
        var last = venue.Trade(changes: new { amount = 1 }, age: age);
        await run.SettleAsync();

        venue.Intercept = request => request.Name == "order_updates" ? DerivaDexFrames.Success([last]) : null;
        await run.SettleAsync(120);
        await run.SettleAsync(120);

        run.Fills.Should().ContainSingle();
        run.Gaps.Should().ContainSingle().Which.Reason.Should().NotContain("started again");
    }

    [Fact]
    public async Task A_cut_has_a_gap_over_its_rows_though_their_stamps_run_behind()
    {
        await using var venue = new DerivaDexBookkeeper();
        venue.Trade(Rest, age: 18_300);
        await using var run = await venue.ConnectAsync();
        await run.SettleAsync();

        venue.Intercept = request => request.Name == "order_updates" ? 503 : null;
        var lost = (DateTimeOffset)venue.Trade(Rest, age: 18_200)["createdAt"];
        var left = venue.Trade(Rest, age: 18_000);
        venue.Intercept = request => request.Name == "order_updates" ? DerivaDexFrames.Success([left]) : null;
        await run.SoonAsync(() => run.Gaps.Count > 0);

        run.Gaps.Should().Contain(gap => gap.From <= lost && lost <= gap.To);
    }

    [Fact]
    public async Task A_listed_fill_that_comes_back_some_seconds_later_may_be_another()
    {
        await using var venue = new DerivaDexBookkeeper();
        venue.Trade(Rest, age: 900);
        await using var run = await venue.ConnectAsync();
        var row = venue.Trade();
        await run.SettleAsync();

        await run.OutageAsync(() => row["createdAt"] = ((DateTimeOffset)row["createdAt"]).AddSeconds(4));
        await run.SettleAsync();

        run.Fills.Should().ContainSingle();
        run.Gaps.Should().ContainSingle().Which.Kind.Should().Be(GapKind.Changed);
    }
}
