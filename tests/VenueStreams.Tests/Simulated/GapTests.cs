using VenueStreams.Simulation;

namespace VenueStreams.Tests.Simulated;

public class GapTests
{
    [Fact]
    public void A_long_rest_lag_does_not_put_off_the_routine_reads_after_an_outage()
    {
        var rig = new Rig("jojo", options => options.RestLag = TimeSpan.FromHours(1)).Start();
        rig.TradeUnheard();
        rig.Wait(seconds: 30);
        var trace = new StringWriter();
        rig.Stage.Trace = trace;

        rig.Wait(seconds: 70);

        trace.ToString().Should().Contain("/userTrades");
    }

    [Fact]
    public void A_venue_that_pages_backwards_is_still_found_out_after_a_restart_whose_latest_page_failed()
    {
        var rig = new Rig("jojo-backwards").Start();
        rig.Venue.Trade(60);
        rig.Venue.Settle();
        rig.Wait(seconds: 300);
        rig.Application.Stop();
        var trace = new StringWriter();
        rig.Stage.Trace = trace;
        rig.Application.Start();
        rig.Stage.Timeline.RunUntil(() => trace.ToString().Contains("userTrades?marketId=btcusdc&fromId=0"), TimeSpan.FromMinutes(1));
        rig.Faults.RefuseHistory("btcusdc");
        rig.Wait(seconds: 0.3);
        rig.Faults.Clear();
        rig.Wait(seconds: 120);

        rig.Faults.Offline = true;
        var missed = rig.Venue.Fill(rig.Venue.PlaceOrder("btcusdc")).Key;
        rig.Venue.Settle();
        rig.Faults.Clear();
        rig.Wait(seconds: 120);

        rig.Of<Fill>().Should().Contain(fill => fill.Key == missed);
    }

    [Theory]
    [InlineData("jojo", "trades/btcusdc")]
    [InlineData("derivadex", "orders")]
    public void A_history_that_is_cut_between_two_pages_has_a_gap(string venue, string history)
    {
        var rig = new Rig(venue).Start();
        var order = rig.Venue.PlaceOrder(quantity: 100);
        rig.Venue.Fill(order, 0.01m);
        rig.Venue.Settle();
        rig.Wait(seconds: 200);
        rig.Application.Stop();
        Enumerable.Range(0, 2_500).ToList().ForEach(_ => rig.Venue.Fill(order, 0.01m));
        rig.Venue.Settle();
        rig.Wait(seconds: 200);
        rig.Application.Start();

        for (var step = 0; step < 6_000 && rig.Of<Fill>().Count == 1; step++)
        {
            rig.Wait(seconds: 0.005);
        }

        rig.Faults.ForgetHistory();
        rig.Venue.Fill(order, 0.01m);
        rig.Venue.Settle();
        rig.Wait(seconds: 200);

        rig.Of<Fill>().Count.Should().BeLessThan(2_500);
        rig.OpenGaps.Should().Contain(gap => gap.Reason.StartsWith($"{rig.Venue.Accounts[0]}/{history}: "));
        rig.RulesHold();
    }

    [Theory]
    [ClassData(typeof(EveryVenue))]
    public void An_outage_that_is_not_repaired_within_a_minute_is_one_gap_which_closes(string venue)
    {
        var rig = new Rig(venue).Start();
        rig.Faults.RestDown = true;
        rig.TradeUnheard();

        rig.Wait(seconds: 55);
        rig.Of<Gap>().Should().NotContain(gap => gap.To == null);
        rig.Wait(seconds: 600);
        var gap = rig.OpenGaps.Should().ContainSingle(open => open.To == null).Subject;
        gap.From.Should().BeBefore(rig.Venue.Ledger.Fills[^1].Time);
        rig.Faults.Clear();

        rig.RulesHold();
        rig.Of<GapClosed>().Should().Contain(closed => closed.GapKey == gap.Key);
    }

    [Theory]
    [ClassData(typeof(EveryVenue))]
    public void A_stop_turns_an_open_hole_into_a_gap_which_the_next_run_closes(string venue)
    {
        var rig = new Rig(venue).Start();
        rig.Faults.RestDown = true;
        rig.TradeUnheard();

        rig.Application.Stop();
        rig.Of<VenueEvent>().TakeLast(2).Should().SatisfyRespectively(
            first => first.Should().BeOfType<Gap>(),
            last => last.Should().BeOfType<Status>().Which.State.Should().Be(SessionState.Closed));
        var gap = rig.Of<Gap>()[^1];
        rig.Faults.Clear();
        rig.Application.Start();
        rig.Application.Process.State.Gaps.Should().Contain(open => open.Key == gap.Key);

        rig.RulesHold();
        rig.Application.Process.State.Gaps.Should().NotContain(open => open.Key == gap.Key);
    }

    [Theory]
    [ClassData(typeof(EveryVenue))]
    public void A_refused_history_gets_a_gap_of_its_own_and_the_rest_is_live(string venue)
    {
        var rig = new Rig(venue).Start();
        Fault.Refuse(rig.Stage, isOn: true);
        rig.TradeUnheard();

        rig.RulesHold();
        rig.OpenGaps.Where(gap => gap.To is null).Should().NotBeEmpty()
            .And.OnlyContain(gap => gap.Account == rig.Stage.Refused || gap.Symbol == rig.Stage.Refused);
        rig.Application.Process.State.IsCurrent().Should().BeFalse();

        Fault.Refuse(rig.Stage, isOn: false);
        rig.RulesHold();
        rig.Application.Process.State.IsCurrent().Should().BeTrue();
    }

