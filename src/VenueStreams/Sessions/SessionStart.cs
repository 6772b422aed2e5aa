using Microsoft.Extensions.Logging;
using VenueStreams.Adapters;
using VenueStreams.Delivery;
using VenueStreams.Time;

namespace VenueStreams.Sessions;

/// <summary>How a session begins: its checkpoint, its settings and the feed made from them. Nothing has been emitted yet.</summary>
internal sealed record SessionStart(Feed Feed, SessionCheckpoint Checkpoint, FeedSettings Settings, Instant At)
{
    /// <summary><paramref name="parts"/> are all that the client's checkpoint has, with those that are not running dropped.</summary>
    public static SessionStart Prepare(
        string name, VenueAdapter adapter, IReadOnlyList<SessionCheckpoint> parts, EventQueue queue, ILogger logger)
    {
        var now = adapter.Clock.Now;
        var resumed = parts.FirstOrDefault(part => part.Name == name && part.Venue == adapter.Venue.Name);
        var startFrom = adapter.Options.StartFrom;
        VenueConfigurationException.ThrowUnless(
            resumed is not null || !(startFrom > now.LocalTime),
            adapter.Venue.Name,
            nameof(VenueOptions.StartFrom),
            "must not lie in the future");
        var own = resumed ?? new(name, adapter.Venue.Name);
        var joining = parts.Count == 0 ? [] : adapter.Accounts.Except(own.IsDropped ? [] : own.Accounts);
        var start = own.Watching(adapter.Accounts, adapter.HasAccountEvents, now.LocalTime, startFrom)
            .With(joining.SelectMany(new AccountMoves(own, parts, now.LocalTime).StartOf));
        var settings = FeedSettings.From(adapter.Options, resumed is not null, adapter.ReaderSettings);
        var feed = new Feed(adapter.Venue, start, settings, now, queue, adapter.Redactor, logger)
        {
            HasAccountEvents = adapter.HasAccountEvents,
        };
        return new(feed, start, settings, now);
    }
}
