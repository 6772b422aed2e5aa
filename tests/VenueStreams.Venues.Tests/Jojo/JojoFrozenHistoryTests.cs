using static VenueStreams.VenueTests.JojoDesk;

namespace VenueStreams.VenueTests;

/// <summary>REST answers, but ends short of what the socket gave.</summary>
public sealed class JojoFrozenHistoryTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task It_has_a_gap_until_it_reaches_the_pushed_row(bool restartsFirst)
    {
        await using var desk = await StartFrozenAsync(restartsFirst ? TimeSpan.FromMinutes(5) : ScriptedDesk.Lag);
        desk.Trade(8);
        await desk.SendAsync(desk.Trade(9));
        await desk.UntilAsync(() => desk.Fills.Contains(9));
        if (restartsFirst)
        {
            await desk.InterruptAsync("restart", () => desk.Configure = With(ScriptedDesk.Lag));
        }

        await desk.UntilAsync(() => HasEndlessGap(desk));
        desk.Fills.Should().Equal(9);
        await desk.InterruptAsync("restart", () => desk.ListsUpTo = long.MaxValue);
        await desk.SettleAsync();

        desk.Fills.Should().Equal(9, 8);
        desk.OpenGaps.Should().BeEmpty();
    }

    [Fact]
    public async Task One_that_always_gives_its_oldest_page_has_a_gap()
    {
        await using var desk = await StartFrozenAsync(ScriptedDesk.Lag);
        desk.Paging = "oldest always";
        desk.ListsUpTo = long.MaxValue;
        desk.Trade(6);
        desk.Trade(7);
        desk.Trade(8);

        await desk.SendAsync(desk.Trade(9));

        await desk.UntilAsync(() => HasEndlessGap(desk));
    }

    [Fact]
    public async Task A_later_push_with_a_lower_id_does_not_hide_it()
    {
        await using var desk = await StartFrozenAsync(ScriptedDesk.Lag);
        var listed = desk.Trade(7, Ether, new { id = 200 });
        desk.Trade(8, Ether, new { id = 201 });

        await desk.SendAsync(desk.Trade(9, Ether, new { id = 202 }), listed);
        desk.ListsUpTo = 200;

        await desk.UntilAsync(() => HasEndlessGap(desk));
        desk.Fills.Should().Equal(9, 7);
    }

    [Fact]
    public async Task Its_gap_also_waits_for_the_rows_that_were_pushed_while_it_was_open()
    {
        await using var desk = await StartFrozenAsync(ScriptedDesk.Lag);
        await desk.SendAsync(desk.Trade(7, Ether, new { id = 200 }));
        await desk.UntilAsync(() => HasEndlessGap(desk));

        // A row is owed only once it is older than the overlap and a second.
        var owed = new { id = 201, time = Now - 2_000 };
        desk.Trade(8, Ether, owed);
        await desk.SendAsync(desk.Trade(9, Ether, owed with { id = 202 }));
        await desk.UntilAsync(() => desk.Fills.Contains(9));

        desk.ListsUpTo = 200;
        await desk.SettleAsync();
        desk.Of<GapClosed>().Should().BeEmpty();

        desk.ListsUpTo = long.MaxValue;
        await desk.UntilAsync(() => !HasEndlessGap(desk));
        desk.Fills.Should().Equal(7, 9, 8);
    }

    [Fact]
    public async Task One_that_has_lost_all_rows_has_a_further_gap_only_once_another_is_pushed()
    {
        await using var desk = await StartFrozenAsync(TimeSpan.FromMinutes(5));
        await desk.SendAsync(desk.Trade(7));
        await desk.UntilAsync(() => desk.Fills.Contains(7));
        desk.ListsUpTo = 0;
        await desk.UntilAsync(() => desk.OpenGaps.Any(gap => gap.Kind == GapKind.Unavailable));
        await desk.InterruptAsync("restart", () => desk.Configure = With(ScriptedDesk.Lag));
        await desk.SettleAsync();
        await desk.SettleAsync();
        var first = desk.OpenGaps.Should().ContainSingle(gap => gap.Kind == GapKind.Unavailable).Which;
        await desk.UntilAsync(() => Now > first.To.Value.ToUnixTimeMilliseconds() + 1_000);

        var lostAt = DateTimeOffset.FromUnixTimeMilliseconds(Now);
        desk.Trade(8);
        await desk.SendAsync(desk.Trade(9));

        await desk.UntilAsync(() => desk.OpenGaps.Any(gap => gap.Kind == GapKind.Unavailable && gap.From < lostAt && gap.To > lostAt));
    }

    private static async Task<JojoDesk> StartFrozenAsync(TimeSpan overlap)
    {
        var desk = await CreateAsync();
        desk.Configure = With(overlap);
        desk.Trade(1, Ether, new { id = 50, time = Now - 900_000 });
        desk.ListsUpTo = 50;
        await desk.StartAsync();
        return desk;
    }

    private static Action<VenueOptions> With(TimeSpan overlap) => options =>
    {
        options.HistoryOverlap = overlap;
        options.GapAfter = ScriptedDesk.Lag;
    };

    private static bool HasEndlessGap(JojoDesk desk) =>
        desk.OpenGaps.Any(gap => gap is { Kind: GapKind.Unread, Scope: GapScope.Fills, Symbol: Ether, To: null });
}