    [Theory]
    [ClassData(typeof(EveryVenue))]
    public void A_restart_closes_the_orders_that_ended_meanwhile(string venue)
    {
        var rig = new Rig(venue).Start();
        var order = rig.Venue.PlaceOrder();
        rig.Venue.Fill();
        rig.Wait(seconds: 90);
        rig.Application.Stop();

        rig.Venue.CancelOrder(order);
        rig.Start().RulesHold();

        rig.Of<Order>().Last(update => update.OrderId == order).IsOpen.Should().BeFalse();
    }

    [Theory]
    [InlineData("derivadex")]
    [InlineData("jojo")]
    public void Fills_after_the_ids_have_started_again_are_delivered(string venue)
    {
        var rig = new Rig(venue).Start();
        rig.Venue.Trade(30);
        rig.Wait(seconds: 150);
        var before = rig.Of<Fill>().Count;

        rig.Faults.RestartIds();
        rig.Wait(seconds: 5);
        rig.Venue.Fill();
        rig.Wait(seconds: 1);
        rig.Venue.Fill();

        rig.RulesHold();
        rig.Of<Fill>().Count.Should().BeGreaterThanOrEqualTo(before + 2);
        rig.OpenGaps.Should().Contain(gap => gap.Reason.Contains("ids have started again"));
    }

    [Theory]
    [InlineData("derivadex")]
    [InlineData("jojo")]
    public void Ids_that_start_again_among_folded_facts_wait_for_rest(string venue)
    {
        var rig = new Rig(venue, isCramped: true, earlierSteps: 0).Start();
        rig.Faults.RestDown = true;
        for (var round = 0; round < 30; round++)
        {
            rig.Venue.Trade(50);
            rig.Wait(seconds: 2);
        }

        rig.Wait(seconds: 60);
        rig.Faults.RestartIds();
        var fills = rig.Of<Fill>().Count;
        rig.Venue.Fill();
        rig.Wait(seconds: 5);

        rig.Of<Fill>().Should().HaveCount(fills);
        rig.OpenGaps.Should().Contain(gap => gap.Kind == GapKind.Unread && gap.Scope == GapScope.Fills);
        rig.Faults.Clear();
        rig.RulesHold();
    }

    [Fact]
    public void Ids_that_start_again_before_a_market_has_a_cursor_hide_no_fill()
    {
        var rig = new Rig("jojo", earlierSteps: 0).Start();
        rig.Venue.Fill();
        rig.Wait(seconds: 1);
        rig.Application.Stop();

        rig.Wait(seconds: 3);
        rig.Faults.RestartIds();
        rig.Venue.Fill();
        rig.Start().RulesHold();

        rig.Of<Fill>().Should().HaveCount(2);
    }

    [Theory]
    [ClassData(typeof(EveryVenue))]
    public void An_outage_whose_only_read_was_too_early_for_rests_lag_is_a_gap_if_rest_then_fails(string venue)
    {
        var rig = new Rig(venue).Start();
        rig.TradeUnheard();
        rig.Judge.AwaitLive();

        rig.Faults.RestDown = true;
        rig.Wait(seconds: 70);

        rig.OpenGaps.Should().Contain(gap => gap.Kind == GapKind.Unread);
        rig.Faults.Clear();
        rig.RulesHold();
    }

    [Theory]
    [ClassData(typeof(EveryVenue))]
    public void Histories_that_are_all_refused_have_gaps_though_the_socket_stays_up(string venue)
    {
        var rig = new Rig(venue).Start();
        rig.Wait(seconds: 30);
        rig.Faults.RestStatus = 404;
        rig.Venue.Trade(10);

        rig.Wait(seconds: 300);

        rig.OpenGaps.Should().Contain(gap => gap.Kind == GapKind.Unread);
        rig.Faults.Clear();
        rig.RulesHold();
    }

    [Fact]
    public void A_signalplus_outage_is_a_gap_when_the_venue_has_forgotten_what_came_before_it()
    {
        var rig = new Rig("signalplus").Start();
        rig.Venue.Fill();
        rig.Wait(seconds: 600);
        rig.Application.Stop();

        var lost = rig.Venue.Fill();
        rig.Faults.ForgetHistory();
        rig.Start();

        rig.OpenGaps.Should().ContainSingle(gap => gap.Account == lost.Account).Which.Should().Match<Gap>(gap => gap.From <= lost.Time && gap.To >= lost.Time);
    }

    [Theory]
    [ClassData(typeof(EveryVenue))]
    public void Without_a_catch_up_the_checkpoint_still_lets_go_of_old_facts(string venue)
    {
        var rig = new Rig(venue, options => options.CatchUp = false).Start();
        rig.Venue.Trade(100);
        rig.Wait(seconds: 1);
        rig.Application.Checkpoint.Sessions[0].Facts.Should().NotBeEmpty();

        rig.Wait(seconds: 300);

        rig.Application.Checkpoint.Sessions[0].Facts.Should().BeEmpty();
    }
}
