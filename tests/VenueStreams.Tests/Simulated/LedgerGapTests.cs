namespace VenueStreams.Tests.Simulated;

/// <summary>DLT's entries that REST cannot give, when something else goes wrong too.</summary>
public class LedgerGapTests
{
    [Fact]
    public void A_pending_entry_that_is_cut_away_before_it_was_listed_has_a_gap()
    {
        var rig = new Rig("dlt", earlierSteps: 0).Start();
        var venue = (DltSimulator)rig.Venue;
        venue.Deposit(pending: true);
        rig.Wait(seconds: 70);
        venue.Settle();
        rig.Wait(seconds: 1);

        var cut = venue.Deposit(pending: true);
        rig.Faults.ForgetHistory();
        rig.Wait(seconds: 70);

        var gap = rig.OpenGaps.Should().ContainSingle(gap => gap.Key.Contains(cut.Id)).Subject;
        gap.To.Should().BeOnOrAfter(cut.Time.AddSeconds(5), "its outcome may have come at any time until the read");
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void A_break_in_the_balances_within_an_outage_has_a_gap_from_the_start_of_the_outage(int laterOutages)
    {
        var rig = new Rig("dlt", earlierSteps: 0).Start();
        var venue = (DltSimulator)rig.Venue;
        venue.Deposit();
        rig.Wait(seconds: 70);
        rig.Faults.Offline = true;
        rig.Wait(seconds: 2);
        venue.Deposit(pending: true);
        rig.Faults.ForgetHistory();
        rig.Wait(seconds: 10);
        venue.Deposit();
        rig.Wait(seconds: 2);
        venue.Settle();
        rig.Faults.Offline = false;
        for (var outage = 0; outage < laterOutages; outage++)
        {
            rig.Wait(seconds: 40);
            rig.Faults.Disconnect();
        }

        rig.Wait(seconds: 40);
        venue.Deposit();
        rig.Wait(seconds: 100);

        var missed = venue.Ledger.Movements.Where(movement => rig.Of<Movement>().All(seen => seen.Key != movement.Key)).ToList();
        missed.Should().NotBeEmpty().And.OnlyContain(movement => rig.OpenGaps.Any(gap => gap.From <= movement.Time && movement.Time <= gap.To));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_break_in_the_balances_keeps_its_gap_wherever_the_application_crashes(int eventsBeforeCrash)
    {
        var rig = new Rig("dlt", earlierSteps: 0).Start();
        var venue = (DltSimulator)rig.Venue;
        venue.Deposit();
        rig.Wait(seconds: 70);
        rig.Faults.RefuseHistory($"{venue.Accounts[0]}/transactions");
        var lost = venue.BookUnlisted();
        venue.Deposit();
        rig.Wait(seconds: 100);

        rig.Faults.Clear();
        rig.Application.CrashAfter(eventsBeforeCrash);
        rig.Wait(seconds: 400);
        rig.Start().Wait(seconds: 100);

        rig.OpenGaps.Should().Contain(gap => gap.Reason.Contains("balance moved") && !(gap.From > lost.Time));
    }
}
