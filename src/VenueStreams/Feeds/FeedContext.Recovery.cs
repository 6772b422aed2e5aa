namespace VenueStreams.Adapters;

public sealed partial class FeedContext
{
    // The empty text stands for every account.
    private HashSet<string> _suspects = [];
    private HashSet<string> _beingCaughtUp = [];

    /// <summary>The values that survive a restart.</summary>
    public Marks Marks => Histories.Marks;

    /// <summary>False when catch-up is switched off or raw frames are replayed, so that a loss can only be reported.</summary>
    public bool CanCatchUp { get; internal set; }

    /// <summary>True during the very first catch-up of a session that did not resume from a checkpoint.</summary>
    public bool IsFirstCatchUp { get => Histories.IsFirstCatchUp; internal set => Histories.IsFirstCatchUp = value; }

    /// <summary>In <see cref="VenueReader.Reconcile"/>: true when every job of the catch-up ran to its end.</summary>
    public bool CatchUpSucceeded { get; internal set; }

    /// <summary>When the current or last catch-up began, by the venue's clock.</summary>
    public DateTimeOffset CatchUpBegan { get; private set; }

    /// <inheritdoc cref="VenueOptions.HistoryOverlap" />
    public TimeSpan HistoryOverlap => _settings.HistoryOverlap;

    internal HistoryBook Histories { get; }

    internal bool HasSuspects { get; private set; }

    private DateTimeOffset SettledBefore { get; set; }

    /// <summary>The history called <paramref name="name"/> of an account. The name is part of the checkpoint's format.</summary>
    public History GetHistory(string? account, string name)
    {
        var history = Histories.Get($"{account}/{name}");
        history.Account = account;
        return history;
    }

    /// <summary>When the account was first watched, by the venue's clock. It is kept across restarts. Older facts are not delivered.</summary>
    public DateTimeOffset StartOf(string? account) => Histories.StartOf(account);

    /// <summary>Asks for a catch-up soon, for one account or for all. Repeated requests are spaced out.</summary>
    public void SuspectLoss(string reason, string? account = null)
    {
        _suspects.Add(account ?? "");
        _emitter.Store.SuspectsLoss = HasSuspects = true;
        Listener?.OnLossSuspected(reason);
    }

    /// <summary>Asks for one more catch-up when REST and the socket have had time to agree. That one cannot ask again.</summary>
    public void Recheck(string? account = null) => Recheck(account, concernsLoss: false);

    /// <summary>As <see cref="Recheck(string)"/>, for something that becomes a gap unless it arrives. It is granted each time.</summary>
    public void RecheckLoss(string? account = null) => Recheck(account, concernsLoss: true);

    /// <summary>True when the current catch-up is to cover this account. A reader with few accounts may cover them all regardless.</summary>
    public bool NeedsCatchUp(string account) => _beingCaughtUp.Contains("") || _beingCaughtUp.Contains(account);

    /// <summary>True when whatever was under way at <paramref name="receivedAt"/> had reached both REST and the socket before this catch-up began.</summary>
    public bool IsSettled(DateTimeOffset receivedAt) => receivedAt <= SettledBefore;

    /// <summary>
    /// Emits a value from a REST snapshot, if it differs from the state and cannot be older. One in doubt is checked again later.
    /// Set <paramref name="missedChange"/> when history has shown a change that the stream did not: REST is then known to be ahead.
    /// </summary>
    public void EmitSnapshot(StateEvent state, bool missedChange = false)
    {
        ArgumentNullException.ThrowIfNull(state);
        if (_emitter.EmitSnapshot(state, SettledBefore, missedChange) == SnapshotResult.Doubtful || missedChange)
        {
            Recheck(state.Account);
        }
    }

    internal void BeginCatchUp(bool everything)
    {
        (_beingCaughtUp, _suspects, HasSuspects) = (everything ? [""] : _suspects, [], false);
        SettledBefore = DrainedAt - _settings.RestLag;
        CatchUpBegan = VenueNow;
        _emitter.Store.Round++;
    }

    private void Recheck(string? account, bool concernsLoss)
    {
        _suspects.Add(account ?? "");
        Listener?.OnRecheckWanted(concernsLoss);
    }
}
