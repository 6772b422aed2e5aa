using System.Globalization;
using System.Text.RegularExpressions;
using Spectre.Console;

namespace VenueStreams.Cli.Tests;

public sealed partial class DemoTests
{
    [Fact]
    public async Task With_json_the_output_holds_only_events_and_the_counts_agree_with_them()
    {
        using var run = new ToolRun();

        (await run.RunAsync("demo", "--seconds", "2", "--json")).Should().Be(0, run.Error.Text);

        var events = run.Output.Events<VenueEvent>();
        events.Should().HaveCount(run.Output.Lines.Count);
        events.OfType<Status>().Where(status => status.State == SessionState.Reconnecting).Select(status => status.Venue).Distinct().Should().HaveCount(4);
        var row = run.Error.Lines.Single(line => line.StartsWith("jojo", StringComparison.Ordinal)).Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var facts = events.Where(next => next is (Fill or Movement) and { Venue: "jojo" }).Cast<AccountEvent>().ToList();
        row[1..].Select(cell => int.Parse(cell, CultureInfo.InvariantCulture)).Should().Equal(facts.Count, facts.Count, facts.Count(fact => fact.Origin == Origin.Recovered), 0, 0, 0);
        events.OfType<AccountEvent>().Should().Contain(next => (next is Fill || next is Movement) && next.Origin == Origin.Recovered);
    }

    [Fact]
    public async Task When_piped_it_prints_plain_lines_and_a_stop_still_gives_the_counts()
    {
        using var run = new ToolRun();
        run.Start("demo", "--seconds", "3600");
        await run.WaitForAsync("reconnecting");

        (await run.StopAsync()).Should().Be(0, run.Output.Text);

        run.Output.Text.Should().Contain("covered by a gap").And.NotContain("\u001b");
        run.Output.Lines[^1].Should().StartWith("Each arrived once");
    }

    [Theory]
    [InlineData(80, 24)]
    [InlineData(200, 60)]
    public async Task The_live_view_fits_the_terminal(int width, int height)
    {
        using var text = new StringWriter();
        using var run = new ToolRun { Screen = CreateScreen(text, width, height) };

        (await run.RunAsync("demo", "--seconds", "0.5")).Should().Be(0, run.Output.Text);

        var shown = Escapes().Replace(text.ToString(), "");
        var frame = shown[shown.LastIndexOf(" VenueStreams on", StringComparison.Ordinal)..].TrimEnd().ReplaceLineEndings("\n").Split('\n');
        frame.Length.Should().BeLessThan(height);
        frame[1..].Select(line => line.Length).Distinct().Should().ContainSingle().Which.Should().BeInRange(80, width);
        string.Concat(frame).Should().ContainAll("Connections", "Fills", "Balances", "Positions", "portfolios", "ETHP book", "USDC");
    }

    [Fact]
    public void The_live_view_shows_escape_sequences_and_markup_as_text()
    {
        using var text = new StringWriter();

        CreateScreen(text, 80, 24).Write(new Pane("Fills", 60, 3).Draw([[new("[red]\u001b[2J[/]\n", 0)]]));

        text.ToString().Should().Contain(@"[red]\u001b[2J[/]\u000a");
    }

    private static IAnsiConsole CreateScreen(TextWriter text, int width, int height)
    {
        var screen = AnsiConsole.Create(new() { Ansi = AnsiSupport.Yes, Interactive = InteractionSupport.Yes, Out = new AnsiConsoleOutput(text), Enrichment = new() { UseDefaultEnrichers = false } });
        (screen.Profile.Width, screen.Profile.Height) = (width, height);
        return screen;
    }

    [GeneratedRegex(@"\e\[[0-9;?]*[A-Za-z]")]
    private static partial Regex Escapes();
}
