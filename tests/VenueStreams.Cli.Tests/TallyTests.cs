using VenueStreams.Testing;

namespace VenueStreams.Cli.Tests;

public sealed class TallyTests
{
    [Fact]
    public async Task A_repeat_and_a_loss_are_counted()
    {
        await using var venue = await JojoSimulator.StartAsync();
        var (repeated, recovered, _) = (venue.Fill(), venue.Fill(), venue.Fill());
        var tally = new Tally(venue);

        Array.ForEach([EventOf(repeated), EventOf(repeated), EventOf(recovered) with { Origin = Origin.Recovered }], tally.Add);

        tally.Count().Should().BeEquivalentTo(new { Received = 2, Recovered = 1, Twice = 1, CoveredByGap = 0, Missing = 1 + venue.Ledger.MovementCount });
    }

    [Theory]
    [InlineData(0, 0, 0)]
    [InlineData(1, 0, 1)]
    [InlineData(0, 1, 1)]
    public void A_repeat_or_a_loss_fails_the_demo(int twice, int missing, int code)
    {
        using var output = new Capture();

        DemoReport.Write([new("dlt", 9, 7 - missing, 3, twice, 2, missing)], new(output)).Should().Be((ExitCode)code);
    }

    [Fact]
    public async Task A_signalplus_gap_covers_only_its_quantity_of_its_leg()
    {
        await using var venue = await SignalPlusSimulator.StartAsync();
        var order = venue.PlaceOrder(quantity: 5);
        _ = (venue.Fill(order, 2), venue.Fill(order, 3), venue.Fill());
        var tally = new Tally(venue);

        tally.Add(new Gap { Scope = GapScope.Fills, Reason = "", LegId = venue.Ledger.Portfolios[0].Legs[0].Id, Quantity = 4 });

        tally.Count().Should().Be(new VenueCounts("signalplus", 3, 0, 0, 0, CoveredByGap: 1, Missing: 2));
    }

    [Fact]
    public async Task A_dlt_gap_covers_only_the_trade_that_it_names()
    {
        await using var venue = await DltSimulator.StartAsync();
        var (named, _) = (venue.Fill(), venue.Fill());
        var tally = new Tally(venue);

        tally.Add(new Gap { Scope = GapScope.Fills, Reason = "", Key = $"dlt:{named.Account}:gap:{named.Id}" });

        tally.Count().CoveredByGap.Should().Be(1);
    }

    [Fact]
    public async Task A_period_covers_only_what_lies_in_it()
    {
        await using var venue = await JojoSimulator.StartAsync();
        var time = venue.PayFunding().Time;
        var tally = new Tally(venue);

        tally.Add(new Gap { Scope = GapScope.Movements, Reason = "", From = time.AddSeconds(1) });
        tally.Add(new Gap { Scope = GapScope.Fills, Reason = "" });
        tally.Add(new Gap { Scope = GapScope.Account, Reason = "", Account = "another" });
        tally.Count().Missing.Should().Be(1);

        tally.Add(new Gap { Scope = GapScope.Account, Reason = "", From = time, To = time });
        tally.Count().Missing.Should().Be(0);
    }

    private static Fill EventOf(LedgerFill fill) => new() { Key = fill.Key, Symbol = fill.Symbol, Side = Side.Buy, Price = fill.Price, Quantity = fill.Quantity };
}
