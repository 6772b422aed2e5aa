using System.Text;
using System.Text.Json.Nodes;

namespace VenueStreams.Tests.Recording;

public class FrameFileTests
{
    private static readonly string[] Clean = [Frames.JojoFill(1), """{"event":"INCOME_UPDATE","incomes":[{"id":2,"amount":"-3","type":"é } \" ]"},{"id":3,"amount":"4"}]}"""];

    [Theory]
    [InlineData("utf-8", true, "lines")]
    [InlineData("utf-16", true, "windows")]
    [InlineData("utf-16", false, "lines")]
    [InlineData("utf-16BE", true, "array")]
    [InlineData("utf-32", true, "pretty")]
    [InlineData("utf-8", false, "pretty array")]
    [InlineData("utf-8", false, "pretty without indentation")]
    [InlineData("utf-8", false, "one line")]
    [InlineData("utf-8", false, "with pings")]
    public async Task A_file_as_people_save_it_gives_the_same_events(string encodingName, bool mark, string layout)
    {
        var pretty = Clean.Select(frame => JsonNode.Parse(frame).ToString());
        var text = layout switch
        {
            "windows" => "\r\n" + string.Join(" \r\n\r\n", Clean) + "\r\n",
            "array" => $"[{string.Join(',', Clean)}]",
            "pretty" => string.Join('\n', pretty),
            "pretty array" => JsonNode.Parse($"[{string.Join(',', Clean)}]").ToString().ReplaceLineEndings("\r\n"),
            "pretty without indentation" => string.Join('\n', pretty.SelectMany(frame => frame.Split('\n')).Select(line => line.Trim())),
            "one line" => string.Concat(Clean),
            "with pings" => string.Join("\nping\n", Clean),
            _ => string.Join('\n', Clean),
        };
        var encoding = Encoding.GetEncoding(encodingName);

        var events = await Frames.ReplayAsync(" JoJo", [.. mark ? encoding.GetPreamble() : [], .. encoding.GetBytes(text)]);

        events.Select(Frames.Timeless).Should().HaveCount(3).And.Equal((await Frames.ReplayAsync(JojoVenue.Name, Clean)).Select(Frames.Timeless));
    }

    [Fact]
    public async Task A_line_cut_at_any_place_spoils_no_other()
    {
        for (var length = 1; length < Clean[1].Length; length++)
        {
            var events = await Frames.ReplayAsync(JojoVenue.Name, Frames.JojoFill(1), Clean[1][..length], Frames.JojoFill(2));

            events.Select(next => next.TypeName).Should().Equal(["fill", "unreadable", "fill"], $"the cut is at {length}");
        }
    }

    [Fact]
    public async Task An_array_that_is_cut_between_two_frames_is_not_taken_for_whole() =>
        (await Frames.ReplayAsync(JojoVenue.Name, $"[{Clean[0]},")).Select(next => next.TypeName).Should().Equal("fill", "unreadable");
}
