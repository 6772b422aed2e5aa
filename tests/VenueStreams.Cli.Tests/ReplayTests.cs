using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using VenueStreams.Testing;

namespace VenueStreams.Cli.Tests;

public sealed class ReplayTests : IDisposable
{
    // Invented frames in JOJO's format.
    private static readonly string[] Frames =
    [
        """{"event":"TRADE_UPDATE","trade":{"commission":"-0.31","id":71,"isBuyer":true,"isMaker":false,"price":"3100","amount":"0.25","quoteAmount":"775","realizedPNL":"0","status":"SETTLED","marketId":"ethusdc","time":1790000000000}}""",
        """{"event":"NOTICE","text":"Grüße, [friends] {and} \"all\""}""",
    ];

    private readonly Folder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("plain")]
    [InlineData("byte-order mark")]
    [InlineData("UTF-16")]
    [InlineData("UTF-16 big-endian")]
    [InlineData("CRLF")]
    [InlineData("blank lines")]
    [InlineData("pretty-printed")]
    [InlineData("array")]
    [InlineData("standard input")]
    public async Task Frames_read_the_same_however_they_were_saved(string form)
    {
        var indented = new JsonSerializerOptions { WriteIndented = true };
        var text = form switch
        {
            "CRLF" => string.Join("\r\n", Frames) + "\r\n",
            "blank lines" => $"\n\n{string.Join("\n \t\n", Frames)}\n\n",
            "pretty-printed" => string.Join('\n', Frames.Select(frame => JsonNode.Parse(frame).ToJsonString(indented))),
            "array" => JsonNode.Parse($"[{string.Join(',', Frames)}]").ToJsonString(indented),
            _ => string.Join('\n', Frames),
        };
        var encoding = form switch
        {
            "byte-order mark" => Encoding.UTF8,
            "UTF-16" => Encoding.Unicode,
            "UTF-16 big-endian" => Encoding.BigEndianUnicode,
            _ => new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
        };
        await File.WriteAllTextAsync(_folder["frames"], text, encoding);
        using var run = new ToolRun { Input = encoding.GetBytes(text) };

        (await run.RunAsync("replay", form == "standard input" ? "-" : _folder["frames"], "--venue", "Jojo", "--json")).Should().Be(0, run.Output.Text);

        run.Output.Lines.Should().HaveCount(2);
        run.Output.Events<Fill>().Single().Should().BeEquivalentTo(new { Symbol = "ethusdc", Side = Side.Buy, Price = 3100m, Quantity = 0.25m, Fee = 0.31m });
        run.Output.Events<VenueMessage>().Single().Name.Should().Be("NOTICE");
    }

    [Fact]
    public async Task An_unreadable_frame_gives_exit_code_1_and_the_others_still_count()
    {
        using var run = new ToolRun { Input = Encoding.UTF8.GetBytes($"{{\"event\":\u001b[2J\n{Frames[0]}\n") };

        (await run.RunAsync("replay", "-", "--venue", "jojo")).Should().Be(1);

        run.Output.Text.Should().Contain("unreadable").And.Contain("buy 0.25 ethusdc @ 3100 fee 0.31 USDC taker").And.NotContain("\u001b");
        run.Error.Lines.Should().Equal("venuestreams: Unreadable frames or rows: 1.");
    }

    [Fact]
    public async Task An_empty_file_does_not_pass_in_silence()
    {
        using var run = new ToolRun();

        (await run.RunAsync("replay", "-", "--venue", "dlt")).Should().Be(0);

        run.Error.Lines.Should().Equal("venuestreams: The file gave no events.");
    }

    [Fact]
    public async Task Raw_frames_without_a_venue_are_refused_with_the_remedy()
    {
        using var run = new ToolRun { Input = Encoding.UTF8.GetBytes(Frames[0]) };

        (await run.RunAsync("replay", "-")).Should().Be(1);

        run.Error.Lines.Should().ContainSingle().Which.Should().Contain("name the venue");
    }

    [Fact]
    public async Task A_cut_off_recording_replays_and_says_so()
    {
        var fills = await RecordAsync();
        var whole = await File.ReadAllBytesAsync(_folder["recording"]);
        using var run = new ToolRun { Input = whole[..^10] };

        (await run.RunAsync("replay", "-", "--json")).Should().Be(0);

        run.Output.Events<Fill>().Select(fill => fill.Key).Should().Equal(fills.Select(fill => fill.Key));
        run.Error.Lines.Should().ContainSingle().Which.Should().Contain("cut off");
    }

    [Fact]
    public async Task An_account_filters_a_recordings_events_and_state_in_any_spelling()
    {
        var fills = await RecordAsync();
        using var run = new ToolRun();
        var plainAddress = "0x" + fills[1].Account[4..].ToUpperInvariant();

        (await run.RunAsync("replay", _folder["recording"], "--json", "--state", "--account", plainAddress, "--account", "0xfeed")).Should().Be(0);

        run.Output.Events<Fill>().Select(fill => fill.Key).Should().Equal(fills[1].Key);
        run.Output.Lines[^1].Should().Contain(fills[1].Account).And.NotContain(fills[0].Account);
        run.Error.Lines.Should().Equal("venuestreams: The file has no event of the account 0xfeed.");
    }

    /// <summary>Records one fill of each of two traders.</summary>
    private async Task<LedgerFill[]> RecordAsync()
    {
        await using var venue = await DerivaDexSimulator.StartAsync(new() { AccountCount = 2 });
        using var run = ToolRun.Against(venue);
        await run.StartLiveAsync("watch", "derivadex", "--record", _folder["recording"]);
        LedgerFill[] fills = [.. venue.Accounts.Select(account => venue.Fill(venue.PlaceOrder(account: account)))];
        await run.WaitForAsync(fills[^1].Key);
        await run.StopAsync();
        return fills;
    }
}
