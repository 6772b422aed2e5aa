using VenueStreams.Json;

namespace VenueStreams.Adapters;

/// <summary>
/// What a venue's messages mean. A reader has no socket, clock, timer or secret: it sees only what the engine hands it, one
/// call at a time but for <see cref="Parse"/>. That is why a recording replays to the same events. An exception costs one
/// frame or job, and is reported.
/// </summary>
/// <param name="context">The session that this reader serves.</param>
public abstract class VenueReader(FeedContext context)
{
    /// <summary>Where results go.</summary>
    protected FeedContext Context { get; } = context;

    /// <summary>
    /// Reads one frame whole, then acts on it: reports a control reply, emits market data, or passes an account message to
    /// <see cref="FeedContext.Submit"/>. A <see cref="FormatException"/> becomes an <see cref="Unreadable"/> event.
    /// </summary>
    public abstract void Read(ref JsonCursor frame);

    /// <summary>
    /// Optional, for speed. Gives the message of a frame that <see cref="Read"/> would do nothing with but submit, or else
    /// null. In a burst the engine calls it on a second thread, beside the other members, so it must use no state. It then
    /// submits the message itself. After null, an exception or an unreadable row, the frame goes to <see cref="Read"/>.
    /// </summary>
    public virtual object? Parse(ref JsonCursor frame) => null;

    /// <summary>Turns a submitted or recovered message into events. Messages may come in any order, and more than once.</summary>
    public abstract void Normalize(object message);

    /// <summary>
    /// The things to read over REST, each with its own health and due time. It is called once, and
    /// <see cref="FeedContext.AddCatchUpTask"/> adds more later. With null, the default, <see cref="PlanCatchUp"/> is used.
    /// </summary>
    public virtual IEnumerable<CatchUpTask>? CreateCatchUpTasks() => null;

    /// <summary>
    /// For a reader without tasks: the jobs of one catch-up, which succeed or fail as a whole. Null, the default, when the venue
    /// has no way to catch up, so that each outage is a gap. A job yields a call,
    /// and goes on once the call has its result. If the call fails, the job is dropped, the others run, and the catch-up is retried.
    /// </summary>
    public virtual IEnumerable<IEnumerable<RestCall>>? PlanCatchUp() => null;

    /// <summary>
    /// For a reader without tasks: called when a catch-up has ended and waiting messages are through.
    /// It is the time to report what is still unexplained.
    /// </summary>
    public virtual void Reconcile()
    {
    }

    /// <summary>Called for each new socket, before its first frame.</summary>
    public virtual void OnConnected()
    {
    }

    /// <summary>
    /// Called when account messages flow again after an outage or a restart. After a restart, <paramref name="since"/> is
    /// the time up to which the stream was complete.
    /// </summary>
    public virtual void OnResumed(DateTimeOffset? since)
    {
    }

    /// <summary>Called when a frame, or a row of it, could not be read. The engine has already asked for a catch-up.</summary>
    public virtual void OnUnreadable()
    {
    }

    /// <summary>
    /// Called when an account has joined <see cref="FeedContext.Accounts"/>: the time to add its tasks. One that was
    /// watched before still has its marks and histories, as after a restart.
    /// </summary>
    public virtual void OnAccountAdded(string account)
    {
    }

    /// <summary>Called when an account has left. Its tasks are gone. Forget it, but leave its marks.</summary>
    public virtual void OnAccountRemoved(string account)
    {
    }
}
