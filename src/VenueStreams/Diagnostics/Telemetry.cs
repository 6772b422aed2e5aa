using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace VenueStreams.Diagnostics;

/// <summary>The library's instruments. Tags are only the venue and the event type, never an account or a symbol.</summary>
internal static class Telemetry
{
    public const string Name = "VenueStreams";

    public static readonly ActivitySource Activities = new(Name);

    public static readonly Meter Meter = new(Name);

    public static readonly Counter<long> Messages = Meter.CreateCounter<long>("venuestreams.messages", "{message}", "Socket messages received.");

    public static readonly Counter<long> Events = Meter.CreateCounter<long>("venuestreams.events", "{event}", "Events queued for the reader.");

    public static readonly Counter<long> Reconnects = Meter.CreateCounter<long>("venuestreams.reconnects", "{attempt}", "Connection attempts after the first.");

    public static readonly Counter<long> Gaps = Meter.CreateCounter<long>("venuestreams.gaps", "{gap}", "Times that something may be missing.");

    public static readonly Counter<long> Duplicates = Meter.CreateCounter<long>("venuestreams.duplicates", "{event}", "Repeated fills and movements dropped.");

    public static readonly Counter<long> RecoveredFills = Meter.CreateCounter<long>("venuestreams.recovered_fills", "{fill}", "Fills that only REST delivered.");

    public static readonly Counter<long> Unreadable = Meter.CreateCounter<long>("venuestreams.unreadable", "{frame}", "Frames or rows not understood.");

    public static readonly Counter<long> Collapsed = Meter.CreateCounter<long>("venuestreams.collapsed", "{event}", "Market updates collapsed for a slow reader.");

    public static readonly Histogram<double> Lag = Meter.CreateHistogram(
        "venuestreams.lag", "s", "Time from the venue's timestamp to receipt, for the last live event of each batch.", tags: null,
        new InstrumentAdvice<double> { HistogramBucketBoundaries = [0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1, 5, 30] });

    public static KeyValuePair<string, object?> Venue(string venue) => new("venue", venue);

    public static Activity? StartSpan(string name, string venue) => Activities.StartActivity(name, ActivityKind.Client, null, [Venue(venue)]);
}
