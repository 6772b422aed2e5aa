using System.Text.Json;

namespace VenueStreams.Tests.Simulated;

/// <summary>What a SignalPlus gap states must be what the books lack, since people book it.</summary>
public class LegQuantityTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(8)]
    public void After_an_unfinished_fill_and_a_restart_only_its_quantity_is_stated(int unfinished)
    {
        var rig = new Rig("signalplus", earlierSteps: 0).Start();
        var order = rig.Venue.PlaceOrder(quantity: 100);
        rig.Wait(seconds: 70);
        rig.Application.IsStalled = true;
        Array.ForEach([1, 2, 4, 8], quantity => rig.Venue.Fill(order, quantity));
        rig.Wait(seconds: 70);
        var reader = rig.Application.Process.Reader;
        while (reader.TryRead(default) is { } next)
        {
            if (next is Fill fill && fill.Quantity == unfinished)
            {
                reader.MarkUnfinished(next);
            }
        }

        rig.Application.IsStalled = false;
        rig.Application.Stop();
        rig.Start().Wait(seconds: 130);

        var gap = rig.OpenGaps.Should().ContainSingle().Subject;
        gap.Quantity.Should().Be(unfinished);
        gap.Kind.Should().Be(GapKind.Quantity);
        gap.Total.Should().Be(15);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_late_fill_leaves_the_right_quantity_wherever_the_application_commits_and_crashes(int eventsBeforeCrash)
    {
        var rig = new Rig("signalplus", earlierSteps: 0).Start();
        var order = rig.Venue.PlaceOrder(quantity: 100);
        rig.Venue.Fill(order, 1);
        rig.Wait(seconds: 1);
        rig.Faults.OmitRate = 1;
        var late = rig.Venue.Fill(order, 2);
        rig.Venue.Fill(order, 4);
        rig.Faults.OmitRate = 0;
        rig.Wait(seconds: 100);
        rig.OpenGaps.Should().ContainSingle().Which.Quantity.Should().Be(6);

        rig.Application.CrashAfter(eventsBeforeCrash);
        PushSecondFill(rig, late);
        rig.Wait(seconds: 1);
        rig.Application.Crash();
        rig.Start().Wait(seconds: 130);

        rig.OpenGaps.Sum(gap => gap.Quantity).Should().Be(7 - rig.Of<Fill>().Sum(fill => fill.Quantity));
        rig.OpenGaps.Should().OnlyContain(gap => gap.Kind == GapKind.Quantity);
        rig.Of<Fill>().Select(fill => fill.Key).Should().OnlyHaveUniqueItems();
    }

    [Fact]
    public void The_total_leaves_out_what_filled_before_the_start()
    {
        var rig = new Rig("signalplus", earlierSteps: 0);
        var order = rig.Venue.PlaceOrder(quantity: 100);
        rig.Venue.Fill(order, 16);
        rig.Wait(seconds: 60);
        rig.Start().Venue.Fill(order, 1);
        rig.Wait(seconds: 70);

        rig.Application.Stop();
        rig.Venue.Fill(order, 2);
        rig.Wait(seconds: 10);
        rig.Start().Wait(seconds: 70);

        var gap = rig.OpenGaps.Should().ContainSingle().Subject;
        gap.Kind.Should().Be(GapKind.Quantity);
        gap.Quantity.Should().Be(2);
        gap.Total.Should().Be(3);
    }

    private static void PushSecondFill(Rig rig, LedgerFill second)
    {
        var first = rig.Of<Fill>()[0];
        var trade = new
        {
            accountId = first.Account,
            portfolioId = first.PortfolioId,
            legId = first.LegId,
            orderId = first.OrderId,
            instrument = first.Symbol,
            side = 1,
            filledQuantity = first.Quantity + second.Quantity,
            quantity = second.Quantity,
            price = second.Price,
        };
        rig.Venue.SendRaw(JsonSerializer.Serialize(
            new { id = "late", channel = "trade-news", data = new { type = "TRADE", data = trade, timestamp = second.Time } }));
    }
}
