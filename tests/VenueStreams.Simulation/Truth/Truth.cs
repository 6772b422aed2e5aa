namespace VenueStreams.Simulation;

/// <summary>What has happened at the venue since the judging began.</summary>
internal sealed class Truth : ILedgerObserver
{
    private static readonly TimeSpan LongestWaitForAMatch = TimeSpan.FromHours(1);

    private readonly Stage _stage;
    private readonly Dictionary<string, TrueFact> _latestByKey = [];
    private readonly Dictionary<string, List<TrueFact>> _legs = [];
    private readonly Dictionary<byte[], List<TrueFact>> _frames = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<object, Wait> _waiting = [];
    private readonly HashSet<string> _pendingAtStart;

    public Truth(Stage stage)
    {
        _stage = stage;
        var ledger = stage.Simulator.Ledger;
        Start = Now;
        Earlier =
        [
            .. ledger.Fills.Select(fill => Of(fill, listing: null)),
            .. ledger.Movements.Select(movement => Of(movement, listing: null)),
        ];
        _pendingAtStart = [.. ledger.Movements.Where(IsPendingEntry).Select(movement => movement.Id)];
        ledger.Observers.Add(this);
    }

    /// <summary>Gets each fact that must be delivered, or lie in a gap.</summary>
    public event Action<TrueFact>? Made;

    public DateTimeOffset Start { get; }

    /// <summary>What happened before, and must not be delivered.</summary>
    public IReadOnlyList<TrueFact> Earlier { get; }

    /// <summary>In the order in which they were made.</summary>
    public List<TrueFact> Facts { get; } = [];

    public List<TrueFact> VoidFills { get; } = [];

    /// <summary>The oldest first.</summary>
    public List<Wait> Waits { get; } = [];

    /// <summary>A reset is a cut as well.</summary>
    public List<DateTimeOffset> Cuts { get; } = [];

    public List<DateTimeOffset> Resets { get; } = [];

    private bool MayHideOutcomes => _stage is { Simulator: JojoSimulator, Scenario.IsUnprovable: true };

    private DateTimeOffset Now => _stage.Timeline.GetUtcNow();

    /// <summary>The latest fact with a key. Earlier ones are its namesakes.</summary>
    public TrueFact? Find(string key) => _latestByKey.GetValueOrDefault(key);

    public IReadOnlyList<TrueFact> FillsOf(string leg) => _legs.GetValueOrDefault(leg) ?? [];

    /// <summary>The facts that were made at or after a time, the latest first.</summary>
    public IEnumerable<TrueFact> MadeSince(DateTimeOffset? time)
    {
        for (var index = Facts.Count - 1; index >= 0 && !(Facts[index].MadeAt < time); index--)
        {
            yield return Facts[index];
        }
    }

    /// <summary>The facts that a frame carries, the first time that it is asked.</summary>
    public List<TrueFact>? TakeFactsOf(byte[] frame) => _frames.Remove(frame, out var facts) ? facts : null;

    /// <summary>
    /// True when a proof may be standing at a time because of a match just after it. Where paging cannot reach back to a
    /// match, the client may never learn its outcome, and gives it up after an hour.
    /// </summary>
    public bool MayAwaitAMatchAt(DateTimeOffset? time, DateTimeOffset asOf) => MayHideOutcomes
        && time >= asOf - LongestWaitForAMatch
        && MadeSince(time).Where(fact => fact.Fill is not null).Select(fact => fact.Time).Concat(Waits.Select(wait => wait.Time))
            .Any(stamp => stamp >= time && stamp <= time + TimeSpan.FromMilliseconds(10));

    /// <summary>Call it when the client has had the time to learn every outcome that it can.</summary>
    public void ForgetWaits() => Waits.RemoveAll(wait => wait.EndedAt <= (MayHideOutcomes ? Now - (2 * LongestWaitForAMatch) : Now));

    /// <summary>Call it when no frame is on its way.</summary>
    public void ForgetFrames() => _frames.Clear();

