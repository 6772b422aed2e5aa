using VenueStreams.Recovery;
using VenueStreams.Time;

namespace VenueStreams.Adapters;

public sealed partial class FeedContext
{
    /// <summary>The values that survive a restart.</summary>
    public Marks Marks => Histories.Marks;

    /// <summary>False when catch-up is switched off or raw frames are replayed, so that a loss can only be reported.</summary>
    public bool CanCatchUp => CatchUp.Runner.CanCatchUp;

    /// <summary>True during the very first catch-up of a session that did not resume from a checkpoint.</summary>
    public bool IsFirstCatchUp => CatchUp.IsFirstCatchUp;

    /// <summary>While reconciling: true when the read ran to its end.</summary>
    public bool CatchUpSucceeded => Read is { Failure: null, Pending: null, HasStoppedShort: false };

    /// <summary>When the current or last read began, by the venue's clock.</summary>
    public DateTimeOffset CatchUpBegan => Read?.Began.Venue.Value ?? default;

    /// <summary>The latest value for which <see cref="IsSettled"/> is true, for a reply that is judged after its read.</summary>
    public DateTimeOffset SettledBefore => (Read?.SettledBefore ?? Moment.LongAgo).AsTime;

    /// <summary>True when the session began from a checkpoint.</summary>
    public bool IsResumed => _settings.Resumed;

    /// <summary>True from the end of a socket until account messages flow again. Reads go on meanwhile.</summary>
    public bool IsInterrupted => CatchUp.Gaps.IsInOutage;

    /// <inheritdoc cref="VenueOptions.HistoryOverlap" />
    public TimeSpan HistoryOverlap => _settings.HistoryOverlap;

    internal Histories Histories { get; }

    private CatchUpEngine CatchUp => Histories.CatchUp;

    private CatchUpRun? Read => CatchUp.Runner.Latest;

    /// <summary>The history called <paramref name="name"/> of an account. The name is part of the checkpoint's format.</summary>
    public History GetHistory(string? account, string name) => Histories.Get(account, name, HistoryKind.Unspecified);

    /// <summary>The same, saying what its positions are. The first call for a history decides that.</summary>
    public History GetHistory(string? account, string name, HistoryKind kind) => Histories.Get(account, name, kind);

    /// <summary>
    /// Adds a task to those of <see cref="VenueReader.CreateCatchUpTasks"/>, for an account or a market that has turned up.
    /// </summary>
    /// <exception cref="ArgumentException">A task of that account has the same name.</exception>
    /// <exception cref="InvalidOperationException">The reader has no tasks, and plans its catch-up as a whole.</exception>
    public void AddCatchUpTask(CatchUpTask task)
    {
        ArgumentNullException.ThrowIfNull(task);
        if (CatchUp.Runner.Plan is not null)
        {
            throw new InvalidOperationException("A reader that adds catch-up tasks must override CreateCatchUpTasks.");
        }

        CatchUp.Add(task);
    }

    /// <summary>
    /// Where the account's stream starts, by the venue's clock. It is kept across restarts. Older facts are not delivered.
    /// </summary>
    public DateTimeOffset StartOf(string? account) => CatchUp.Start.Of(account).Value;

    /// <summary>When a socket first watched the account. It is later than its start under <see cref="VenueOptions.StartFrom"/>.</summary>
    public DateTimeOffset FirstWatched(string? account) => CatchUp.Start.FirstWatched(account).Value;

    /// <summary>Asks for every task of one account, or of all, to be read soon. Repeated requests are spaced out.</summary>
    public void SuspectLoss(string reason, string? account = null) => CatchUp.SuspectLoss(account, reason);

    /// <summary>
    /// Asks for one more read when REST and the socket have had time to agree: of the task that is being read, or else of
    /// the account's. That one cannot ask again.
    /// </summary>
    public void Recheck(string? account = null) => CatchUp.Recheck(account, concernsLoss: false);

    /// <summary>As <see cref="Recheck(string)"/>, for something that becomes a gap unless it arrives. It is granted each time.</summary>
    public void RecheckLoss(string? account = null) => CatchUp.Recheck(account, concernsLoss: true);

    /// <summary>For a reader without tasks: true when the current catch-up is to cover this account. It may cover all regardless.</summary>
    public bool NeedsCatchUp(string account) => Read is { } read && (read.Accounts?.Contains(account) ?? true);

    /// <summary>
    /// True when whatever was under way at <paramref name="receivedAt"/>, a value of <see cref="ReceivedAt"/>, had reached
    /// both REST and the socket before this read began.
    /// </summary>
    public bool IsSettled(DateTimeOffset receivedAt) => receivedAt <= SettledBefore;

    /// <summary>For a venue whose orders only the socket gives: says whether an account's open orders can be relied on.</summary>
    public void SetOrdersCurrent(string? account, bool isCurrent) =>
        _ = isCurrent ? _store.StaleOrders.Remove(account) : _store.StaleOrders.Add(account);

    /// <summary>True while a gap with this key is open, from this run or an earlier one.</summary>
    public bool IsGapOpen(string key) => _emitter.Gaps.IsOpen(key);

    /// <summary>Emits a <see cref="GapClosed"/> if a gap with this key is open. Emit what it covered first.</summary>
    public void CloseGap(string key) => ReplaceGap(key, successor: null);

    /// <summary>
    /// Closes a gap, if it is open, behind one that takes its place. Both follow from the event before them: once that is
    /// finished, a later run emits whichever of the two this one did not get to.
    /// </summary>
    public void ReplaceGap(string key, Gap? successor)
    {
        if (!IsGapOpen(key))
        {
            return;
        }

        Marks.Set(Standing.ClosingMarks + key, 1);
        if (successor is not null)
        {
            _emitter.Gaps.Promise(successor);
            _emitter.EmitGap(successor);
        }

        _emitter.CloseGap(key);
        Marks.Remove(Standing.ClosingMarks + key);
    }

    /// <summary>Closes a gap that the reader knows to be open, also when it is no longer among those that the state keeps.</summary>
    public void CloseGap(string key, string? account)
    {
        if (IsGapOpen(key))
        {
            CloseGap(key);
        }
        else
        {
            _emitter.CloseGap(new GapClosed { Account = account, GapKey = key });
        }
    }

    /// <summary>
    /// Emits a value from a REST snapshot, if it differs from the state and cannot be older. One in doubt is checked again later.
    /// Set <paramref name="missedChange"/> when history has shown a change that the stream did not: REST is then known to be ahead.
    /// </summary>
    public void EmitSnapshot(StateEvent state, bool missedChange = false)
    {
        ArgumentNullException.ThrowIfNull(state);
        var quietSince = missedChange ? Read?.Began.Moment : Read?.SettledBefore;
        if (_emitter.EmitSnapshot(state, quietSince ?? Moment.LongAgo) == StateChange.Doubtful || missedChange)
        {
            Recheck(state.Account);
        }
    }

    /// <summary>Closes the gaps that an earlier run was about to close.</summary>
    internal void FinishClosingGaps()
    {
        foreach (var (key, _) in Marks.StartingWith(Standing.ClosingMarks))
        {
            _emitter.CloseGap(key);
            Marks.Remove(Standing.ClosingMarks + key);
        }
    }
}
