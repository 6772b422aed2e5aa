using System.Net;
using System.Text;
using Microsoft.Extensions.Logging.Abstractions;
using VenueStreams.Adapters;
using VenueStreams.Delivery;
using VenueStreams.Time;
using VenueStreams.Transport;

namespace VenueStreams.Recording;

/// <summary>Drives one session's feed from the entries of a recording. The versions differ in what they do with REST.</summary>
internal abstract class SessionReplay
{
    private readonly EventReader _reader;
    private TimeSpan _clockOffset;

    protected SessionReplay(VenueDefinition venue, SessionCheckpoint start, FeedSettings settings, DateTimeOffset began)
    {
        var queue = new EventQueue(int.MaxValue, int.MaxValue, TimeProvider.System);
        _reader = new(queue);
        Feed = new(venue, start, settings, Instant.At(began), queue, new(), NullLogger.Instance);
        Now = Instant.At(began);
    }

    /// <summary>The state that the replayed events add up to.</summary>
    public abstract StateStore Store { get; }

    protected Feed Feed { get; }

    protected Instant Now { get; private set; }

    /// <summary>Returns the events that an entry gives.</summary>
    public List<VenueEvent> Apply(RecordedEntry entry)
    {
        lock (Feed.Gate)
        {
            _clockOffset = entry.ClockOffset ?? _clockOffset;
            Now = Instant.At(entry.At, _clockOffset);
            Drive(entry);
            Feed.Flush();
        }

        var emitted = new List<VenueEvent>();
        while (_reader.TryRead(default) is { } next)
        {
            emitted.Add(next);
        }

        lock (Feed.Gate)
        {
            return Select(entry, emitted);
        }
    }

    /// <summary>Returns the last events of a recording that has no end.</summary>
    public List<VenueEvent> CutOff(DateTimeOffset at)
    {
        var events = Apply(new(EntryKind.Disconnected, at));
        var gap = new Gap
        {
            Venue = Store.Venue,
            ReceivedAt = at,
            Key = FormattableString.Invariant($"{Store.Venue}:gap:{Feed.Name}:cut-off:{at.UtcTicks}"),
            Kind = GapKind.Unread,
            Scope = GapScope.Account,
            Reason = "The recording is cut off here.",
            From = Now.Venue.Value,
        };
        lock (Feed.Gate)
        {
            Store.Follow(gap);
        }

        return [.. events, gap];
    }

    protected static RestReply ToReply(RecordedEntry entry) => entry switch
    {
        { Kind: EntryKind.Failure } => new(null, [], entry.Text ?? ""),
        { Refused: true } => Refusal,
        _ => new(HttpStatusCode.OK, BodyOf(entry)),
    };

    private static RestReply Refusal { get; } = new(HttpStatusCode.NotFound, [], "the venue refused the request");

    protected static string PathOf(RecordedEntry entry) => entry.Request?.Split('?')[0] ?? "";

    /// <summary>Acts on an entry about the catch-up, or on one that only this version has.</summary>
    protected abstract void DriveCatchUp(RecordedEntry entry);

    /// <summary>The events to give for an entry, from those that the feed has emitted for it.</summary>
    protected abstract List<VenueEvent> Select(RecordedEntry entry, List<VenueEvent> emitted);

    protected static Moment DrainedAt(RecordedEntry entry) => Moment.Of(entry.DrainedAt ?? entry.At);

    private static byte[] BodyOf(RecordedEntry entry) => entry.Bytes ?? Encoding.UTF8.GetBytes(entry.Text ?? "");

    private void Drive(RecordedEntry entry)
    {
        switch (entry.Kind)
        {
            case EntryKind.Frame:
                Feed.ReadFrame(BodyOf(entry), new(Now, Origin.Live, DrainedAt(entry)));
                break;
            case EntryKind.Oversized:
                Feed.OnOversized(entry.Text ?? "", Now);
                break;
            case EntryKind.Connected:
                Feed.OnConnected(Now);
                break;
            case EntryKind.Subscribed:
                Feed.OnSubscribed(Now);
                break;
            case EntryKind.Disconnected:
                Feed.OnDisconnected(Now, wasStopped: false);
                DriveCatchUp(entry);
                break;
            case EntryKind.Release:
                Feed.Release(Now);
                break;
            case EntryKind.AccountAdded:
                Feed.AddAccount(entry.Text ?? "", startAfterMove: [], Now);
                break;
            case EntryKind.AccountRemoved:
                Feed.BeginDeparture(entry.Text ?? "", removal: 0, Now, () => { });
                Feed.EndDepartures(isSessionEnding: true);
                Store.Remove(entry.Text ?? "");
                break;
            case EntryKind.Forget:
                Feed.RemoveMarketData(entry.Text ?? "", entry.Depth, entry.Aggregation, Now);
                break;
            default:
                Feed.Begin(Now, Origin.Recovered, DrainedAt(entry));
                DriveCatchUp(entry);
                Feed.Reconcile(Now);
                break;
        }
    }
}
