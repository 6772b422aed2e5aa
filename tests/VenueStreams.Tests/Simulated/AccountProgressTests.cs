namespace VenueStreams.Tests.Simulated;

/// <summary>Up to when <see cref="VenueState.Accounts"/> calls an account complete.</summary>
public class AccountProgressTests
{
    [Theory]
    [ClassData(typeof(EveryVenue))]
    public void It_does_not_pass_a_fill_until_the_reader_has_finished_it(string venue)
    {
        var rig = StartProven(venue);
        rig.Application.IsStalled = true;
        var fill = rig.Venue.Fill();
        rig.Wait(seconds: 300);
        ProgressOf(rig, fill.Account).CompleteThrough.Should().BeBefore(fill.Time);

        var reader = rig.Application.Process.Reader;
        VenueEvent next;
        do
        {
            next = reader.TryRead(default);
        }
        while (next is not (Fill or null));
        next.Should().BeOfType<Fill>();
        ProgressOf(rig, fill.Account).CompleteThrough.Should().BeBefore(fill.Time);

        rig.Application.IsStalled = false;
        rig.Wait(seconds: 1);
        ProgressOf(rig, fill.Account).CompleteFrom.Should().BeBefore(fill.Time);
        ProgressOf(rig, fill.Account).CompleteThrough.Should().BeAfter(fill.Time);
    }

    [Theory]
    [ClassData(typeof(EveryVenue))]
    public void It_does_not_pass_a_fill_whose_handler_has_failed(string venue)
    {
        var rig = StartProven(venue);
        rig.Application.FailAfter(facts: 0);

        var fill = rig.Venue.Fill();
        rig.Wait(seconds: 300);

        rig.Application.HasUnfinishedEvent.Should().BeTrue();
        ProgressOf(rig, fill.Account).CompleteThrough.Should().BeBefore(fill.Time);
    }

    [Fact]
    public void It_stays_for_a_refused_customer_while_the_others_move_on()
    {
        var rig = StartProven("dlt");
        var (refused, served) = (rig.Venue.Accounts[0], rig.Venue.Accounts[1]);
        var refusedAt = rig.Stage.Timeline.GetUtcNow();

        rig.Faults.RefuseHistory(refused);
        rig.Wait(seconds: 600);
        ProgressOf(rig, refused).CompleteThrough.Should().BeBefore(refusedAt);
        ProgressOf(rig, served).CompleteThrough.Should().BeAfter(refusedAt.AddSeconds(400));

        rig.Faults.AllowHistory(refused);
        rig.Wait(seconds: 600);
        ProgressOf(rig, refused).CompleteThrough.Should().BeAfter(refusedAt.AddSeconds(600));
    }

    [Theory]
    [ClassData(typeof(EveryVenue))]
    public void It_survives_a_restart_and_moves_on_only_once_rest_answers(string venue)
    {
        var rig = StartProven(venue);
        var before = rig.Application.Process.State.Accounts.ToList();
        before.Select(progress => progress.Account).Should().BeEquivalentTo(rig.Venue.Accounts);
        before.Should().OnlyContain(progress => progress.Venue == venue && progress.CompleteFrom < progress.CompleteThrough);

        rig.Application.Crash();
        rig.Faults.RestDown = true;
        rig.Application.Start();
        rig.Wait(seconds: 200);
        rig.Application.Process.State.Accounts.Should().BeEquivalentTo(before);

        rig.Faults.RestDown = false;
        rig.Wait(seconds: 200);
        foreach (var earlier in before)
        {
            ProgressOf(rig, earlier.Account).CompleteFrom.Should().Be(earlier.CompleteFrom);
            ProgressOf(rig, earlier.Account).CompleteThrough.Should().BeAfter(earlier.CompleteThrough.Value);
        }
    }

    private static Rig StartProven(string venue)
    {
        var rig = new Rig(venue, earlierSteps: 0).Start();
        rig.Wait(seconds: 200);
        return rig;
    }

    private static AccountProgress ProgressOf(Rig rig, string account) =>
        rig.Application.Process.State.Accounts.Single(progress => progress.Account == account);
}
