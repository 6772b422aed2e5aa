using Microsoft.Extensions.Logging.Abstractions;
using VenueStreams.Adapters;
using VenueStreams.Delivery;
using VenueStreams.Json;
using VenueStreams.Sessions;

namespace VenueStreams.Simulation;

/// <summary>A way of losing money that the design rules out. Putting one back shows that the rules can fail.</summary>
internal enum Cause
{
    None,

    /// <summary>Waits, and the venue's time, follow the machine's clock when it is set.</summary>
    Time,

    /// <summary>All tasks are one pass, which fails and is judged as a whole.</summary>
    UnitOfWork,

    /// <summary>The checkpoint keeps only the newest facts, by a limit of its own.</summary>
    Facts,

    /// <summary>The state is current whenever the last status said live, and a paused socket changes nothing.</summary>
    BeingCurrent,

    /// <summary>The checkpoint does not name the open orders and positions.</summary>
    WhatIsOpen,

    /// <summary>One gap over everything stands in for all others.</summary>
    BlanketGap,

    /// <summary>Some fills are not delivered, and each has a gap that fits it exactly.</summary>
    DroppedFills,

    /// <summary>An unread gap closes as soon as it has opened. What it covered still comes.</summary>
    EarlyClose,
}

/// <summary>Puts a <see cref="Cause"/> back from outside, so that the library needs no switch for it.</summary>
internal static class Causes
{
    private const int FactsKept = 100;

    public static Checkpoint? Spoil(Checkpoint? checkpoint, Cause cause) =>
        checkpoint is null ? null : new([.. checkpoint.Sessions.Select(session => Spoil(session, cause))]);

    public static Feed FeedOf(SessionStart start, VenueAdapter adapter, EventQueue queue, Cause cause)
    {
        if (cause != Cause.UnitOfWork)
        {
            return start.Feed;
        }

        var venue = new VenueDefinition(adapter.Venue.Name, context => new OnePass(context, adapter.Venue.CreateReader(context)));
        return new(venue, start.Checkpoint, start.Settings, start.At, queue, adapter.Redactor, NullLogger.Instance);
    }

    public static void OnStarted(Feed feed, Cause cause)
    {
        if (cause == Cause.BeingCurrent)
        {
            feed.Store.IsCurrentFor = null;
        }
    }

    private static SessionCheckpoint Spoil(SessionCheckpoint session, Cause cause) => cause switch
    {
        Cause.Facts => session with { Facts = [.. session.Facts.TakeLast(FactsKept)], Ranges = [] },
        Cause.WhatIsOpen => session with { Open = [.. session.Open.Where(item => item.Event is Gap)] },
        _ => session,
    };

    private sealed class OnePass(FeedContext context, VenueReader reader) : VenueReader(context)
    {
        public override void Read(ref JsonCursor frame) => reader.Read(ref frame);

        public override void Normalize(object message) => reader.Normalize(message);

        public override void OnConnected() => reader.OnConnected();

        public override void OnResumed(DateTimeOffset? since) => reader.OnResumed(since);

        public override IEnumerable<CatchUpTask> CreateCatchUpTasks()
        {
            var tasks = reader.CreateCatchUpTasks()!.ToList();
            yield return new()
            {
                Name = "everything",
                Read = () => tasks.SelectMany(task => task.Read()),
                Reconcile = () => tasks.ForEach(task => task.Reconcile?.Invoke()),
            };
        }
    }
}
