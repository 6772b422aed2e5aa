using Microsoft.Extensions.Logging;
using VenueStreams.Diagnostics;
using VenueStreams.Json;
using VenueStreams.Time;

namespace VenueStreams.Delivery;

/// <summary>The one way out of a session: stamps an event, applies it to the state, and only then queues it.</summary>
internal sealed class Emitter
{
    private readonly string _session;
    private readonly StateStore _store;
    private readonly ILogger _logger;
    private long _messages;
    private long _unnamedGaps;
    private double? _lagSeconds;
    private Gap? _backlogGap;

    public Emitter(SessionCheckpoint start, StateStore store, SessionProgress progress, EventQueue queue, ILogger logger)
    {
        _session = start.Name;
        _store = store;
        _logger = logger;
        Outlet = new(queue, store, progress) { OpenBacklogGap = OpenBacklogGap, EndBacklogGap = EndBacklogGap };
        Gaps = new(start, store.Gaps, Outlet);
        OpenItems = new(start, Outlet);
    }

    public string Venue => _store.Venue;

    public Outlet Outlet { get; }

    public OpenGaps Gaps { get; }

    public OpenItems OpenItems { get; }

    /// <summary>
    /// The input in hand. A reader emits without naming it, so it is kept here. The feed sets it anew before each call
    /// to the reader, and those calls never nest.
    /// </summary>
    public Arrival Arrival { get; set; }

    /// <summary>The latest time that a live event carried.</summary>
    public VenueTime LatestLiveTime { get; private set; } = VenueTime.LongAgo;

    /// <summary>What the stamps on events prove of the venue's clock.</summary>
    public ShownTime Shown { get; } = new();

    /// <summary>Up to when an account, or with null the session, is complete. A gap that names no start begins there.</summary>
    public Func<string?, VenueTime> CompleteThrough { get; set; } = _ => VenueTime.LongAgo;

    public void CountMessage() => _messages++;

    public void Emit(AccountEvent accountEvent)
    {
        switch (accountEvent)
        {
            case StateEvent state:
                Stamp(state, Arrival.Origin);
                Queue(state, _store.Apply(state, Arrival.At.Moment));
                break;
            case Gap gap:
                EmitGap(gap);
                break;
            case GapClosed closed:
                CloseGap(closed.GapKey);
                break;
            default:
                EmitFact(accountEvent);
                break;
        }
    }

    public StateChange EmitSnapshot(StateEvent state, Moment quietSince)
    {
        Stamp(state, Origin.Snapshot);
        var change = _store.ApplySnapshot(state, quietSince);
        Queue(state, change);
        return change;
    }

    /// <summary>Opens a gap, unless one with its key is open. One with no key gets one.</summary>
    public void EmitGap(Gap gap, string? owner = null)
    {
        gap = Completed(gap);
        if (!Gaps.IsOpen(gap.Key!))
        {
            Announce(gap);
            Gaps.Open(gap, owner);
        }
    }

    /// <summary>Emits the gaps again that the last run may not have delivered.</summary>
    public void RepeatGapsInDoubt()
    {
        foreach (var gap in Gaps.TakeThoseInDoubt().Select(gap => gap with { }))
        {
            Announce(gap);
            Gaps.Open(gap, owner: null);
        }
    }

    /// <summary>Closes a gap, if it is open.</summary>
    public void CloseGap(string key)
    {
        if (_store.Gaps.Find(key) is { } gap)
        {
            CloseGap(new GapClosed { Account = gap.Account, SubAccount = gap.SubAccount, GapKey = key });
        }
    }

    public void CloseGap(GapClosed closed)
    {
        Stamp(closed, Arrival.Origin);
        Gaps.Close(closed);
    }

    public void Emit(Book update)
    {
        update.Stamp(Venue, Arrival.At.Local);
        var book = _store.Market.Apply(update);
        update.Stamp(book.IsWhole);
        Outlet.Add(update, book);
    }

    public void Emit(MarkPrice price)
    {
        price.Stamp(Venue, Arrival.At.Local);
        if (_store.Market.Apply(price) is { } item)
        {
            Outlet.Add(price, item);
        }
    }

