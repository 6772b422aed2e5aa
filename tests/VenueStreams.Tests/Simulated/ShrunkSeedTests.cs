using VenueStreams.Simulation;

namespace VenueStreams.Tests.Simulated;

/// <summary>Failures that random runs have found, each cut down to the steps that cause it.</summary>
public class ShrunkSeedTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void An_unlisted_entry_lies_in_a_gap_as_soon_as_a_later_one_can_be_had(bool laterOneIsPushed)
    {
        var rig = new Rig("dlt-unsorted").Start();
        var venue = (DltSimulator)rig.Venue;
        venue.Deposit(5);
        rig.Wait(seconds: 10);
        venue.BookUnlisted(7.25m, venue.Accounts[0]);
        rig.Wait(seconds: 200);

        Fault.Refuse(rig.Stage, isOn: true);
        rig.Faults.Offline = !laterOneIsPushed;
        venue.Deposit(1);
        rig.Faults.Offline = false;
        rig.RulesHold();

        Fault.Refuse(rig.Stage, isOn: false);
        rig.RulesHold();
        rig.OpenGaps.Should().ContainSingle();
    }

    [Fact]
    public void An_entry_that_is_cut_away_while_pending_and_completes_unheard_lies_in_a_gap()
    {
        var rig = new Rig("dlt-unsorted").Start();
        var venue = (DltSimulator)rig.Venue;
        rig.Faults.Offline = true;
        venue.Deposit(5, pending: true);
        rig.Faults.ForgetHistory();
        rig.Faults.Offline = false;
        rig.Wait(seconds: 20);
        venue.Deposit(2);
        rig.Wait(seconds: 20);

        rig.Faults.Offline = true;
        venue.Settle();
        rig.Wait(seconds: 5);
        venue.Deposit(1);
        rig.Faults.Offline = false;

        rig.RulesHold();
    }

    [Fact]
    public void A_push_after_a_reset_does_not_take_the_key_of_a_folded_fact()
    {
        var rig = new Rig("jojo", isCramped: true, earlierSteps: 0).Start();
        PayFunding(rig, times: 4, amount: 1);
        rig.Wait(seconds: 200);
        rig.Faults.RestDown = true;
        PayFunding(rig, times: 250, amount: 2);

        rig.Faults.Disconnect(DisconnectKind.Reset);
        rig.Faults.RestartIds();
        PayFunding(rig, times: 4, amount: 3, secondsApart: 0);
        rig.Wait(seconds: 2);
        PayFunding(rig, times: 1, amount: 4);
        rig.Faults.RestDown = false;

        rig.RulesHold();
    }

    [Fact]
    public void A_match_that_was_an_hour_old_at_the_first_start_and_settles_in_an_outage_is_recovered()
    {
        var stage = new Stage(Scenario.Named("jojo"), seed: 1);
        stage.Simulator.Trade(60);
        stage.Timeline.RunFor(TimeSpan.FromHours(1));
        var judge = new Judge(stage);
        stage.Application.Start();
        stage.Timeline.RunFor(TimeSpan.FromSeconds(90));

        stage.Application.Stop();
        stage.Simulator.Settle();
        stage.Application.Start();
        judge.CheckAfterHealing();

        judge.Problems.Should().BeEmpty();
        judge.Facts.Should().BePositive();
    }

    [Fact]
    public void The_last_fill_of_a_portfolio_that_looked_finished_at_the_first_start_is_not_lost_in_silence()
    {
        var rig = new Rig("signalplus-other");
        rig.Venue.CancelOrder(rig.Venue.PlaceOrder());
        rig.Wait(seconds: 30);
        rig.Start();

        rig.Application.Stop();
        rig.Venue.Settle();
        rig.Wait(seconds: 5);
        rig.Application.Start();

        rig.RulesHold();
    }

    [Fact]
    public void A_restart_with_a_slow_clock_does_not_state_what_a_leg_filled_before_the_start_as_missing()
    {
        var stage = new Stage(Scenario.Named("signalplus"), seed: 1);
        var account = stage.Simulator.Accounts[1];
        var order = stage.Simulator.PlaceOrder(quantity: 3, account: account);
        stage.Simulator.Fill(order, 1);
        stage.Timeline.RunFor(TimeSpan.FromSeconds(5));
        var judge = new Judge(stage);
        stage.Unwatched.Add(account);
        stage.Application.Start();
        judge.AwaitLive();

        // The checkpoint has the leg's fill, and not yet what it had filled before.
        stage.Faults.RestDown = true;
        Changes.AddAccount(stage, account);
        stage.Timeline.RunFor(TimeSpan.FromSeconds(4));
        stage.Simulator.Fill(order, 2);
        stage.Timeline.RunFor(TimeSpan.FromSeconds(3));
        stage.Application.Commit(afterReading: true);
        stage.Application.Crash();

        stage.Faults.RestDown = false;
        stage.ClockError = TimeSpan.FromHours(-1);
        stage.Application.Start();
        judge.CheckAfterHealing();

        judge.Problems.Should().BeEmpty();
        judge.Facts.Should().BePositive();
    }

    private static void PayFunding(Rig rig, int times, decimal amount, double secondsApart = 0.2)
    {
        for (var time = 0; time < times; time++)
        {
            ((JojoSimulator)rig.Venue).PayFunding(amount);
            rig.Wait(secondsApart);
        }
    }
}
