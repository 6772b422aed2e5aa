namespace VenueStreams.Tests.Simulated;

/// <summary>Every gap has a way to end, and nothing waits for one for good.</summary>
public class GapEndingTests
{
    private const double Day = 86_400;

    [Theory]
    [InlineData(404)]
    [InlineData(503)]
    public void Over_a_thousand_dlt_fills_come_once_and_close_their_gaps_when_trades_answers_at_last(int status)
    {
        var rig = new Rig("dlt", earlierSteps: 0);
        rig.Faults.RefuseHistory("/trades", status);
        rig.Application.Start();
        rig.Wait(seconds: 70);
        var order = rig.Venue.PlaceOrder(quantity: 2_000);
        rig.Faults.OmitNext(1_100, containing: "\"trades\"");
        List<LedgerFill> lost = [];
        while (lost.Count < 1_100)
        {
            lost.Add(rig.Venue.Fill(order, 1));
            rig.Wait(seconds: lost.Count % 100 == 0 ? 10 : 0);
        }

        rig.Wait(seconds: 600);
        rig.Of<Fill>().Should().BeEmpty();
        rig.OpenGaps.Should().HaveCountGreaterThan(status == 404 ? 1_000 : 0);
        lost.Should().OnlyContain(fill => rig.OpenGaps.Any(gap => gap.From <= fill.Time && !(gap.To < fill.Time)));

        rig.Faults.AllowHistory("/trades");

        // An endpoint that has never answered is tried only now and then.
        rig.Wait(seconds: 2_400);

        rig.Of<Fill>().Select(fill => fill.Key).Order().Should().Equal(lost.Select(fill => fill.Key).Order());
        rig.OpenGaps.Count.Should().Be(0);
    }

    [Theory]
    [InlineData(6, true)]
    [InlineData(8, false)]
    public void A_pending_dlt_entry_that_has_vanished_leaves_the_checkpoint_after_a_week(int days, bool isKept)
    {
        var rig = new Rig("dlt", earlierSteps: 0).Start();
        var entry = ((DltSimulator)rig.Venue).Deposit(5, pending: true);
        rig.Wait(seconds: 70);
        rig.Faults.ForgetHistory();
        rig.Wait(seconds: 130);
        var gap = rig.OpenGaps.Should().ContainSingle(gap => gap.Key.Contains(entry.Id)).Subject;

        rig.Application.Stop();
        rig.Wait(days * Day);
        rig.Start().Wait(seconds: 130);

        rig.Application.Checkpoint.Sessions.Single().Marks.Keys.Any(name => name.Contains(entry.Id)).Should().Be(isKept);
        rig.OpenGaps.Should().Contain(gap, "its outcome is still unknown");
        gap.Kind.Should().Be(GapKind.Unavailable);
    }

    [Fact]
    public void A_jump_of_the_derivadex_ordinal_without_catch_up_is_a_gap_with_both_ends()
    {
        var rig = new Rig("derivadex", options => options.CatchUp = false, earlierSteps: 0).Start();
        var order = rig.Venue.PlaceOrder(quantity: 10);
        rig.Venue.Fill(order, 1);
        rig.Wait(seconds: 30);

        rig.Faults.OmitNext(containing: "ORDER_UPDATE");
        var lost = rig.Venue.Fill(order, 1);
        rig.Wait(seconds: 2);
        rig.Venue.Fill(order, 1);
        rig.Wait(seconds: 30);

        var gap = rig.OpenGaps.Should().ContainSingle().Subject;
        gap.From.Should().BeOnOrBefore(lost.Time);
        gap.To.Should().BeOnOrAfter(lost.Time);
        gap.Kind.Should().Be(GapKind.Unavailable);
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(1, false)]
    [InlineData(58, true)]
    [InlineData(200, true)]
    public void A_jojo_fill_that_fails_gives_one_gap_which_names_it(int secondsLater, bool hasNeighbours)
    {
        var rig = new Rig("jojo", earlierSteps: 0).Start();
        var order = rig.Venue.PlaceOrder(quantity: 10);
        FillNeighbour();
        var failed = rig.Venue.Fill(order, 1);
        FillNeighbour();
        rig.Wait(secondsLater);

        ((JojoSimulator)rig.Venue).FailFill(failed);
        rig.Wait(seconds: 300);
        rig.Application.Stop();
        rig.Start().Wait(seconds: 130);

        var gap = rig.Of<Gap>().Should().ContainSingle().Subject;
        gap.Kind.Should().Be(GapKind.Reversed);
        gap.FactKey.Should().Be(failed.Key);

        void FillNeighbour() => _ = hasNeighbours ? rig.Venue.Fill(order, 2) : null;
    }
}
