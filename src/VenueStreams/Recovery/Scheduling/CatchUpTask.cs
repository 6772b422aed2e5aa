using VenueStreams.Recovery;

namespace VenueStreams.Adapters;

/// <summary>
/// One thing to read over REST, such as an account's trades in a market. Each task has its own health and due time, so
/// one that fails holds up no other. The engine reads it after each connect, on a suspected loss, and on a timer.
/// Its methods are for the reader alone, and do nothing before the task has been added.
/// </summary>
public sealed class CatchUpTask
{
    /// <summary>Unique within the account, and the same in every run: it is part of the checkpoint's format.</summary>
    public required string Name { get; init; }

    /// <summary>The account that it is about. Null for the whole session.</summary>
    public string? Account { get; init; }

    /// <summary>Its only instrument, if it has one.</summary>
    public string? Symbol { get; init; }

    /// <summary>Its only portfolio, if it has one.</summary>
    public string? PortfolioId { get; init; }

    /// <summary>What may be missing while the venue refuses it. Any account event by default.</summary>
    public GapScope Scope { get; init; }

    /// <summary>What it reads. A history by default.</summary>
    public CatchUpKind Kind { get; init; }

    /// <summary>
    /// One read: yields a call, and goes on once the call has its result. Frames and other tasks may come in between.
    /// A failed call or an exception ends the read, and it is made again later.
    /// </summary>
    public required Func<IEnumerable<RestCall>> Read { get; init; }

    /// <summary>
    /// Called when a read has ended, well or not, and no frame is held back: the time to report what is unexplained.
    /// With catch-up switched off, nothing is read and this is still called.
    /// </summary>
    public Action? Reconcile { get; init; }

    /// <summary>
    /// The time of the oldest row whose outcome is still to come, if there is one. That outcome will carry the row's old
    /// time, so a gap that may hold it reaches back as far.
    /// </summary>
    public Func<DateTimeOffset?>? OldestPending { get; init; }

    internal string FullName => field ??= $"{Account}/{Name}";

    internal (CatchUpEngine Engine, ScheduledTask State)? Added { get; set; }

    /// <summary>The socket may have lost something that this task can find. It is read next, or a gap follows.</summary>
    public void SuspectLoss(string reason) => Added?.Engine.SuspectLoss(Added.Value.State, reason);

    /// <summary>What it reads has changed, though nothing is lost. It is read next. Repeated requests are spaced out.</summary>
    public void Refresh() => Added?.Engine.Refresh(Added.Value.State);

    /// <summary>Asks for a read when REST and the socket have had time to agree. Such a read cannot ask for another.</summary>
    public void Recheck() => Added?.Engine.Recheck(Added.Value.State, concernsLoss: false);

    /// <summary>As <see cref="Recheck"/>, for something that becomes a gap unless it arrives. It is granted each time.</summary>
    public void RecheckLoss() => Added?.Engine.Recheck(Added.Value.State, concernsLoss: true);

    /// <summary>What <see cref="RecheckLoss"/> was waiting for has all arrived, so there is no hole and no read is needed.</summary>
    public void WithdrawRecheck() => Added?.Engine.WithdrawRecheck(Added.Value.State);

    /// <summary>Ends the task for good. The gap that it had while refused closes, so first emit one for what stays unread.</summary>
    public void Remove() => Added?.Engine.Remove(Added.Value.State);
}

/// <summary>What a <see cref="CatchUpTask"/> reads.</summary>
public enum CatchUpKind
{
    /// <summary>Fills or movements, or what proves them complete. One that can be read shows that REST works.</summary>
    History,

    /// <summary>The present orders, balances or positions, or the list of markets.</summary>
    Snapshot,

    /// <summary>Something that the session can do without. Failing to read it never delays <c>live</c> or makes a gap.</summary>
    Extra,
}
