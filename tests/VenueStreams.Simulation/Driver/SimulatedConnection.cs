using VenueStreams.Delivery;
using VenueStreams.Sessions;
using VenueStreams.Time;
using VenueStreams.Transport;

namespace VenueStreams.Simulation;

/// <summary>Stands in for an open <see cref="Sessions.Connection"/> and its <see cref="ReadLoop"/>.</summary>
internal sealed class SimulatedConnection
{
    private const int FramesInABurst = 100;

    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(100);

    private readonly ClientProcess _process;
    private readonly InProcessSocket _socket;
    private readonly Uri _url;
    private readonly Action<ConnectionEnd> _ended;
    private readonly Actor _actor;
    private readonly Wakeup _reading;
    private readonly Wakeup _talking;
    private readonly Conversation _conversation;
    private readonly TimeSpan _openedAt;
    private readonly TimeSpan _latency;
    private TimeSpan? _pausedSince;
    private TimeSpan _lastAlive;
    private Moment _drainedAt;
    private bool _isDrained = true;
    private bool _isBehind;
    private SocketActivity _activity;

    public SimulatedConnection(ClientProcess process, InProcessSocket socket, Uri url, Action<ConnectionEnd> ended)
    {
        _process = process;
        _socket = socket;
        _url = url;
        _ended = ended;
        _actor = process.Actor.CreateChild();
        _reading = new(_actor, Read);
        _talking = new(_actor, Talk);
        _conversation = new(process.Adapter, process.Feed, _talking.Now);
        _openedAt = _lastAlive = _actor.Elapsed;
        _latency = process.Stage.Latency();
    }

    /// <summary>For how long a slow reader has held up the socket.</summary>
    public TimeSpan PausedFor => _actor.Elapsed - (_pausedSince ?? _actor.Elapsed);

    public Moment DrainedAt(Moment now) => _isDrained ? now : _drainedAt;

    public void Start(bool lastLoginFailed)
    {
        _process.Connection = this;
        _process.Application.Outages.OnConnected(_process.Stage.Timeline.GetUtcNow());
        _process.Feed.Context.Listener = _conversation;
        _process.Feed.OnConnected(_process.Now);
        _socket.Changed = () => _reading.In(_latency);
        if (_process.Adapter.CreateLoginAsync(lastLoginFailed, default).AsTask().Result is { } login)
        {
            _conversation.ExpectLogin();
            Send(login);
        }

        var usesProtocolPings = _process.Adapter.CreateHeartbeat() is null;
        _actor.Every(TimeSpan.FromSeconds(1), () => Tick(usesProtocolPings));
        _reading.In(_latency);
        _talking.Now();
    }

    public void Close(bool wasStopped)
    {
        Abandon();
        _conversation.Close();
        _process.Feed.OnDisconnected(_process.Now, wasStopped);
    }

    public void Abandon()
    {
        _actor.Stop();
        _process.Session.Subscriptions.Detach();
        _socket.Changed = null;
        _socket.Close();
        _process.Connection = null;
        _process.Application.Outages.OnDisconnected(_process.Stage.Timeline.GetUtcNow());
    }

    private void End(Exception cause)
    {
        Close(wasStopped: false);
        _ended(ConnectionEnd.Of(_conversation.Refusal ?? cause, _process.Adapter, _url, _conversation, _actor.Elapsed - _openedAt));
    }

    private void Send(string text) => _actor.After(_latency, () => _socket.Send(text));

    private void Tick(bool usesProtocolPings)
    {
        _socket.Tick();
        _lastAlive = _socket.IsSilent ? _lastAlive : _actor.Elapsed;
        if (usesProtocolPings && _actor.Elapsed - _lastAlive > _process.Options.DeadSocketTimeout)
        {
            End(new LinkException("its pings went unanswered"));
        }
    }

    private void Read()
    {
        if (_process.IsQueueFull)
        {
            Pause();
            return;
        }

        _pausedSince = null;
        var now = _process.Now;
        _drainedAt = DrainedAt(now.Moment);
        var arrival = new Arrival(now, Origin.Live, _drainedAt);
        var frames = 0;
        for (; frames < FramesInABurst && _socket.TryReceive(out var frame); frames++)
        {
            _process.Application.Audit?.OnFrameRead(frame);

            // A real connection has only some frames parsed beforehand.
            _process.Feed.ReadFrame(frame, arrival, frames % 2 == 1 ? _process.Feed.Parser.Parse(frame) : null);
        }

        _process.Feed.Flush();
        _activity = _activity with { Heard = _activity.Heard || frames > 0 };
        _isDrained = frames < FramesInABurst;
        if (!_isDrained)
        {
            _reading.In(TimeSpan.FromMicroseconds(300));
            return;
        }

        SetBehind(false);
        if (_socket.IsCut)
        {
            End(new LinkException("the venue closed the connection"));
        }
    }

    private void Pause()
    {
        _drainedAt = DrainedAt(_process.Now.Moment);
        _isDrained = false;
        _pausedSince ??= _actor.Elapsed;
        _activity = _activity with { Paused = true };
        SetBehind(_isBehind || PausedFor >= Patience);
        _reading.In(Patience);
    }

    private void SetBehind(bool isBehind)
    {
        if (isBehind != _isBehind && _process.Stage.Cause != Cause.BeingCurrent)
        {
            _isBehind = isBehind;
            _process.Feed.SetBehind(isBehind, _process.Now);
        }
    }

    private void Talk()
    {
        try
        {
            _talking.In(_process.Until(AwaitLogin() ?? Advance()));
        }
        catch (Exception exception) when (exception is LinkException or LoginException)
        {
            End(exception);
        }
    }

    private Moment? AwaitLogin()
    {
        if (_conversation.IsLoggedIn)
        {
            return null;
        }

        var deadline = _conversation.AwaitLogin(TakeActivity());
        if (deadline is null)
        {
            _process.Session.Subscriptions.Attach(_conversation.ChangeTopic);
        }

        return deadline;
    }

    private Moment Advance()
    {
        var outgoing = new List<(string What, string Text)>();
        var next = _conversation.Advance(TakeActivity(), outgoing);
        outgoing.ForEach(frame => Send(frame.Text));
        return next;
    }

    private SocketActivity TakeActivity()
    {
        var activity = _activity;
        _activity = new(Heard: false, Paused: _pausedSince is not null);
        return activity;
    }
}
