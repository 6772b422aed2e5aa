namespace VenueStreams.Tests.Simulated;

/// <summary>Two rare things at once.</summary>
public class CoincidenceTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Rows_that_a_venue_without_paging_drops_between_two_requests_of_a_read_have_a_gap(int requestsBefore)
    {
        var rig = new Rig("jojo-unpaged", earlierSteps: 0).Start();
        var order = rig.Venue.PlaceOrder(quantity: 100);
        Fill(rig, order, count: 2);
        rig.Wait(seconds: 200);
        rig.Faults.OmitRate = 1;
        Fill(rig, order, count: 2);
        rig.Faults.RetryAfter = TimeSpan.FromSeconds(100);
        rig.Faults.FailNextRequests(RestFault.RateLimited, pathContains: "userTrades", skip: requestsBefore);
        rig.Wait(seconds: 70);

        Fill(rig, order, count: 20);
        rig.Wait(seconds: 1);
        Fill(rig, order, count: 30);
        rig.Wait(seconds: 100);
        rig.Faults.Clear();

        rig.RulesHold();
    }

    [Fact]
    public void The_first_rows_of_a_venue_without_paging_have_a_gap_back_to_the_start()
    {
        var rig = new Rig("jojo-unpaged", options => ((Jojo.JojoOptions)options).Markets = ["btcusdc", "ethusdc"], earlierSteps: 0).Start();
        rig.Application.Stop();
        var order = rig.Venue.PlaceOrder(quantity: 100);
        Fill(rig, order, count: 5);
        rig.Wait(seconds: 200);
        Fill(rig, order, count: 30);

        rig.Start().RulesHold();
    }

    [Fact]
    public void A_pushed_fill_that_is_cut_from_the_history_needs_no_gap_but_that_of_the_cut()
    {
        var rig = new Rig("jojo").Start();
        var order = rig.Venue.PlaceOrder(quantity: 100);
        Fill(rig, order);
        rig.Wait(seconds: 200);
        Fill(rig, order);
        rig.Wait(seconds: 0.5);

        rig.Faults.ForgetHistory();
        rig.Wait(seconds: 10);
        Fill(rig, order);
        rig.Wait(seconds: 300);

        rig.Of<Gap>().Where(gap => gap is { Scope: GapScope.Fills, Symbol: "btcusdc" })
            .Should().ContainSingle().Which.Kind.Should().Be(GapKind.Unavailable);
    }

    [Fact]
    public void An_order_that_ends_after_a_restart_and_new_ids_has_a_higher_revision_than_before()
    {
        var rig = new Rig("derivadex").Start();
        var orders = Enumerable.Range(0, 20).Select(_ => rig.Venue.PlaceOrder(quantity: 1)).ToList();
        rig.Wait(seconds: 1);
        rig.Application.Stop();

        rig.Wait(seconds: 5);
        rig.Faults.RestartIds();
        rig.Venue.Fill(orders[^1], 1);
        rig.Start().RulesHold();

        rig.Of<Order>().Where(order => order.OrderId == orders[^1]).Select(order => order.Revision).Should().BeInAscendingOrder();
    }

    [Fact]
    public void A_trader_whose_lists_all_fail_is_set_aside_within_75_seconds()
    {
        var rig = new Rig("derivadex").Start();
        rig.Faults.RefuseHistory(rig.Venue.Accounts[0][^40..], status: 500);

        rig.Faults.Disconnect();
        rig.Wait(seconds: 75);

        rig.State.Should().Be(SessionState.Live);
        rig.OpenGaps.Should().NotBeEmpty().And.OnlyContain(gap => gap.Account == rig.Venue.Accounts[0]);
    }

    [Fact]
    public void A_gap_for_folded_facts_reaches_back_to_those_that_an_earlier_run_had_checked()
    {
        var rig = new Rig("jojo", isCramped: true, earlierSteps: 0).Start();
        var order = rig.Venue.PlaceOrder(quantity: 10_000);
        Fill(rig, order, count: 5);
        rig.Faults.OmitNext(containing: "SETTLED");
        for (var second = 0; second < 400; second += 10)
        {
            Fill(rig, order, count: second == 0 ? 300 : 50);
            rig.Wait(seconds: 10);
        }

        rig.Application.Stop();

        rig.Start().RulesHold();
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_gap_for_an_unread_history_reaches_back_to_folded_facts_that_await_their_verdict(bool isOffline)
    {
        var rig = new Rig("jojo", isCramped: true, earlierSteps: 0).Start();
        var order = rig.Venue.PlaceOrder(quantity: 10_000);
        Fill(rig, order, count: 5);
        rig.Faults.OmitNext(containing: "SETTLED");
        var lost = rig.Venue.Fill(order, 1);
        for (var second = 0; second < 200; second += 10)
        {
            Fill(rig, order, count: second == 0 ? 300 : 50);
            rig.Wait(seconds: 10);
        }

        rig.Faults.RefuseHistory(lost.Symbol);
        rig.Faults.Offline = isOffline;
        rig.Faults.RestDown = isOffline;
        rig.Wait(seconds: 120);

        rig.OpenGaps.Should().Contain(gap => gap.Scope != GapScope.Movements && gap.From <= lost.Time);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_history_that_is_lost_again_when_its_only_known_row_is_a_match_has_a_gap(bool isReset)
    {
        var rig = new Rig("jojo").Start();
        Fill(rig, rig.Venue.PlaceOrder(quantity: 100), count: 30);
        rig.Wait(seconds: 200);
        rig.Faults.RestartIds();
        rig.Wait(seconds: 10);
        var order = rig.Venue.PlaceOrder(quantity: 100);
        rig.Faults.RestDown = true;
        rig.Faults.OmitNext(containing: "SETTLED");
        var match = rig.Venue.Fill(order, 1);
        rig.Venue.SendRaw($$$"""
            {"event":"TRADE_UPDATE","trade":{"id":1,"marketId":"{{{match.Symbol}}}","isBuyer":true,"price":"1","amount":"1",
            "time":{{{match.Time.ToUnixTimeMilliseconds()}}},"status":"CREATED"}}
            """);
        rig.Wait(seconds: 1);
        rig.Application.Stop();

        rig.Wait(seconds: 10);
        var lost = rig.Venue.Fill(order, 1);
        rig.Venue.Settle();
        (isReset ? (Action)rig.Faults.RestartIds : rig.Faults.ForgetHistory)();
        rig.Faults.RestDown = false;
        rig.Wait(seconds: 10);
        Fill(rig, rig.Venue.PlaceOrder(quantity: 100));
        rig.Start().Wait(seconds: 70);

        rig.OpenGaps.Should().Contain(gap =>
            gap.Scope == GapScope.Fills && gap.Symbol == lost.Symbol && gap.From <= lost.Time && gap.To >= lost.Time);
    }

    private static void Fill(Rig rig, string order, int count = 1)
    {
        for (var made = 0; made < count; made++)
        {
            rig.Venue.Fill(order, 0.01m);
            rig.Venue.Settle();
        }
    }
}