    /// <summary>Reports the first few problems of a frame or a reply, which had <paramref name="count"/> in all.</summary>
    public void EmitUnreadable(List<JsonProblem> problems, int count, Redactor redactor)
    {
        problems.ForEach(problem => EmitUnreadable(redactor.Line(problem.Reason), redactor.Line(problem.Text)));
        if (count > problems.Count)
        {
            EmitUnreadable(FormattableString.Invariant($"{count - problems.Count} more rows of the same message"), "");
        }
    }

    public void EmitStatus(Status status)
    {
        var level = status.State switch
        {
            SessionState.Faulted => LogLevel.Error,
            SessionState.Reconnecting or SessionState.Degraded => LogLevel.Warning,
            _ => LogLevel.Information,
        };
        _logger.StateChanged(level, _session, status.State, status.Reason ?? "");
        status.Stamp(Venue, Arrival.At.Local);
        _store.Status = status;
        Outlet.Add(status);
    }

    public void Flush()
    {
        if (_messages > 0)
        {
            Telemetry.Messages.Add(_messages, Telemetry.Venue(Venue));
        }

        if (_lagSeconds is { } lag)
        {
            Telemetry.Lag.Record(Math.Max(0, lag), Telemetry.Venue(Venue));
        }

        _messages = 0;
        _lagSeconds = null;
        Outlet.Flush();
    }

    private void EmitUnreadable(string reason, string excerpt)
    {
        Telemetry.Unreadable.Add(1, Telemetry.Venue(Venue));
        _logger.Unreadable(_session, reason);
        Outlet.Add(new Unreadable { Venue = Venue, ReceivedAt = Arrival.At.LocalTime, Reason = reason, Excerpt = excerpt });
    }

    private void EmitFact(AccountEvent fact)
    {
        Stamp(fact, Arrival.Origin);
        if (fact is Fill fill)
        {
            _store.Apply(fill);
            if (fill.Origin == Origin.Recovered)
            {
                Telemetry.RecoveredFills.Add(1, Telemetry.Venue(Venue));
            }
        }

        Outlet.Add(fact);
    }

    private void Queue(StateEvent state, StateChange change)
    {
        if (change is StateChange.Updated or StateChange.OpenedOrClosed)
        {
            Outlet.Add(state);
        }

        if (change == StateChange.OpenedOrClosed)
        {
            OpenItems.Track(state);
        }
    }

    private Gap OpenBacklogGap()
    {
        var gap = _backlogGap = Completed(new()
        {
            Kind = GapKind.Unread,
            Scope = GapScope.Account,
            Reason = "Nobody was reading and the backlog was full, so events were left out until reading began. "
                + "The state is unaffected. Read sooner, or raise BacklogCapacity.",
            From = CompleteThrough(null).Value,
        });
        Announce(gap);
        _store.Gaps.Add(gap);
        return gap;
    }

    private void EndBacklogGap()
    {
        EmitGap(_backlogGap! with { Key = null, Kind = GapKind.Unavailable });
        CloseGap(_backlogGap!.Key!);
    }

    /// <summary>Gives a gap its key, and an unavailable one both its ends.</summary>
    private Gap Completed(Gap gap)
    {
        if (gap is { Kind: GapKind.Unavailable } and ({ From: null } or { To: null }))
        {
            var to = VenueTime.Of(gap.To) ?? Arrival.At.Venue;
            gap = gap with { From = gap.From ?? VenueTime.Earlier(CompleteThrough(gap.Account), to).Value, To = to.Value };
        }

        return gap.Key is { Length: > 0 } ? gap : gap with
        {
            Key = FormattableString.Invariant($"{Venue}:gap:{_session}:{Arrival.At.Local.Ticks}:{++_unnamedGaps}"),
        };
    }

    private void Announce(Gap gap)
    {
        Stamp(gap, Arrival.Origin);
        Telemetry.Gaps.Add(1, Telemetry.Venue(Venue));
        _logger.Gap(_session, new Redactor().Line(gap.Reason));
    }

    private void Stamp(AccountEvent accountEvent, Origin origin)
    {
        var now = Arrival.At;
        accountEvent.Stamp(Venue, now.Local);
        accountEvent.Stamp(origin);
        _store.Instruments.Complete(accountEvent);
        if (VenueTime.Of(accountEvent.Time) is not { } time)
        {
            return;
        }

        Shown.Observe(time, now);
        if (origin == Origin.Live)
        {
            LatestLiveTime = VenueTime.Later(LatestLiveTime, time);
            _lagSeconds = (now.Venue - time).TotalSeconds;
        }
    }
}
