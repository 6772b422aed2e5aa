using static VenueStreams.VenueTests.ShownOn;

namespace VenueStreams.VenueTests;

public sealed class DerivaDexRebateTests
{
    private const int Deposit = 0;
    private const int Fee = 6;

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_fee_that_raises_the_balance_is_money_in_and_reading_it_again_changes_nothing(bool isPushed)
    {
        await using var venue = new DerivaDexBookkeeper();
        venue.BookStrategy(Deposit, 1000, Rest, new { newAvailCollateral = 1000 }, age: 900);
        await using var first = await venue.ConnectAsync();

        // A fee that is paid shows that the socket gives signs.
        venue.BookStrategy(Fee, -5, isPushed ? Both : Rest, new { newAvailCollateral = 995 });
        venue.Trade(isPushed ? Both : Rest, new { makerFeeCollateral = "-2" });
        venue.BookStrategy(Fee, 2, isPushed ? Both : Rest, new { newAvailCollateral = 997 });
        await first.SettleAsync();
        await using var second = await venue.ConnectAsync(await first.StopAsync());
        await second.SettleAsync();

        List<VenueEvent> events = [.. first.Log.All, .. second.Log.All];
        events.OfType<Movement>().Select(movement => (movement.Kind, movement.Amount, movement.Fee))
            .Should().Equal((MovementKind.Fee, -5, 5), (MovementKind.Fee, 2, -2));
        events.OfType<Fill>().Should().ContainSingle().Which.Fee.Should().Be(-2);
        events.OfType<Gap>().Should().BeEmpty();
    }
}
