namespace VenueStreams.Tests.Simulated;

/// <summary>A venue drops the last row that we know of a quiet account.</summary>
public class RetentionTests
{
    public static TheoryData<string> WithHistories => ["dlt", "derivadex", "jojo"];

    [Theory]
    [MemberData(nameof(WithHistories))]
    public void A_row_over_a_day_old_that_leaves_while_the_socket_is_unbroken_gives_no_gap(string venue)
    {
        var rig = QuietFor(venue, hours: 26);

        rig.Faults.ForgetHistory();
        rig.Wait(seconds: 1_300);
        var next = rig.Venue.Fill();
        rig.Wait(seconds: 1_300);

        rig.Of<Gap>().Should().BeEmpty();
        rig.Of<Fill>().Should().HaveCount(2).And.ContainSingle(fill => fill.Key == next.Key);
    }

    [Theory]
    [MemberData(nameof(WithHistories))]
    public void One_that_leaves_in_an_outage_gives_a_gap_for_that_outage(string venue)
    {
        var rig = QuietFor(venue, hours: 26);

        rig.Faults.Offline = true;
        rig.Wait(seconds: 5);
        var lost = rig.Venue.Fill();
        rig.Faults.ForgetHistory();
        rig.Faults.Offline = false;
        rig.Wait(seconds: 1_300);

        rig.OpenGaps.Should().OnlyContain(gap => gap.Kind == GapKind.Unavailable && gap.From > lost.Time.AddHours(-1))
            .And.Contain(gap => gap.Scope != GapScope.Movements && gap.From <= lost.Time && lost.Time <= gap.To);
    }

    [Theory]
    [MemberData(nameof(WithHistories))]
    public void A_younger_one_that_leaves_gives_a_gap_though_the_socket_is_unbroken(string venue)
    {
        var rig = QuietFor(venue, hours: 2);

        rig.Faults.ForgetHistory();
        rig.Wait(seconds: 1_300);

        rig.OpenGaps.Should().NotBeEmpty().And.OnlyContain(gap => gap.Kind == GapKind.Unavailable);
    }

    private static Rig QuietFor(string venue, int hours)
    {
        var rig = new Rig(venue, options => options.CatchUpInterval = TimeSpan.FromMinutes(10), earlierSteps: 0).Start();
        rig.Venue.Fill();
        rig.Wait(hours * 3_600);
        rig.Of<Gap>().Should().BeEmpty();
        return rig;
    }
}
