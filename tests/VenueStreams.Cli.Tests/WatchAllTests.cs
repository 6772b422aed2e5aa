using System.Text;
using System.Text.RegularExpressions;
using Spectre.Console;
using VenueStreams.Testing;
using VenueStreams.TestSupport;

namespace VenueStreams.Cli.Tests;

public sealed partial class WatchAllTests
{
    [Fact]
    public async Task With_no_venue_it_runs_every_venue_and_named_session_that_has_settings()
    {
        await using var dlt = await DltSimulator.StartAsync();
        await using var desk = await JojoSimulator.StartAsync(new() { Seed = 1 });
        await using var fund = await JojoSimulator.StartAsync(new() { Seed = 2 });
        using var run = ToolRun.Against(dlt);
        run.Configure(desk, "Desk");
        run.Configure(fund, "Fund");
        run.Environment["VenueStreams__SignalPlus__ApiKey"] = "";

        run.Start("watch", "--json");
        await Wait.UntilAsync(() => LiveSessions(run).Count == 3, () => run.Error.Text);
        await run.WaitForAsync(dlt.Deposit().Key);
        await run.WaitForAsync(desk.Fill().Key);
        await run.WaitForAsync(fund.Fill().Key);

        (await run.StopAsync()).Should().Be(0);
        LiveSessions(run).Should().BeEquivalentTo("dlt", "jojo.desk", "jojo.fund");
    }

    [Fact]
    public async Task One_session_that_faults_stops_no_other_and_fails_the_run()
    {
        await using var dlt = await DltSimulator.StartAsync();
        await using var jojo = await JojoSimulator.StartAsync();
        jojo.Faults.HandshakeStatus = 401;
        using var run = ToolRun.Against(dlt);
        run.Configure(jojo, "Desk");

        await run.StartLiveAsync("watch");
        await run.WaitForAsync("\"state\":\"faulted\"");
        await run.WaitForAsync(dlt.Deposit().Key);

        (await run.StopAsync()).Should().Be(1);
        run.Error.Lines[^1].Should().Contain("jojo.desk has faulted");
    }

    [Theory]
    [InlineData("", "", "watch", "No venue has settings")]
    [InlineData("jojo", "", "watch --account 1", "--account needs a VENUE")]
    [InlineData("jojo", "Jojo__Sessions=desk", "watch", "VenueStreams__Jojo__Sessions must be a section")]
    [InlineData("jojo", "Jojo__Sessions__Desk__PrivateKey=zz", "watch",
        "VenueStreams__Jojo__Sessions__Desk__PrivateKey")]
    [InlineData("jojo", "Jojo__Sessions__Desk__CatchUp=true Jojo__PrivateKey=zz", "watch",
        "VenueStreams__Jojo__PrivateKey")]
    [InlineData("jojo", "Jojo__Sessions__Desk__Colour=red", "watch", "VenueStreams__Jojo__Sessions__Desk__Colour")]
    [InlineData("jojo", "", "watch --view --json", "--view cannot be combined with --json")]
    [InlineData("jojo", "", "watch --view --checkpoint saved", "--view cannot be combined with --checkpoint")]
    public async Task Bad_usage_names_its_cause(string configured, string settings, string arguments, string problem)
    {
        await using var venue = configured.Length == 0 ? null : await Venues.StartAsync(configured);
        using var run = venue is null ? new ToolRun() : ToolRun.Against(venue);
        var assignments = settings.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        foreach (var setting in assignments.Select(text => text.Split('=')))
        {
            run.Environment[$"VenueStreams__{setting[0]}"] = setting[1];
        }

        (await run.RunAsync(arguments.Split(' '))).Should().Be(2);

        run.Error.Lines.Should().ContainSingle().Which.Should().Contain(problem);
    }

    [Theory]
    [InlineData(80, 24)]
    [InlineData(200, 60)]
    public async Task The_view_shows_exposure_and_open_gaps_and_fits_the_terminal(int width, int height)
    {
        await using var derivaDex = await DerivaDexSimulator.StartAsync();
        await using var dlt = await DltSimulator.StartAsync();
        using var text = new SharedText();
        using var run = new ToolRun { Screen = CreateScreen(text, width, height) };
        run.Configure(derivaDex);
        run.Configure(dlt);
        run.Environment["VenueStreams__Dlt__Liquidations"] = "true";
        run.Environment["VenueStreams__Dlt__CatchUp"] = "false";

        run.Start("watch", "--view");
        await ShownAsync(@"derivadex +■ live");
        await ShownAsync(@"dlt +■ live");
        derivaDex.Fill(derivaDex.PlaceOrder("ETHP", buy: true, quantity: 2));
        dlt.Faults.Disconnect();
        await ShownAsync(@"Open gaps: [1-9]");
        await dlt.WaitForSubscriberAsync("liquidations");
        dlt.MarginCall();
        await ShownAsync(@"ETH +\+2 +[56],\d{3}\.\d\d USDC");
        await ShownAsync("marginCall dlt");

        (await run.StopAsync()).Should().Be(0);
        var frame = LastFrame().TrimEnd().ReplaceLineEndings("\n").Split('\n');
        frame.Length.Should().BeLessThan(height);
        frame[1..].Select(line => line.Length).Distinct().Should().ContainSingle().Which.Should().BeInRange(80, width);
        LastFrame().Should().ContainAll("Left out: dlt", "ETHP");
        run.Output.Lines.Should().BeEmpty();

        Task ShownAsync(string pattern) =>
            Wait.UntilAsync(() => Regex.IsMatch(LastFrame(), pattern), LastFrame, pattern);

        string LastFrame() => Escapes().Replace(text.From("is watching"), "");
    }

    [Fact]
    public async Task The_view_falls_back_to_lines_in_a_pipe()
    {
        await using var venue = await JojoSimulator.StartAsync();
        using var run = ToolRun.Against(venue);

        run.Start("watch", "--view");
        await run.WaitForAsync("live");

        (await run.StopAsync()).Should().Be(0);
        run.Error.Text.Should().Contain("--view needs a terminal");
    }

    private static HashSet<string> LiveSessions(ToolRun run) =>
        [.. run.Output.Events<Status>().Where(status => status.State == SessionState.Live)
            .Select(status => status.Session)];

    private static IAnsiConsole CreateScreen(TextWriter text, int width, int height)
    {
        var screen = AnsiConsole.Create(new()
        {
            Ansi = AnsiSupport.Yes,
            Interactive = InteractionSupport.Yes,
            Out = new AnsiConsoleOutput(text),
            Enrichment = new() { UseDefaultEnrichers = false },
        });
        screen.Profile.Width = width;
        screen.Profile.Height = height;
        return screen;
    }

    [GeneratedRegex(@"\e\[[0-9;?]*[A-Za-z]")]
    private static partial Regex Escapes();

    /// <summary>A screen that can be read while it is drawn.</summary>
    private sealed class SharedText : TextWriter
    {
        private readonly StringBuilder _text = new();

        public override Encoding Encoding => Encoding.UTF8;

        public override void Write(char value)
        {
            lock (_text)
            {
                _text.Append(value);
            }
        }

        /// <summary>The text from the last <paramref name="heading"/> on.</summary>
        public string From(string heading)
        {
            lock (_text)
            {
                var text = _text.ToString();
                return text[Math.Max(0, text.LastIndexOf(heading, StringComparison.Ordinal))..];
            }
        }
    }
}
