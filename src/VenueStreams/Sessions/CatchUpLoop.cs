using System.Diagnostics;
using VenueStreams.Adapters;
using VenueStreams.Diagnostics;
using VenueStreams.Transport;

namespace VenueStreams.Sessions;

/// <summary>
/// Decides when one connection catches up, and makes the feed's REST calls: after subscribing, on a suspected loss, on a timer,
/// and again after a failure. All but <see cref="RunAsync"/> are used under the session's lock.
/// </summary>
internal sealed class CatchUpLoop(SessionParts parts, Func<DateTimeOffset> drainedAt, Action changed)
{
    private readonly Alarm _alarm = new(parts.Time);
    private readonly Spacing _suspicions = new(parts.Options);
    private TimeSpan _fullDue = Alarm.Never;
    private TimeSpan _suspectDue = Alarm.Never;
    private TimeSpan _recheckDue = Alarm.Never;
    private string _suspicion = "";
    private long _wanted;
    private long _done;
    private bool _isRechecking;

    /// <summary>True when a catch-up that began after the last subscription has succeeded.</summary>
    public bool IsCaughtUp => _done == _wanted && _wanted > 0;

    public bool HasEndedOnce { get; private set; }

    /// <summary>Why the last catch-up failed, until one succeeds.</summary>
    public string? Failure { get; private set; }

    public void OnSubscribed()
    {
        (_fullDue, _wanted) = (TimeSpan.Zero, _wanted + 1);
        _alarm.Wake();
    }

    public void OnLossSuspected(string reason)
    {
        if (_suspectDue == Alarm.Never)
        {
            (_suspectDue, _suspicion) = (_suspicions.Next(_alarm.Now), reason);
            _alarm.Wake();
        }
    }

    public void OnRecheckWanted(bool concernsLoss)
    {
        // On a busy account a snapshot never quite agrees with the stream, so a recheck may not ask for another over that.
        if ((concernsLoss || !_isRechecking) && _recheckDue == Alarm.Never)
        {
            _recheckDue = _alarm.Now + (1.25 * parts.Options.RestLag);
            _alarm.Wake();
        }
    }

    public async Task RunAsync(CancellationToken cancellationToken)
    {
        var retries = Backoff.Create<bool>(parts.Options, parts.Time, int.MaxValue, succeeded => !succeeded);
        while (true)
        {
            TimeSpan due;
            lock (parts.Feed.Gate)
            {
                due = _wanted == 0 ? Alarm.Never : Alarm.Earlier(_fullDue, Alarm.Earlier(_suspectDue, _recheckDue));
            }

            if (due > _alarm.Now)
            {
                await _alarm.SleepUntilAsync(due, cancellationToken).ConfigureAwait(false);
                continue;
            }

            await retries.ExecuteAsync(CatchUpAsync, cancellationToken).ConfigureAwait(false);
        }
    }

    private async ValueTask<bool> CatchUpAsync(CancellationToken cancellationToken)
    {
        using var span = Telemetry.StartSpan("venuestreams.catch_up", parts.Adapter.Venue.Name);
        var (everything, wanted) = Begin();
        while (NextCall() is { } call)
        {
            await parts.Queue.WaitForRoomAsync(cancellationToken).ConfigureAwait(false);
            var reply = await parts.Adapter.Rest.SendAsync(call, cancellationToken).ConfigureAwait(false);
            var refused = call.MayBeRefused && reply.IsRefusal;
            parts.Apply(reply.IsSuccess || refused
                ? parts.Input(InputKind.Reply) with { Request = call.PathAndQuery, Bytes = reply.Body, Refused = refused, ClockOffset = parts.Adapter.Clock.Offset }
                : parts.Input(InputKind.Failure) with { Request = call.PathAndQuery, Text = reply.Failure });
            parts.CallObserver?.Invoke(call, reply.Failure ?? parts.Feed.ReplyProblem);
        }

        var succeeded = End(everything, wanted);
        span?.SetStatus(succeeded ? ActivityStatusCode.Ok : ActivityStatusCode.Error, Failure);
        return succeeded;
    }

    private (bool Everything, long Wanted) Begin()
    {
        lock (parts.Feed.Gate)
        {
            var now = _alarm.Now;
            var (everything, suspected) = (_fullDue <= now || Failure is not null, _suspectDue != Alarm.Never);
            _isRechecking = !everything && !suspected;
            parts.Logger.CatchingUp(parts.Name, suspected ? _suspicion : _isRechecking ? "REST and the stream disagreed" : "it is due");
            (_fullDue, _suspectDue, _recheckDue) = (everything ? Alarm.Never : _fullDue, Alarm.Never, _recheckDue <= now ? Alarm.Never : _recheckDue);
            parts.Feed.Apply(parts.Input(InputKind.CatchUp) with { Everything = everything, DrainedAt = drainedAt(), ClockOffset = parts.Adapter.Clock.Offset });
            return (everything, _wanted);
        }
    }

    private RestCall? NextCall()
    {
        lock (parts.Feed.Gate)
        {
            // The other jobs may take long, and the user should hear of a failure now.
            if (Failure is null && parts.Feed.CatchUpFailure is { } failure)
            {
                Failure = failure;
                changed();
            }

            return parts.Feed.PendingCall;
        }
    }

    private bool End(bool everything, long wanted)
    {
        lock (parts.Feed.Gate)
        {
            Failure = parts.Feed.CatchUpFailure;
            parts.Feed.Apply(parts.Input(InputKind.CaughtUp));
            (HasEndedOnce, _isRechecking) = (true, false);
            if (everything && Failure is null)
            {
                (_done, _fullDue) = (wanted, Alarm.Earlier(_fullDue, _alarm.Now + parts.Options.CatchUpInterval));
            }

            changed();
            return Failure is null;
        }
    }
}
