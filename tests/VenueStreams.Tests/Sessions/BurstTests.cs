using System.Text;
using Microsoft.Extensions.Logging.Abstractions;
using VenueStreams.Adapters;
using VenueStreams.Delivery;
using VenueStreams.Jojo;
using VenueStreams.SignalPlus;
using VenueStreams.Time;

namespace VenueStreams.Tests.Sessions;

/// <summary>In a burst, some messages are parsed by the thread that receives them. That must change nothing.</summary>
public class BurstTests
{
    private const string Order = """{"orderId":"7","instrument":"BTC-PERPETUAL"}""";

    [Fact]
    public async Task A_burst_with_repeats_and_broken_and_unknown_frames_gives_its_events_in_order()
    {
        const int Count = 20_000;
        string[] frames = [.. Enumerable.Range(1, Count).Select(id => (id % 1000) switch
        {
            1 => Frames.JojoFill(id).Replace("141.5", "1,5"),
            2 => """{"event":"NEWS"}""",
            4 => Frames.JojoFill(id - 1),
            _ => Frames.JojoFill(id),
        })];
        await using var server = await ScriptedServer.SendingAsync(frames);
        await using var client = new VenueClient();
        client.AddJojo(server.Point(new JojoOptions { PrivateKey = Frames.Key }));

        var events = await client.ReadAllAsync().Where(next => next is Fill or Unreadable or VenueMessage)
            .Take(Count - (Count / 1000)).ToListAsync().AsTask().WaitAsync(TimeSpan.FromSeconds(60));

        var expected = Enumerable.Range(1, Count).Where(id => id % 1000 != 4)
            .Select(id => (id % 1000) switch { 1 => "unreadable", 2 => "venueMessage", _ => $"{id}" });
        events.Select(next => next is Fill { Message: JojoTrade trade } ? $"{trade.Id}" : next.TypeName).Should().Equal(expected);
    }

    [Theory]
    [InlineData($$"""{"channel":"order.change.any","data":[{{Order}}]}""", true)]
    [InlineData($$"""{"channel":"order.change.any","data":[{{Order}},{"orderId":[]}]}""", false)]
    [InlineData("""{"channel":"trade-news","data":{"type":"TRADE","data":{"pri""", false)]
    [InlineData("""{"channel":"trade-news","data":{"type":"NEW_KIND"}}""", false)]
    [InlineData("""{"op":"subscribe","id":"1"}""", false)]
    public void Only_a_sound_account_message_is_parsed_beforehand(string frame, bool isParsed)
    {
        var settings = FeedSettings.From(new SignalPlusOptions(), resumed: false, new Dictionary<string, string>());
        var queue = new EventQueue(10, 10, TimeProvider.System);
        var start = new SessionCheckpoint("desk", SignalPlusVenue.Name);
        var feed = new Feed(SignalPlusVenue.Definition, start, settings, Instant.At(DateTimeOffset.UtcNow), queue, new(), NullLogger.Instance);

        (feed.Parser.Parse(Encoding.UTF8.GetBytes(frame)) is not null).Should().Be(isParsed);
    }
}
