using System.Text.Json;
using VenueStreams.Simulation;

namespace VenueStreams.Tests.Simulated;

/// <summary>SignalPlus's totals, when something else goes wrong too.</summary>
public class LegGapTests
{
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
        PushTrade(rig, first, runningTotal: 2, late.Time);
        rig.Wait(seconds: 1);

        rig.Of<Fill>().Select(fill => fill.Key).Should().Equal(first.Key, late.Key);
        rig.OpenGaps.Should().BeEmpty();
    }

    [Theory]
    [InlineData(30, 1)]
    [InlineData(1200, 0)]
    public void An_outage_has_a_gap_while_a_forgotten_portfolio_may_still_trade(int secondsLater, int gaps)
    {
        var rig = WithForgottenPortfolio();

        rig.Wait(secondsLater);
        rig.Application.Stop();
        rig.Wait(seconds: 60);
        rig.Start().Wait(seconds: 10);

        rig.Of<Gap>().Where(gap => gap.Reason.Contains("may still have traded")).Should().HaveCount(gaps);
    }

    [Fact]
    public void A_higher_total_of_a_forgotten_portfolio_gives_a_gap_with_the_quantity()
    {
        var rig = WithForgottenPortfolio();

        PushTrade(rig, rig.Of<Fill>()[0], runningTotal: 4, rig.Of<Fill>()[0].Time!.Value.AddSeconds(170));
        rig.Wait(seconds: 30);

        rig.OpenGaps.Should().ContainSingle(gap => gap.LegId != null).Which.Quantity.Should().Be(2);
    }

    [Fact]
    public void A_gap_for_a_total_that_came_under_a_wrong_date_ends_after_the_fill()
    {
        var rig = new Rig("signalplus", earlierSteps: 0).Start();
        var order = rig.Venue.PlaceOrder(quantity: 10);
        rig.Wait(seconds: 70);
        rig.Application.Stop();
        var missed = rig.Venue.Fill(order, 1);
        rig.Wait(seconds: 10);
        rig.Faults.RestDown = true;
        rig.Faults.WrongDateNext(TimeSpan.FromDays(-40));

        rig.Application.Start();
        rig.Wait(seconds: 30);

        rig.OpenGaps.Should().ContainSingle(gap => gap.LegId != null).Which.To.Should().BeOnOrAfter(missed.Time);
    }

    [Fact]
    public void A_fill_that_is_lost_just_after_the_start_has_a_gap_though_every_date_is_ahead()
    {
        var rig = new Rig("signalplus", earlierSteps: 0);
        var order = rig.Venue.PlaceOrder(quantity: 10);
        rig.Venue.Fill(order, 1);
        rig.Faults.WrongDateNext(TimeSpan.FromSeconds(12), count: 10_000);
        rig.Start();

        rig.Faults.Offline = true;
        rig.Wait(seconds: 1);
        var lost = rig.Venue.Fill(order, 3);
        rig.Faults.Offline = false;
        rig.Wait(seconds: 60);

        var gap = rig.OpenGaps.Should().ContainSingle().Subject;
        gap.LegId.Should().Be(lost.Id.Split(':')[0]);
        gap.To.Should().BeOnOrAfter(lost.Time);
        gap.Quantity.Should().BeNull("it cannot be told from a fill before the start");
    }

    [Fact]
    public void A_stored_portfolio_that_a_fill_has_advanced_has_the_key_of_a_live_one()
    {
        var rig = new Rig("signalplus", earlierSteps: 0).Start();
        rig.Venue.Fill(rig.Venue.PlaceOrder(quantity: 10), 3);
        rig.Wait(seconds: 1);
        VenueEvent[] events = [rig.Of<Portfolio>()[0], rig.Of<Fill>()[0]];
        var (live, stored) = (new StateBuilder(), new StateBuilder());

        foreach (var next in events)
        {
            live.Apply(next);
            stored.Apply(EventJson.Deserialize(EventJson.Serialize(next)));
        }

        stored.State.Portfolios.Single().Key.Should().Be(live.State.Portfolios.Single().Key);
    }

    private static Rig WithForgottenPortfolio()
    {
        var rig = new Rig("signalplus", earlierSteps: 0).Start();
        var order = rig.Venue.PlaceOrder(quantity: 10);
        rig.Venue.Fill(order, 1);
        rig.Wait(seconds: 70);
        rig.Venue.CancelOrder(order);
        rig.Faults.ForgetHistory();
        rig.Wait(seconds: 100);
        rig.OpenGaps.Should().ContainSingle().Which.Reason.Should().Contain("cannot be checked against its totals");
        return rig;
    }

    /// <summary>Pushes a fill of 1 for the order of an earlier fill.</summary>
    private static void PushTrade(Rig rig, Fill earlier, int runningTotal, DateTimeOffset time)
    {
        var trade = new
        {
            accountId = earlier.Account,
            portfolioId = earlier.PortfolioId,
            legId = earlier.LegId,
            orderId = earlier.OrderId,
            instrument = earlier.Symbol,
            side = 1,
            filledQuantity = runningTotal,
            quantity = 1,
            price = earlier.Price,
        };
        rig.Venue.SendRaw(JsonSerializer.Serialize(
            new { id = "late", channel = "trade-news", data = new { type = "TRADE", data = trade, timestamp = time } }));
    }
}
