using System.Text;
using System.Text.Json;
using System.Text.Unicode;
using VenueStreams.Adapters;
using VenueStreams.Delivery;
using VenueStreams.Diagnostics;
using VenueStreams.Time;
using VenueStreams.Transport;

namespace VenueStreams.Recording;

/// <summary>Turns one session's inputs and events into entries without secrets.</summary>
internal sealed class SessionRecorder(string session, Redactor redactor, Action<RecordedEntry> write) : IFeedRecorder
{
    public void OnFrame(ReadOnlySpan<byte> frame, in Arrival arrival) =>
        write(WithBody(Entry(EntryKind.Frame, arrival), frame));

    public void OnOversized(string excerpt, in Instant now) =>
        write(Entry(EntryKind.Oversized, now) with { Text = redactor.Redact(excerpt) });

    public void OnConnected(in Instant now) => write(WithClock(Entry(EntryKind.Connected, now), now));

    public void OnSubscribed(in Instant now) => write(Entry(EntryKind.Subscribed, now));

    public void OnDisconnected(in Instant now) => write(Entry(EntryKind.Disconnected, now));

    public void OnReleased(in Instant now) => write(Entry(EntryKind.Release, now));

    public void OnMarketDataRemoved(string symbol, BookDepth? depth, decimal? aggregation, in Instant now) =>
        write(Entry(EntryKind.Forget, now) with { Text = symbol, Depth = depth, Aggregation = aggregation });

    public void OnAccountAdded(string account, in Instant now) =>
        write(Entry(EntryKind.AccountAdded, now) with { Text = account });

    public void OnAccountRemoved(string account, in Instant now) =>
        write(Entry(EntryKind.AccountRemoved, now) with { Text = account });

    public void OnRemoved(in Instant now) => write(Entry(EntryKind.SessionRemoved, now));

    public void OnReadBegan(string task, in Arrival arrival) =>
        write(WithClock(Entry(EntryKind.CatchUp, arrival), arrival.At) with { Task = task });

    public void OnReply(string task, RestCall call, RestReply reply, in Instant now)
    {
        var isRefused = call.TakesAsRefusal(reply);
        var kind = reply.IsSuccess || isRefused ? EntryKind.Reply : EntryKind.Failure;
        var entry = WithClock(Entry(kind, now), now) with { Task = task, Request = call.PathAndQuery, Refused = isRefused };
        write(kind == EntryKind.Reply ? WithBody(entry, reply.Body) : entry with { Text = redactor.Redact(reply.Failure!) });
    }

    public void OnEvent(VenueEvent venueEvent) => write(new(EntryKind.Event, venueEvent.ReceivedAt)
    {
        Session = session,
        Event = JsonElement.Parse(redactor.Redact(EventJson.Serialize(venueEvent))),
    });

    public void OnProgress(AccountProgress progress, in Instant now) => write(Entry(EntryKind.CatchUp, now) with { Progress = progress });

    private static RecordedEntry WithClock(RecordedEntry entry, in Instant now) => entry with { ClockOffset = now.VenueOffset };

    private RecordedEntry Entry(EntryKind kind, in Instant now) => new(kind, now.LocalTime) { Session = session };

    private RecordedEntry Entry(EntryKind kind, in Arrival arrival)
    {
        var behind = arrival.At.Moment - arrival.DrainedAt;
        return Entry(kind, arrival.At) with { DrainedAt = behind > TimeSpan.Zero ? arrival.At.LocalTime - behind : null };
    }

    // Latin-1 maps each byte to one character and back, so the other bytes stay as they are.
    private RecordedEntry WithBody(RecordedEntry entry, ReadOnlySpan<byte> body) => Utf8.IsValid(body)
        ? entry with { Text = redactor.Redact(Encoding.UTF8.GetString(body)) }
        : entry with { Bytes = Encoding.Latin1.GetBytes(redactor.Redact(Encoding.Latin1.GetString(body))) };
}
