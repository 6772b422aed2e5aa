using VenueStreams.Time;

namespace VenueStreams.Adapters;

// What happens to the connection, from the session's start to its end.
internal sealed partial class Feed
{
    // Every frame that the venue sent before this has been read.
    private Moment _heardUpTo;

    // Null before the first subscription, so that an outage which began in an earlier run has no known start.
    private VenueTime? _unheardSince;
    private bool _hasBeenSubscribed;

    // The reader may give an outage a gap, whose end must not rest on one reply's idea of the time.
    private VenueTime? _untoldOutageSince;

    // The stream starts before the first socket does: after a checkpoint, a fault, or at a time that the user chose.
    private bool _beginsWithOutage;

    /// <summary>False for a session of market data only, whose outages miss nothing that a gap would have to report.</summary>
    public bool HasAccountEvents { get; set; } = true;

    public void OnStarted(in Instant now)
    {
        Begin(now);
        Store.IsCurrentFor = Status.IsCurrent;
        _emitter.Outlet.Add(new TookOver());
        Status.OnStarted(_settings.Resumed);
        _emitter.RepeatGapsInDoubt();
        Context.FinishClosingGaps();
        FinishRemovals();
        if (_beginsWithOutage && HasAccountEvents)
        {
            CatchUp.Gaps.BeginOutage(now.Moment);
        }

        Flush();
    }

    /// <summary>A session that has faulted is started again.</summary>
    public void OnRestarted(in Instant now)
    {
        Begin(now);
        _beginsWithOutage = true;
        CatchUp.IsFirstCatchUp = false;
        CatchUp.Runner.AbandonAll();
        CatchUp.Runner.Health.OnAnswered();
        Status.Report(SessionState.Connecting, "restarted by the application");
        if (HasAccountEvents)
        {
            CatchUp.Gaps.BeginOutage(now.Moment);
        }

        Flush();
    }

    public void OnConnected(in Instant now)
    {
        Recorder?.OnConnected(now);
        _heardUpTo = now.Moment;
        Begin(now);
        _histories.OnConnected();
        if (Context.CanCatchUp)
        {
            _frames.Hold();
        }

        _reader.OnConnected();
        Flush();
        CatchUp.Wake?.Invoke();
    }

    /// <summary>Every account topic has an answer, or one that had failed has been acknowledged since.</summary>
    public void OnSubscribed(in Instant now)
    {
        Recorder?.OnSubscribed(now);
        Begin(now);
        if (HasAccountEvents)
        {
            ReportOutage();
        }

        CatchUp.OnSubscribed();
        ReportMoves();
        Flush();
    }

    /// <summary>The same for a live session, which also derives its status.</summary>
    public void OnTopicsChanged(TopicsStanding topics, bool isNewlySubscribed, in Instant now)
    {
        if (topics == Status.Topics && !isNewlySubscribed)
        {
            return;
        }

        Status.Topics = topics;
        Begin(now);
        if (isNewlySubscribed)
        {
            _histories.FollowClock();
            OnSubscribed(now);
            Status.OnSubscribed();
        }

        if (topics.MissesAccountEvents && HasAccountEvents && Status.IsSubscribed)
        {
            CatchUp.Gaps.BeginOutage(now.Moment);
        }

        Review(now);
        CatchUp.Wake?.Invoke();
    }

    /// <summary>A topic with account events is being set on a socket that was subscribed, which is a short outage.</summary>
    public void OnResubscribing(in Instant now)
    {
        _unheardSince = CatchUp.Gaps.IsInOutage ? _unheardSince : UnheardSince(now);
        CatchUp.Gaps.BeginOutage(now.Moment);
        CatchUp.Wake?.Invoke();
    }

    /// <summary>A slow reader holds up the socket, or the socket has been drained again.</summary>
    public void SetBehind(bool isBehind, in Instant now)
    {
        Store.Market.IsBehind = isBehind;
        Status.BehindSince = isBehind ? now.Moment : Moment.Never;

        // The reader may have been told meanwhile that a book is not current, and waits for a snapshot.
        foreach (var book in Store.Market.Books.Where(book => book.IsCurrent))
        {
            _emitter.Outlet.AddLatest(book);
        }

        Review(now);
        CatchUp.Wake?.Invoke();
    }

    /// <summary>A socket that the application has stopped begins no outage, unless frames were still waiting in it.</summary>
    public void OnDisconnected(in Instant now, bool wasStopped)
    {
        var beginsOutage = HasAccountEvents && _hasBeenSubscribed && (!wasStopped || Status.BehindSince != Moment.Never);
        _hasBeenSubscribed = false;
        Recorder?.OnDisconnected(now);
        _frames.Release();
        Reconcile(now);
        Store.Market.Invalidate();
        Store.Market.IsBehind = false;
        Status.BehindSince = Moment.Never;
        Status.OnDisconnected();
        CatchUp.IsFirstCatchUp &= !CatchUp.HasBegun;
        if (beginsOutage)
        {
            _unheardSince = UnheardSince(now);
            CatchUp.Gaps.BeginOutage(now.Moment);
        }

        Flush();
        CatchUp.Wake?.Invoke();
    }

    public void OnReconnecting(string reason, in Instant now)
    {
        Begin(now);
        Status.Report(SessionState.Reconnecting, reason);
        Flush();
    }

    /// <summary>The session is closed or faulted. Its open holes become a gap first.</summary>
    public void OnEnded(SessionState state, string? reason, in Instant now)
    {
        Begin(now);
        EndDepartures(isSessionEnding: true);
        CatchUp.OnSessionEnding();
        Status.Report(state, reason);
        Flush();
    }

    /// <summary>A frame may be stamped a little before it is sent.</summary>
    private VenueTime UnheardSince(in Instant now) => now.VenueTimeAt(_heardUpTo) - _settings.RestLag;

    private void TellReaderOfOutage()
    {
        if (_untoldOutageSince is { } since)
        {
            _untoldOutageSince = null;
            _reader.OnResumed(since.Value);
        }
    }

    private void ReportOutage()
    {
        var hadOutage = _beginsWithOutage || CatchUp.HasBegun;
        if (hadOutage && Context.CanCatchUp)
        {
            _untoldOutageSince ??= _unheardSince ?? CatchUp.Completeness.OfSession();
            if (_emitter.Arrival.At.Trust != ClockTrust.Provisional)
            {
                TellReaderOfOutage();
            }
        }
        else if (hadOutage)
        {
            _emitter.EmitGap(new()
            {
                Account = CatchUp.Accounts.Only,
                Kind = GapKind.Unavailable,
                Scope = GapScope.Account,
                Reason = "The stream was interrupted, and this session does not catch up over REST.",
                From = _unheardSince?.Value,
                To = Context.VenueNow,
            });
        }

        // Another account topic that is acknowledged later on this connection has been missing since the same moment.
        _unheardSince = hadOutage ? _unheardSince : VenueTime.Of(Context.VenueNow);
        _hasBeenSubscribed = true;
    }
}
