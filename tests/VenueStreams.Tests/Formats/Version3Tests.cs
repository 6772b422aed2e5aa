using System.Text.Json.Nodes;

namespace VenueStreams.Tests.Formats;

/// <summary>The file in Version3 was written against the simulators. Every later release must open it: never regenerate it.</summary>
public class Version3Tests
{
    private static readonly string Text = File.ReadAllText("Formats/Version3/checkpoint.json");

    [Fact]
    public void The_stored_checkpoint_opens_whole_with_the_kinds_of_its_gaps()
    {
        var checkpoint = Checkpoint.FromJson(Text);

        JsonNode.DeepEquals(JsonNode.Parse(checkpoint.ToJson()), JsonNode.Parse(Text)).Should().BeTrue();
        ((int)JsonNode.Parse(Text)["version"]).Should().Be(3);
        checkpoint.Sessions.Select(session => session.Venue).Should().Equal(Venues.Names);
        checkpoint.Sessions.SelectMany(session => session.Open).Select(item => item.Event).OfType<Gap>().Select(gap => gap.Kind)
            .Should().Contain([GapKind.Unread, GapKind.Quantity]);
    }

    [Theory]
    [InlineData("dlt")]
    [InlineData("derivadex")]
    [InlineData("jojo")]
    public void It_has_anchors_and_how_far_each_account_is_complete_and_the_times_of_its_facts(string venue)
    {
        var session = Checkpoint.FromJson(Text).Sessions.Single(session => session.Venue == venue);

        session.Marks.Keys.Select(name => name.Split('/')[0]).Should().Contain(["anchor", "anchorTime", "complete", "completeFrom"]);
        session.Facts.Should().Contain(fact => fact.Time != null && fact.Figures.Details != 0);
    }
}
