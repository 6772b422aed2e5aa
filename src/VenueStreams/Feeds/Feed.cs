using Microsoft.Extensions.Logging;
using VenueStreams.Delivery;
using VenueStreams.Diagnostics;
using VenueStreams.Recovery;
using VenueStreams.Time;
using VenueStreams.Transport;

namespace VenueStreams.Adapters;

/// <summary>
/// One session without its I/O: inputs go in, each with its time, and events, state and REST calls come out. The same
/// inputs always give the same events. A connection, a replay and the simulation drive it alike, under <see cref="Gate"/>.
/// </summary>
internal sealed partial class Feed
{
    private const int MostRepliesBeforeTrust = 2;

    // Release 1.1 stored these.
    private static readonly string[] ObsoleteMarks = ["firstRow/", "firstRowTime/", "unreached/", "excused/"];

    private readonly FeedSettings _settings;
    private readonly Emitter _emitter;
    private readonly FactStore _facts;
    private readonly Histories _histories;
    private readonly FrameIntake _frames;
    private readonly VenueReader _reader;
    private readonly Redactor _redactor;
    private int _repliesBeforeTrust;

    public Feed(
        VenueDefinition venue,
        SessionCheckpoint start,
        FeedSettings settings,
        Instant now,
        EventQueue queue,
        Redactor redactor,
        ILogger logger)
    {
        _settings = settings;
        _redactor = redactor;
        _heardUpTo = now.Moment;
        Name = start.Name;
        _facts = new(start, settings.RememberedFacts);
        Store = new(venue.Name, settings.ClosedItemsKept)
        {
            Instruments = new(venue.DescribeSymbol),
            ReportsPositions = venue.ReportsPositions,
        };
        Progress = new(start, _facts, Store);
        _emitter = new(start, Store, Progress, queue, logger) { Arrival = new(now, Origin.Live, now.Moment) };

        var marks = new Marks(start.Marks, _emitter.Outlet);
        CatchUp = new(start, settings, _emitter, marks, redactor, logger);
        _beginsWithOutage = settings.Resumed || CatchUp.Start.IsChosen(account: null);
        CatchUp.IsFirstCatchUp = !_beginsWithOutage;
        _histories = new(start, _facts, marks, _emitter, CatchUp, settings);
        _frames = new(_emitter, redactor) { Lost = OnFrameLost };
        Replies = new(_histories, redactor);
        Status = new(start.Name, Store, _emitter, CatchUp, redactor);
        Context = new(Store, _histories, redactor, _frames.Submit);
        CatchUp.Runner.ReadReply = Replies.Read;
        CatchUp.Runner.Began = task => Recorder?.OnReadBegan(task.Task.FullName, _emitter.Arrival);

        _reader = _frames.Reader = venue.CreateReader(Context);
        AddTasks();
        _histories.Begin();
        foreach (var account in start.Accounts)
        {
            Store.Accounts[account] = CatchUp.Completeness.ProgressOf(account);
        }

        ObsoleteMarks.SelectMany(prefix => marks.StartingWith(prefix).Select(mark => prefix + mark.Name)).ToList().ForEach(marks.Remove);
    }

    public string Name { get; }

    public StateStore Store { get; }

    public SessionProgress Progress { get; }

    public FeedContext Context { get; }

    public CatchUpEngine CatchUp { get; }

    public StatusKeeper Status { get; }

    public ReplyIntake Replies { get; }

    public FrameParser Parser => new(_reader);

    public Lock Gate => Store.Gate;

    public QueueShare Share => _emitter.Outlet.Share;

    public IFeedRecorder? Recorder
    {
        get;
        set
        {
            field = value;
            _emitter.Outlet.Observer = value is null ? null : value.OnEvent;
            _emitter.Outlet.ProgressObserver = value is null ? null : progress => value.OnProgress(progress, _emitter.Arrival.At);
        }
    }

    /// <summary>Hands the events so far to the reader. Frames leave that to their caller, so that a burst is one batch.</summary>
    public void Flush()
    {
        _facts.Trim();
        _emitter.Flush();
    }

    public void ReadFrame(ReadOnlySpan<byte> frame, in Arrival arrival, object? parsed = null)
    {
        Recorder?.OnFrame(frame, arrival);
        _emitter.Arrival = arrival;
        _heardUpTo = arrival.DrainedAt;
        _frames.Read(frame, parsed);
        if (_frames.IsFull)
        {
            Release(arrival.At);
        }
    }

    public void OnOversized(string excerpt, in Instant now)
    {
        Recorder?.OnOversized(excerpt, now);
        Begin(now);
        _frames.OnUnreadable([new("the message is larger than MaximumMessageBytes", excerpt)], 1);
        Flush();
    }

