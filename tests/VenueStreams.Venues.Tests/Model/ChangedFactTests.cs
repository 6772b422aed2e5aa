using System.Text.Json.Nodes;
using static VenueStreams.VenueTests.ShownOn;

namespace VenueStreams.VenueTests;

/// <summary>The venue corrects or takes away the second of three delivered fills, and pushes nothing about it.</summary>
public sealed class ChangedFactTests
{
    // However slow the machine, the fills are still among those that each read lists again.
    private static readonly TimeSpan Overlap = TimeSpan.FromHours(1);

    public static TheoryData<string> Changes => ["fee", "side", "bust"];

    [Theory]
    [MemberData(nameof(Changes))]
    public async Task On_jojo_it_is_one_changed_gap(string change)
    {
        await using var desk = await JojoDesk.CreateAsync();
        desk.Configure = options => options.HistoryOverlap = Overlap;
        await desk.StartAsync();
        var second = new { id = 202, time = Now };
        await desk.SendAsync(
            desk.Trade(1, changes: second with { id = 201 }),
            desk.Trade(2, changes: second),
            desk.Trade(3, changes: second with { id = 203 }));
        await desk.SettleAsync();
        desk.Of<Gap>().Should().BeEmpty();

        desk.Trade(2, changes: Merge(second, change switch
        {
            "fee" => new { commission = "-0.5" },
            "side" => new { isBuyer = false },
            _ => new { marketId = "unlisted" },
        }));
        await desk.UntilAsync(() => desk.OpenGaps.Count > 0);
        await desk.SettleAsync();

        // The other side has a key of its own, as in a self-trade. So it comes, and the gap names the side that is gone.
        ShouldNameTheSecond(desk.Of<Gap>(), desk.Of<Fill>(), fillCount: change == "side" ? 4 : 3);
    }

    [Theory]
    [MemberData(nameof(Changes))]
    public async Task On_derivadex_it_is_one_changed_gap(string change)
    {
        await using var venue = new DerivaDexBookkeeper { Configure = options => options.HistoryOverlap = Overlap };
        await using var run = await venue.ConnectAsync();
        JsonObject[] rows = [venue.Trade(Neither), venue.Trade(Neither), venue.Trade(Neither)];
        ListOrderUpdates(venue, rows);
        await run.SoonAsync(() => run.Fills.Count == 3);
        await run.SettleAsync();
        run.Gaps.Should().BeEmpty();

        ListOrderUpdates(venue, change switch
        {
            "fee" => [rows[0], Merge(rows[1], new { makerFeeCollateral = "0.3" }), rows[2]],
            "side" => [rows[0], Merge(rows[1], new { makerOrderIntent = DerivaDexFrames.Intent(new { side = 1 }) }), rows[2]],
            _ => [rows[0], rows[2]],
        });
        await run.SoonAsync(() => run.Gaps.Count > 0);
        await run.SettleAsync();

        ShouldNameTheSecond(run.Gaps, run.Fills);
    }

    [Theory]
    [MemberData(nameof(Changes))]
    public async Task On_dlt_it_is_one_changed_gap(string change)
    {
        await using var venue = new DltBookkeeper();
        venue.Configure = options => (options.HistoryOverlap, options.Trades) = (Overlap, true);
        await using var run = await venue.ConnectAsync();
        var rows = Enumerable.Range(1, 3).Select(number =>
        {
            venue.Clock.Skip(2);
            return venue.Show("trades", Merge(DltFrames.Trade($"trade-{number}"), new { timestamp = venue.VenueNow }), Both);
        }).ToList();
        await run.SettleAsync();
        run.Gaps.Should().BeEmpty();

        venue.Show("trades", rows[1], Neither);
        if (change != "bust")
        {
            venue.Show("trades", Merge(rows[1], change == "fee" ? new { fee = "1.1" } : new { action = "Buy" }), Rest);
        }

        await run.SoonAsync(() => run.Gaps.Count > 0);
        await run.SettleAsync();

        ShouldNameTheSecond(run.Gaps, run.Fills);
    }

    private static void ShouldNameTheSecond(IReadOnlyList<Gap> gaps, IReadOnlyList<Fill> fills, int fillCount = 3)
    {
        fills.Should().HaveCount(fillCount);
        var gap = gaps.Should().ContainSingle().Subject;
        gap.Kind.Should().Be(GapKind.Changed);
        gap.FactKey.Should().Be(fills[1].Key);
    }

    /// <summary>The bookkeeper cannot take a row back.</summary>
    private static void ListOrderUpdates(DerivaDexBookkeeper venue, JsonObject[] rows) => venue.Intercept = request =>
    {
        var bound = request.Number("globalOrdinal");
        var listed = request["order"] == "desc"
            ? rows.Where(row => !((long)row["globalOrdinal"] >= bound)).Reverse()
            : rows.Where(row => !((long)row["globalOrdinal"] <= bound));
        return request.Name == "order_updates" ? DerivaDexFrames.Success([.. listed]) : null;
    };
}
