using Microsoft.Extensions.Logging.Abstractions;
using VenueStreams.Adapters;
using VenueStreams.Delivery;
using VenueStreams.Sessions;
using VenueStreams.Time;

namespace VenueStreams.Simulation;

/// <summary>
/// One run of a client. The feed, the adapter, the conversation, the queue and the checkpoints are the real ones. The
/// drivers stand in only for the loops that wait on sockets and timers.
/// </summary>
internal sealed class ClientProcess
{
    public ClientProcess(Stage stage, Application application, Checkpoint? checkpoint)
    {
        Stage = stage;
        Application = application;
        Actor = new(stage.Timeline);
        var options = new VenueClientOptions { TimeProvider = new MachineClock(stage) };
        options.QueueCapacity = stage.Scenario.IsCramped ? 300 : options.QueueCapacity;
        Session = stage.Scenario.AddSession(new VenueClient(options), stage);
        Queue = new(options.QueueCapacity, options.BacklogCapacity, options.TimeProvider);
        Queue.AttachReader();
        Reader = new(Queue);

        checkpoint?.EnsureCoveredBy([(Session.Name, Session.Venue, Session.Accounts)], application.Dropped);
        var saved = Causes.Spoil(checkpoint, stage.Cause)?.Sessions ?? [];
        var start = SessionStart.Prepare(Session.Name, Adapter, saved, Queue, NullLogger.Instance);
        Feed = Causes.FeedOf(start, Adapter, Queue, stage.Cause);
        Reader.Track(Feed.Progress);
        State.Add(Feed.Store);
        Rest = new(this);
    }

    public Stage Stage { get; }

    public Application Application { get; }

    public Actor Actor { get; private set; }

    public AccountChanges Accounts => new(Adapter, Session.Subscriptions, Feed, Reader);

    public VenueSession Session { get; }

    public VenueAdapter Adapter => Session.Adapter;

    public VenueOptions Options => Adapter.Options;

    public Feed Feed { get; }

    public EventQueue Queue { get; }

    public EventReader Reader { get; }

    public VenueState State { get; } = new();

    public RestDriver Rest { get; private set; }

    public SimulatedConnection? Connection { get; set; }

    public bool CredentialsHaveWorked { get; set; }

    public Instant Now => Adapter.Clock.Now;

    public bool IsQueueFull => Queue.IsFullFor(Feed.Share);

    public TimeSpan Until(Moment moment) => moment - Adapter.Clock.Moment;

    public void Start()
    {
        Feed.OnStarted(Now);
        Causes.OnStarted(Feed, Stage.Cause);
        RunLoops();
    }

    /// <summary>Starts a session that has faulted again.</summary>
    public void Restart()
    {
        Actor = new(Stage.Timeline) { Stepped = Actor.Stepped };
        Rest = new(this);
        Feed.OnRestarted(Now);
        Actor.Run(RunLoops);
    }

    /// <summary>Ends the session as disposal or a fault does. Its events can still be read.</summary>
    public void End(SessionState state = SessionState.Closed, string? reason = null)
    {
        Connection?.Close(wasStopped: true);
        Feed.OnEnded(state, reason, Now);
        Actor.Stop();
    }

    public void Crash()
    {
        Connection?.Abandon();
        Actor.Stop();
    }

    private void RunLoops()
    {
        new CatchUpDriver(this).Start();
        new SocketDriver(this).Start();
    }

    /// <summary>Each process has a clock object of its own, so that it shares no nonce with the one before.</summary>
    private sealed class MachineClock(Stage stage) : TimeProvider
    {
        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public override DateTimeOffset GetUtcNow() => stage.Timeline.GetUtcNow() + stage.ClockError;

        public override long GetTimestamp() => stage.Cause == Cause.Time ? GetUtcNow().UtcTicks : stage.Timeline.GetTimestamp();
    }
}