    public void RemoveMarketData(string symbol, BookDepth? depth, decimal? aggregation, in Instant now)
    {
        Recorder?.OnMarketDataRemoved(symbol, depth, aggregation, now);
        Store.Market.Remove(symbol, depth, aggregation);
    }

    /// <summary>The REST call to make now, if any. Give its outcome to <see cref="Answer"/> before asking again.</summary>
    /// <param name="now">The time.</param>
    /// <param name="drainedAt">The last moment at which nothing waited in the socket.</param>
    public RestCall? NextCall(in Instant now, Moment drainedAt)
    {
        if (!CatchUp.HasBegun)
        {
            return null;
        }

        _emitter.Arrival = new(now, Origin.Recovered, drainedAt);
        _histories.FollowClock();
        var call = CatchUp.Runner.NextCall();
        Review(now);
        return call;
    }

    public void Answer(RestReply reply, in Instant now)
    {
        _emitter.Arrival = new(now, Origin.Recovered, now.Moment);
        _histories.FollowClock();
        if (now.Trust == ClockTrust.Provisional && reply.IsSuccess && _repliesBeforeTrust++ < MostRepliesBeforeTrust)
        {
            // What is concluded from a reply is stamped by the venue's clock, so the next has to bear that out first.
            CatchUp.Runner.AbandonAll();
            CatchUp.Runner.Health.OnAnswered();
        }
        else if (reply.IsSuccess)
        {
            TellReaderOfOutage();
        }

        Replies.LastProblem = null;
        if (CatchUp.Runner.Asking is { Run.Pending: { } call } task)
        {
            Recorder?.OnReply(task.Task.FullName, call, reply, now);
        }

        CatchUp.Runner.Answer(reply);
        Review(now);
    }

    /// <summary>Does what is due by now, and emits the status if it has changed.</summary>
    public void Review(in Instant now)
    {
        var isSynced = Status.IsSubscribed && CatchUp.Schedule.HoldingUpLive == 0;
        var hasTrouble = CatchUp.Schedule.FirstFailing is not null && Status.IsSubscribed;
        if (_frames.IsHolding && (isSynced || hasTrouble || _frames.HoldsUntil <= now.Moment))
        {
            Release(now);
        }

        Reconcile(now);
        Begin(now);
        if (CatchUp.Departures.AreUnderWay)
        {
            EndDepartures(isSessionEnding: false);
        }

        _emitter.Outlet.Review();
        CatchUp.Review();
        _histories.Review();
        Status.Review();
        Flush();
    }

    /// <summary>When <see cref="Review"/> has something to do, if no input comes first.</summary>
    public Moment NextReview(Moment now) => Moment.Earlier(
        Moment.Earlier(_frames.HoldsUntil, Status.NextReview(now)),
        Moment.Earlier(Moment.Earlier(CatchUp.NextReview, CatchUp.Departures.NextReview(now)), _histories.NextReview));

    /// <summary>When <see cref="NextCall"/> will have one.</summary>
    public Moment NextCallDue => CatchUp.HasBegun ? CatchUp.Runner.NextDue : Moment.Never;

    /// <summary>Lets the messages through that have waited for the catch-up.</summary>
    public void Release(in Instant now)
    {
        Recorder?.OnReleased(now);
        _frames.Release();
        Reconcile(now);
    }

    /// <summary>Lets the tasks whose reads have ended draw their conclusions, unless messages are still held back.</summary>
    public void Reconcile(in Instant now)
    {
        if (!_frames.IsHolding)
        {
            Begin(now, Context.CanCatchUp ? Origin.Recovered : Origin.Live);
            CatchUp.Runner.Reconcile(OnReconcileFailed);
        }
    }

    /// <summary>Begins an input that is no frame.</summary>
    public void Begin(in Instant now, Origin origin = Origin.Live, Moment? drainedAt = null) =>
        _emitter.Arrival = new(now, origin, drainedAt ?? Moment.Earlier(_heardUpTo, now.Moment));

    private void OnFrameLost()
    {
        if (HasAccountEvents)
        {
            CatchUp.SuspectLoss(account: null, "a frame was unreadable");
        }
    }

    private void OnReconcileFailed(Exception exception) =>
        _emitter.EmitUnreadable([new($"a catch-up could not be used: {exception.Message}", "")], 1, _redactor);

    private void AddTasks()
    {
        var runner = CatchUp.Runner;
        runner.CanCatchUp = _settings.CatchUp;
        if (_reader.CreateCatchUpTasks() is { } tasks)
        {
            tasks.ToList().ForEach(task => CatchUp.Add(task));
            return;
        }

        runner.CanCatchUp &= _reader.PlanCatchUp() is not null;
        runner.Plan = () => _reader.PlanCatchUp() ?? [];
        CatchUp.Add(new() { Name = "catch-up", Read = () => [], Reconcile = _reader.Reconcile });
    }
}
