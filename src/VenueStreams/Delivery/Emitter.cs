using Microsoft.Extensions.Logging;
using VenueStreams.Diagnostics;

namespace VenueStreams.Delivery;

/// <summary>The one way out of a session: stamps an event, applies it to the state, and only then queues it.</summary>
internal sealed class Emitter(string session, StateStore store, Outlet outlet, ILogger logger)
{
    private long _messages;
    private double? _lagSeconds;

    public StateStore Store => store;

    public Outlet Outlet => outlet;

    /// <summary>When the frame or reply in hand was received, by the local clock.</summary>
    public DateTimeOffset Now { get; set; }

    public Origin Origin { get; set; }

    /// <summary>The venue's clock minus ours.</summary>
    public TimeSpan ClockOffset { get; set; }

    /// <summary>The latest time that a live event carried.</summary>
    public DateTimeOffset LatestVenueTime { get; private set; }

    public void CountMessage() => _messages++;

    public void Emit(AccountEvent accountEvent)
    {
        Stamp(accountEvent, Origin);
        if (Origin == Origin.Live && accountEvent.Time is { } time)
        {
            LatestVenueTime = time > LatestVenueTime ? time : LatestVenueTime;
            _lagSeconds = (Now - time + ClockOffset).TotalSeconds;
        }

        switch (accountEvent)
        {
            case Fill fill:
                store.Apply(fill);
                if (Origin == Origin.Recovered)
                {
                    Telemetry.RecoveredFills.Add(1, Telemetry.Venue(store.Venue));
                }

                break;
            case StateEvent state when !store.Apply(state):
                return;
            case Gap gap:
                Telemetry.Gaps.Add(1, Telemetry.Venue(store.Venue));
                logger.Gap(session, new Redactor().Line(gap.Reason));
                break;
        }

        outlet.Add(accountEvent);
    }

    public SnapshotResult EmitSnapshot(StateEvent state, DateTimeOffset settledBefore, bool missedChange)
    {
        Stamp(state, Origin.Snapshot);
        var result = store.Apply(state, settledBefore, missedChange);
        if (result == SnapshotResult.Applied)
        {
            outlet.Add(state);
        }

        return result;
    }

    public void Emit(Book update)
    {
        update.Stamp(store.Venue, Now.UtcDateTime);
        var book = store.Market.Apply(update);
        update.Stamp(book.IsCurrent);
        outlet.Add(update, book);
    }

    public void Emit(MarkPrice price)
    {
        price.Stamp(store.Venue, Now.UtcDateTime);
        if (store.Market.Apply(price) is { } item)
        {
            outlet.Add(price, item);
        }
    }

    public void EmitUnreadable(string reason, string excerpt)
    {
        Telemetry.Unreadable.Add(1, Telemetry.Venue(store.Venue));
        logger.Unreadable(session, reason);
        outlet.Add(new Unreadable { Venue = store.Venue, ReceivedAt = Now, Reason = reason, Excerpt = excerpt });
    }

    public void EmitStatus(SessionState state, string? reason)
    {
        var level = state switch
        {
            SessionState.Faulted => LogLevel.Error,
            SessionState.Reconnecting or SessionState.Degraded => LogLevel.Warning,
            _ => LogLevel.Information,
        };
        logger.StateChanged(level, session, state, reason ?? "");
        outlet.Add(store.Status = new Status { Venue = store.Venue, ReceivedAt = Now, Session = session, State = state, Reason = reason });
    }

    public void Flush()
    {
        if (_messages > 0)
        {
            Telemetry.Messages.Add(_messages, Telemetry.Venue(store.Venue));
        }

        if (_lagSeconds is { } lag)
        {
            Telemetry.Lag.Record(Math.Max(0, lag), Telemetry.Venue(store.Venue));
        }

        (_messages, _lagSeconds) = (0, null);
        outlet.Flush();
    }

    private void Stamp(AccountEvent accountEvent, Origin origin)
    {
        accountEvent.Stamp(store.Venue, Now.UtcDateTime);
        accountEvent.Stamp(origin);
    }
}
