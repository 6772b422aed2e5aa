using VenueStreams.Adapters;
using VenueStreams.Diagnostics;
using VenueStreams.Transport;

namespace VenueStreams.Sessions;

/// <summary>The venue refused the login, or did not answer it.</summary>
internal sealed class LoginException(string message, bool wasRefused) : Exception(message)
{
    public bool WasRefused => wasRefused;
}

/// <summary>
/// The only sender on one socket: logs in, subscribes, sends heartbeats, watches the deadlines, and reports the session's state.
/// The read loop only leaves notes here, under the session's lock.
/// </summary>
internal sealed class Conversation : IFeedListener
{
    // Live messages wait for the catch-up no longer than this.
    private static readonly TimeSpan LongestHold = TimeSpan.FromSeconds(5);

    private readonly SessionParts _parts;
    private readonly SocketLink _link;
    private readonly ReadLoop _reading;
    private readonly Alarm _alarm;
    private readonly TaskCompletionSource _settled;
    private (bool Answered, string? Error) _login;
    private string? _reply;
    private string? _reconnectReason;
    private bool _accountTopicAcknowledged;
    private bool _isSubscribed;
    private TimeSpan _lastHeard;
    private TimeSpan _heartbeatDue;

    /// <summary><paramref name="settled"/> is completed once every topic has an answer and one catch-up has ended.</summary>
    public Conversation(SessionParts parts, SocketLink link, ReadLoop reading, TaskCompletionSource settled)
    {
        (_parts, _link, _reading, _settled, _alarm) = (parts, link, reading, settled, new(parts.Time));
        _heartbeatDue = parts.Options.HeartbeatInterval;
        Topics = new(parts.Options, _alarm, () => _accountTopicAcknowledged = true);
        CatchUp = new(parts, () => reading.DrainedAt, _alarm.Wake);
    }

    public TopicTracker Topics { get; }

    public CatchUpLoop CatchUp { get; }

    public bool IsLoggedIn { get; private set; }

    /// <summary>A venue may refuse a login and hang up at once. The refusal is then the cause worth telling.</summary>
    public LoginException? Refusal => _login.Error is { } error ? new($"the login was refused: {error}", wasRefused: true) : null;

    /// <summary>Ends only by an exception, which says why.</summary>
    public async Task RunAsync(bool lastLoginFailed, CancellationToken cancellationToken)
    {
        await LogInAsync(lastLoginFailed, cancellationToken).ConfigureAwait(false);
        _parts.Subscriptions.Attach(ChangeTopic);
        var outgoing = new List<(string What, string Text)>();
        while (true)
        {
            var next = Decide(outgoing);
            foreach (var (what, text) in outgoing)
            {
                await SendAsync(what, text, cancellationToken).ConfigureAwait(false);
            }

            outgoing.Clear();
            await _alarm.SleepUntilAsync(next, cancellationToken).ConfigureAwait(false);
        }
    }

    public void OnLoginReply(string? error)
    {
        _login = (true, error);
        _alarm.Wake();
    }

    public void OnRequestReply(string? requestId, string? error) => Topics.OnRequestReply(requestId, error);

    public void OnTopicReply(string topic, string? error) => Topics.OnTopicReply(topic, error);

    public void OnTopicLeft(string topic) => Topics.OnTopicLeft(topic);

    public void OnTraffic(string topic) => Topics.OnTraffic(topic);

    public void OnRefreshWanted(string topic) => Topics.Refresh(topic);

    public void OnReplyWanted(string text)
    {
        _reply = text;
        _alarm.Wake();
    }

    public void OnReconnectWanted(string reason)
    {
        _reconnectReason = reason;
        _alarm.Wake();
    }

    public void OnLossSuspected(string reason) => CatchUp.OnLossSuspected(reason);

    public void OnRecheckWanted(bool concernsLoss) => CatchUp.OnRecheckWanted(concernsLoss);

    private Task<string?> ChangeTopic(string name, Topic? topic)
    {
        lock (_parts.Feed.Gate)
        {
            return topic is null ? Topics.Remove(name) : Topics.Set(topic);
        }
    }

