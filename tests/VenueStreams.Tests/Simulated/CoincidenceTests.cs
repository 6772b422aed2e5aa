using System.Text.Json;
using VenueStreams.Simulation;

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
            .Should().ContainSingle().Which.Reason.Should().Contain("does not reach back");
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
    public void A_signalplus_fill_that_comes_after_its_account_was_removed_and_added_closes_its_gap()
    {
        var rig = new Rig("signalplus").Start();
        var account = rig.Venue.Accounts[0];
        var order = rig.Venue.PlaceOrder(quantity: 10, account: account);
        rig.Venue.Fill(order, 1);
        rig.Wait(seconds: 1);
        rig.Faults.OmitNext(containing: "TRADE");
        var late = rig.Venue.Fill(order, 1);
        rig.Wait(seconds: 100);
        rig.OpenGaps.Should().ContainSingle().Which.Quantity.Should().Be(1);

        _ = Changes.RemoveAccount(rig.Stage, account);
        rig.Wait(seconds: 30);
        Changes.AddAccount(rig.Stage, account);
        rig.Wait(seconds: 1);
        var first = rig.Of<Fill>()[0];
        var trade = new
        {
            accountId = account,
            portfolioId = first.PortfolioId,
            legId = first.LegId,
            orderId = first.OrderId,
            instrument = first.Symbol,
            side = 1,
            filledQuantity = 2,
            quantity = 1,
            price = first.Price,
        };
        rig.Venue.SendRaw(JsonSerializer.Serialize(
            new { id = "late", channel = "trade-news", data = new { type = "TRADE", data = trade, timestamp = late.Time } }));
        rig.Wait(seconds: 1);

        rig.Of<Fill>().Select(fill => fill.Key).Should().Equal(first.Key, late.Key);
        rig.OpenGaps.Should().BeEmpty();
    }

    [Theory]
    [InlineData(30, 1)]
    [InlineData(1200, 0)]
    public void An_outage_has_a_gap_while_a_portfolio_that_signalplus_has_forgotten_may_still_trade(int secondsLater, int gaps)
    {
        var rig = new Rig("signalplus", earlierSteps: 0).Start();
        var order = rig.Venue.PlaceOrder(quantity: 10);
        rig.Venue.Fill(order, 1);
        rig.Wait(seconds: 70);
        rig.Venue.CancelOrder(order);
        rig.Faults.ForgetHistory();
        rig.Wait(seconds: 100);
        rig.OpenGaps.Should().ContainSingle().Which.Reason.Should().Contain("cannot be checked against its totals");

        rig.Wait(secondsLater);
        rig.Application.Stop();
        rig.Wait(seconds: 60);
        rig.Start().Wait(seconds: 10);

        rig.Of<Gap>().Where(gap => gap.Reason.Contains("may still have traded")).Should().HaveCount(gaps);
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

    private static void Fill(Rig rig, string order, int count = 1)
    {
        for (var made = 0; made < count; made++)
        {
            rig.Venue.Fill(order, 0.01m);
            rig.Venue.Settle();
        }
    }
}
