using System.Text.Json.Serialization;
using VenueStreams.Time;

namespace VenueStreams.Adapters;

/// <summary>The options that shape a feed's events. They hold no secret, and those that a replay needs are recorded.</summary>
internal sealed record FeedSettings(
    bool CatchUp,
    bool Resumed,
    TimeSpan HistoryOverlap,
    TimeSpan RestLag,
    int RememberedFacts,
    int ClosedItemsKept,
    int MaximumPages,
    IReadOnlyDictionary<string, string> Venue)
{
    [JsonIgnore]
    public TimeSpan CatchUpInterval { get; set; }

    [JsonIgnore]
    public TimeSpan GapAfter { get; set; }

    [JsonIgnore]
    public DateTimeOffset? StartFrom { get; set; }

    [JsonIgnore]
    public int RestRetries { get; set; }

    [JsonIgnore]
    internal GrowingDelay Retry { get; set; }

    /// <summary>A recording of version 1 has the replies to other questions than are asked now, so none is held against another.</summary>
    [JsonIgnore]
    public bool TrustsReplies { get; set; }

    /// <summary>How far what is proven stays behind the present.</summary>
    internal TimeSpan Trail => HistoryOverlap > RestLag ? HistoryOverlap : RestLag;

    /// <summary>A little more than REST's lag, so that what prompted a recheck has settled by then.</summary>
    internal TimeSpan RecheckAfter => 1.25 * RestLag;

    public static FeedSettings From(VenueOptions options, bool resumed, IReadOnlyDictionary<string, string> venue) => new(
        options.CatchUp,
        resumed,
        options.HistoryOverlap,
        options.RestLag,
        options.RememberedFacts,
        options.ClosedItemsKept,
        options.MaximumPages,
        venue)
    {
        CatchUpInterval = options.CatchUpInterval,
        GapAfter = options.GapAfter,
        StartFrom = options.StartFrom,
        RestRetries = options.RestRetries,
        Retry = new(options.RetryDelay, options.MaximumRetryDelay),
    };
}
