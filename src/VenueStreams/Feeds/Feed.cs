using Microsoft.Extensions.Logging;
using VenueStreams.Delivery;
using VenueStreams.Diagnostics;
using VenueStreams.Json;

namespace VenueStreams.Adapters;

/// <summary>
/// One session without its I/O: inputs go in, events and state come out. A live connection and a replay drive it alike.
/// Callers hold <see cref="Gate"/>.
/// </summary>
internal sealed partial class Feed
{
    private const int MostHeldMessages = 10_000;

    private readonly FeedSettings _settings;
    private readonly Redactor _redactor;
    private readonly Emitter _emitter;
    private readonly VenueReader _reader;
    private readonly Queue<(object Message, DateTimeOffset ReceivedAt)> _held = [];
    private bool _isSubscribed;
    private bool _hadOutage;
    private DateTimeOffset? _outageBegan;
    private DateTimeOffset _lastHeard;

    public Feed(VenueDefinition venue, SessionCheckpoint start, FeedSettings settings, DateTimeOffset now, EventQueue queue, Redactor redactor, ILogger logger)
    {
        (_settings, _redactor, _hadOutage) = (settings, redactor, settings.Resumed);
        Store = new(venue.Name, settings.ClosedItemsKept);
        Progress = new(start, settings.RememberedFacts);
        _emitter = new(start.Name, Store, new(queue, Store, Progress), logger) { Now = now };
        Context = new(start, settings, _emitter, redactor, Submit) { IsFirstCatchUp = !settings.Resumed };
        _reader = venue.CreateReader(Context);
        Context.CanCatchUp = settings.CatchUp && _reader.PlanCatchUp() is not null;
    }

    public StateStore Store { get; }

    public SessionProgress Progress { get; }

    public FeedContext Context { get; }

    public Lock Gate => Store.Gate;

    /// <summary>Receives each input before it is applied.</summary>
    public Action<FeedInput>? Recorder { get; set; }

    /// <summary>True while live account messages wait for the catch-up, so that older events come first.</summary>
    public bool IsHolding { get; private set; }

    public void Flush() => _emitter.Flush();

    public void ReadFrame(ReadOnlySpan<byte> frame, DateTimeOffset now, DateTimeOffset drainedAt)
    {
        Recorder?.Invoke(new(InputKind.Frame, now) { Bytes = frame.ToArray(), DrainedAt = drainedAt == now ? null : drainedAt });
        (_emitter.Now, _lastHeard, Context.DrainedAt) = (now, now, drainedAt);
        _emitter.CountMessage();
        var json = new JsonCursor(frame);
        try
        {
            _reader.Read(ref json);
        }
        catch (Exception exception)
        {
            OnUnreadable([JsonProblem.Describe(frame, .., exception)], 1);
            return;
        }

        if (json.Problems is { } rows)
        {
            OnUnreadable(rows, json.UnreadableRows);
        }
    }

    /// <summary>Applies an input, and hands its events to the reader at once.</summary>
    public void Apply(FeedInput input)
    {
        if (input.Kind != InputKind.Frame)
        {
            Recorder?.Invoke(input);
        }

        (_emitter.Now, _emitter.ClockOffset) = (input.At, input.ClockOffset ?? _emitter.ClockOffset);
        switch (input.Kind)
        {
            case InputKind.Frame:
                ReadFrame(input.Bytes, input.At, input.DrainedAt ?? input.At);
                break;
            case InputKind.Oversized:
                OnUnreadable([new("the message is larger than MaximumMessageBytes", input.Text ?? "")], 1);
                break;
            case InputKind.Status:
                _emitter.EmitStatus(input.State.GetValueOrDefault(), input.Text);
                break;
            case InputKind.Connected:
                (IsHolding, _lastHeard, Context.DrainedAt) = (Context.CanCatchUp, input.At, input.At);
                _reader.OnConnected();
                break;
            case InputKind.Subscribed:
                OnSubscribed();
                break;
            case InputKind.Disconnected:
                OnDisconnected();
                break;
            case InputKind.Release:
                Release();
                break;
            case InputKind.Forget:
                Store.Market.Remove(input.Text ?? "", input.Depth, input.Aggregation);
                break;
            default:
                ApplyCatchUp(input);
                break;
        }

        Flush();
    }

    private void OnSubscribed()
    {
        if (_hadOutage && !Context.CanCatchUp)
        {
            _emitter.Emit(new Gap
            {
                Account = Context.Accounts is [var only] ? only : null,
                Scope = GapScope.Account,
                Reason = "The stream was interrupted, and this session does not catch up over REST.",
                From = _outageBegan,
                To = Context.VenueNow,
            });
        }
        else if (_hadOutage)
        {
            _reader.OnResumed(_outageBegan);
        }

        // Another account topic that is acknowledged later on this connection has been missing since the same moment.
        (_outageBegan, _hadOutage) = (_hadOutage ? _outageBegan : Context.VenueNow, true);
        _isSubscribed = true;
    }

    private void OnDisconnected()
    {
        AbandonCatchUp();
        Release();
        Store.Market.Invalidate();
        if (_isSubscribed)
        {
            (_outageBegan, _isSubscribed) = (_lastHeard + _emitter.ClockOffset, false);
        }
    }

    private void Submit(object message)
    {
        if (!IsHolding)
        {
            Normalize(message);
            return;
        }

        _held.Enqueue((message, _emitter.Now));
        if (_held.Count >= MostHeldMessages)
        {
            // Order is only a courtesy: readers take messages in any order, and none may be dropped.
            Release();
        }
    }

    private void Release()
    {
        var (now, origin) = (_emitter.Now, _emitter.Origin);
        (IsHolding, _emitter.Origin) = (false, Origin.Live);
        while (_held.TryDequeue(out var held))
        {
            _emitter.Now = held.ReceivedAt;
            Normalize(held.Message);
        }

        _held.TrimExcess();
        (_emitter.Now, _emitter.Origin) = (now, origin);
    }

    private void Normalize(object message)
    {
        try
        {
            _reader.Normalize(message);
        }
        catch (Exception exception)
        {
            OnUnreadable([new($"the message could not be used: {exception.Message}", message.ToString() ?? "")], 1);
        }
    }

    private void OnUnreadable(List<JsonProblem> problems, int count)
    {
        Report(problems, count);
        Context.SuspectLoss("a frame was unreadable");
        _reader.OnUnreadable();
    }

    private void Report(List<JsonProblem> problems, int count)
    {
        problems.ForEach(problem => _emitter.EmitUnreadable(_redactor.Line(problem.Reason), _redactor.Line(problem.Text)));
        if (count > problems.Count)
        {
            _emitter.EmitUnreadable(FormattableString.Invariant($"{count - problems.Count} more rows of the same message"), "");
        }
    }
}
