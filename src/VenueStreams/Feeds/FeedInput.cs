using System.Text.Json;
using System.Text.Json.Serialization;

namespace VenueStreams.Adapters;

/// <summary>Everything that can happen to a feed. The names are part of the recording format.</summary>
internal enum InputKind
{
    Session,
    Status,
    Connected,
    Subscribed,
    Disconnected,
    Frame,
    Oversized,
    Release,
    CatchUp,
    Reply,
    Failure,
    CaughtUp,
    Forget,
    End,
}

/// <summary>One thing that happened to a feed, and one line of a recording. The same inputs always give the same events.</summary>
internal sealed record FeedInput(InputKind Kind, DateTimeOffset At)
{
    public string? Session { get; init; }

    public SessionState? State { get; init; }

    public string? Request { get; init; }

    /// <summary>A frame, a reply's body, a reason or a symbol.</summary>
    public string? Text { get; init; }

    /// <summary>A frame or a reply's body. A recording has it only when it is not UTF-8.</summary>
    public byte[]? Bytes { get; init; }

    public TimeSpan? ClockOffset { get; init; }

    /// <summary>When the socket was last seen with nothing waiting in it, if that was before <see cref="At"/>.</summary>
    public DateTimeOffset? DrainedAt { get; init; }

    /// <summary>For a catch-up: it covers every account, not only the suspected ones.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Everything { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Refused { get; init; }

    public BookDepth? Depth { get; init; }

    public decimal? Aggregation { get; init; }

    public FeedSettings? Settings { get; init; }

    /// <summary>For a session: the checkpoint that it began from.</summary>
    public JsonElement? Start { get; init; }
}

/// <summary>The options that shape a feed's events. They hold no secret.</summary>
internal sealed record FeedSettings(
    bool CatchUp, bool Resumed, TimeSpan HistoryOverlap, TimeSpan RestLag, int RememberedFacts, int ClosedItemsKept, int MaximumPages,
    IReadOnlyDictionary<string, string> Venue)
{
    public static FeedSettings From(VenueOptions options, bool resumed, IReadOnlyDictionary<string, string> venue) => new(
        options.CatchUp, resumed, options.HistoryOverlap, options.RestLag, options.RememberedFacts, options.ClosedItemsKept, options.MaximumPages, venue);
}
