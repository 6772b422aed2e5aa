using System.Text.Json;
using System.Text.Json.Serialization;
using VenueStreams.Adapters;

namespace VenueStreams.Recording;

/// <summary>The names are part of the recording format.</summary>
internal enum EntryKind
{
    Session,
    Connected,
    Subscribed,
    Disconnected,
    Frame,
    Oversized,
    Release,
    CatchUp,
    Reply,
    Failure,
    Forget,
    End,

    /// <summary>Version 1 only.</summary>
    Status,

    /// <summary>Version 1 only.</summary>
    CaughtUp,

    // These are since version 2.
    Event,
    AccountAdded,
    AccountRemoved,
    SessionRemoved,
}

/// <summary>One line of a recording, as it is stored. Which members it has depends on its kind.</summary>
internal sealed record RecordedEntry(EntryKind Kind, DateTimeOffset At)
{
    public string? Session { get; init; }

    public SessionState? State { get; init; }

    /// <summary>Since version 2: the catch-up task that a read or a reply belongs to.</summary>
    public string? Task { get; init; }

    public string? Request { get; init; }

    /// <summary>A frame, a reply's body, a reason, a symbol or an account.</summary>
    public string? Text { get; init; }

    /// <summary>In place of the text, when a frame or a body is not UTF-8.</summary>
    public byte[]? Bytes { get; init; }

    public TimeSpan? ClockOffset { get; init; }

    /// <summary>When the socket was last seen with nothing waiting in it, if that was before <see cref="At"/>.</summary>
    public DateTimeOffset? DrainedAt { get; init; }

    /// <summary>Version 1 only: a catch-up covers every account, not only the suspected ones.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Everything { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Refused { get; init; }

    public BookDepth? Depth { get; init; }

    public decimal? Aggregation { get; init; }

    public FeedSettings? Settings { get; init; }

    /// <summary>For a session: the checkpoint that it began from.</summary>
    public JsonElement? Start { get; init; }

    /// <summary>Since version 2: an event as it was emitted, in its JSON form.</summary>
    public JsonElement? Event { get; init; }

    /// <summary>How far an account is complete. It comes on a catch-up that names no task, which release 1.1 passes over.</summary>
    public AccountProgress? Progress { get; init; }
}