    private async Task LogInAsync(bool lastLoginFailed, CancellationToken cancellationToken)
    {
        var login = await _parts.Adapter.CreateLoginAsync(lastLoginFailed, cancellationToken).AsTask()
            .WaitAsync(_parts.Options.ConnectTimeout, _parts.Time, cancellationToken).ConfigureAwait(false);
        if (login is not null)
        {
            _parts.Adapter.Redactor.PinSignatures();
            await SendAsync("login", login, cancellationToken).ConfigureAwait(false);
            for (var deadline = _alarm.Now + _parts.Options.ReplyTimeout; !HasLoginAnswer(ref deadline);)
            {
                await _alarm.SleepUntilAsync(deadline, cancellationToken).ConfigureAwait(false);
            }
        }

        (IsLoggedIn, _lastHeard) = (true, _alarm.Now);
    }

    private bool HasLoginAnswer(ref TimeSpan deadline)
    {
        lock (_parts.Feed.Gate)
        {
            deadline = _reading.TakeActivity().Paused ? _alarm.Now + _parts.Options.ReplyTimeout : deadline;
            return Refusal is { } refusal ? throw refusal
                : _login.Answered || _alarm.Now < deadline ? _login.Answered
                : throw new LoginException("the login was not answered within ReplyTimeout", wasRefused: false);
        }
    }

    private TimeSpan Decide(List<(string What, string Text)> outgoing)
    {
        lock (_parts.Feed.Gate)
        {
            if (Refusal is { } refusal)
            {
                throw refusal;
            }

            if (_reconnectReason is { } reason)
            {
                throw new LinkException(reason);
            }

            if (_reply is { } reply)
            {
                outgoing.Add(("reply", reply));
                _reply = null;
            }

            var (heard, paused) = _reading.TakeActivity();
            var next = Alarm.Earlier(KeepAlive(outgoing, heard || paused), Topics.Advance(outgoing, paused));
            StartCatchUp();
            if (_parts.Feed.IsHolding && _alarm.Now >= LongestHold)
            {
                _parts.Feed.Apply(_parts.Input(InputKind.Release));
            }

            ReportState();
            return _parts.Feed.IsHolding ? Alarm.Earlier(next, LongestHold) : next;
        }
    }

    private TimeSpan KeepAlive(List<(string What, string Text)> outgoing, bool heard)
    {
        var now = _alarm.Now;
        _lastHeard = heard ? now : _lastHeard;
        if (now < _heartbeatDue)
        {
            return _heartbeatDue;
        }

        // Without a heartbeat the socket's own pings find a dead link, and silence here means nothing.
        if (_parts.Adapter.CreateHeartbeat() is { } heartbeat)
        {
            outgoing.Add(now - _lastHeard < _parts.Options.DeadSocketTimeout
                ? ("heartbeat", heartbeat)
                : throw new LinkException("nothing was heard within DeadSocketTimeout"));
        }

        return _heartbeatDue = now + _parts.Options.HeartbeatInterval;
    }

    private void StartCatchUp()
    {
        if (!Topics.AccountTopicsAnswered || (_isSubscribed && !_accountTopicAcknowledged))
        {
            return;
        }

        (_isSubscribed, _accountTopicAcknowledged) = (true, false);
        if (_parts.Adapter.HasAccountEvents)
        {
            _parts.Feed.Apply(_parts.Input(InputKind.Subscribed));
        }

        CatchUp.OnSubscribed();
    }

    private void ReportState()
    {
        var problems = Topics.Results.Where(topic => topic.Problem is not null).Take(3).Select(topic => $"{topic.Name} {topic.Problem}").ToList();
        if (CatchUp.Failure is { } failure)
        {
            problems.Add($"the catch-up failed: {failure}");
        }

        if (problems.Count > 0)
        {
            _parts.Report(SessionState.Degraded, string.Join("; ", problems));
        }
        else if (_isSubscribed && !CatchUp.IsCaughtUp)
        {
            _parts.Report(SessionState.Syncing);
        }
        else if (_isSubscribed && Topics.AllAnswered)
        {
            _parts.Report(SessionState.Live);
        }

        if (Topics.AllAnswered && CatchUp.HasEndedOnce)
        {
            _settled.TrySetResult();
        }
    }

    private async Task SendAsync(string what, string text, CancellationToken cancellationToken)
    {
        await _link.SendAsync(text, CancellationToken.None).WaitAsync(_parts.Options.DeadSocketTimeout, _parts.Time, cancellationToken).ConfigureAwait(false);
        _parts.Logger.Sent(_parts.Name, what);
    }
}