    void ILedgerObserver.OnFill(LedgerFill fill, IRestListing? listing)
    {
        var fact = Of(fill, listing);
        if (fact.Leg is { } leg)
        {
            _legs.TryAdd(leg, []);
            _legs[leg].Add(fact);
        }

        Add(fact, isOwed: true);
    }

    void ILedgerObserver.OnFillFailed(LedgerFill fill)
    {
        if (Find(fill.Key) is { } fact)
        {
            fact.IsVoid = true;
            VoidFills.Add(fact);
        }
    }

    void ILedgerObserver.OnMovement(LedgerMovement movement, IRestListing? listing)
    {
        if (IsPendingEntry(movement))
        {
            BeginWait(movement.Id, new(movement.Account, Symbol: null, movement.Time, Now));
            return;
        }

        // The outcome of an entry from before the start may come, and need not.
        EndWait(movement.Id);
        Add(Of(movement, listing), isOwed: !_pendingAtStart.Remove(movement.Id));
    }

    void ILedgerObserver.OnMatch(object match, string symbol, DateTimeOffset time, bool isPending)
    {
        if (isPending)
        {
            BeginWait(match, new(_stage.Simulator.Accounts[0], symbol, time, Now));
        }
        else
        {
            EndWait(match);
        }
    }

    void ILedgerObserver.OnFrame(byte[] frame, string key)
    {
        if (Find(key) is { } fact && !_frames.TryAdd(frame, [fact]))
        {
            _frames[frame].Add(fact);
        }
    }

    void ILedgerObserver.OnHistoryCut()
    {
        Cuts.Add(Now);
        foreach (var wait in _waiting.Values)
        {
            wait.WasCutAway = true;
        }
    }

    void ILedgerObserver.OnIdsRestarted() => Resets.Add(Now);

    /// <summary>DerivaDEX's pending withdrawal is a row of its own, and so a fact like any other.</summary>
    private bool IsPendingEntry(LedgerMovement movement) =>
        movement.Status == LedgerMovementStatus.Pending && _stage.Simulator is DltSimulator;

    private void BeginWait(object identity, Wait wait) => Waits.Add(_waiting[identity] = wait);

    private void EndWait(object identity)
    {
        if (_waiting.Remove(identity, out var wait))
        {
            wait.EndedAt = Now;
        }
    }

    private void Add(TrueFact fact, bool isOwed)
    {
        fact.WasUnwatched = _stage.Unwatched.Contains(fact.Account);
        fact.Namesake = Find(fact.Key);
        _latestByKey[fact.Key] = fact;
        if (isOwed)
        {
            Facts.Add(fact);
            Made?.Invoke(fact);
        }
    }

    private TrueFact Of(LedgerFill fill, IRestListing? listing)
    {
        var leg = _stage.Simulator is SignalPlusSimulator ? fill.Id[..fill.Id.IndexOf(':', StringComparison.Ordinal)] : null;
        return new()
        {
            Key = fill.Key,
            Account = fill.Account,
            Time = fill.Time,
            MadeAt = Now,
            Listing = listing,
            Cuts = CutsBefore(fill.Time, listing),
            Fill = fill,
            Leg = leg,
            LegTotal = leg is not null && FillsOf(leg) is [.., var last] ? last.LegTotal + fill.Quantity : fill.Quantity,
        };
    }

    private TrueFact Of(LedgerMovement movement, IRestListing? listing) => new()
    {
        Key = movement.Key,
        Account = movement.Account,
        Time = movement.Time,
        MadeAt = Now,
        Listing = listing,
        Cuts = CutsBefore(movement.Time, listing),
        Movement = movement,
    };

    /// <summary>Stamps are coarse, so they count only for the outcome of a row that has been cut away.</summary>
    private int CutsBefore(DateTimeOffset time, IRestListing? listing) =>
        listing is { IsListed: false } ? Cuts.Count(cut => cut <= time) : Cuts.Count;
}
