using VenueStreams.Adapters;
using VenueStreams.Delivery;
using VenueStreams.Time;

namespace VenueStreams.Recovery;

/// <summary>The histories of one session, what they share, and what time does to all of them at once.</summary>
internal sealed class Histories(
    SessionCheckpoint start, FactStore store, Marks marks, Emitter emitter, CatchUpEngine catchUp, FeedSettings settings)
{
    private readonly Dictionary<string, History> _byName = [];
    private readonly List<History> _unlisted = [];
    private readonly Dictionary<string, List<DeliveredFact>> _toRestore =
        start.Facts.GroupBy(fact => fact.History).ToDictionary(facts => facts.Key, facts => facts.ToList());

    private bool _isReady;
    private TimeSpan? _clockLead;
    private bool _hasCheckedCursors;
    private bool _hasStoredStart;
    private int _connections;

    public FactStore Store => store;

    public IReadOnlyList<string> EarlierAccounts => field ??= [.. start.ProgressByAccount().Keys.Order(StringComparer.Ordinal)];

    public Marks Marks => marks;

    public Emitter Emitter => emitter;

    public CatchUpEngine CatchUp => catchUp;

    public FeedSettings Settings => settings;

    public Moment RunBegan { get; } = emitter.Arrival.At.Moment;

    /// <summary>When <see cref="Review"/> is next to move the cursors that REST does not.</summary>
    public Moment NextReview { get; private set; } = Moment.Never;

    /// <summary>Tells the facts of each connection, and those from REST meanwhile, apart. 0 is for a checkpoint's.</summary>
    public int Stretch => (2 * _connections) + (emitter.Arrival.Origin == Origin.Live ? 1 : 2);

    public History? Find(string name) => _byName.GetValueOrDefault(name);

    /// <summary>Those of the other histories of its account.</summary>
    public IEnumerable<VenueTime> LatestTimesBeside(History history) =>
        _byName.Values.Where(other => other != history && other.Account == history.Account).Select(other => other.LatestTime).OfType<VenueTime>();

    public History Get(string? account, string name, HistoryKind kind)
    {
        var fullName = $"{account}/{name}";
        if (!_byName.TryGetValue(fullName, out var history))
        {
            history = new(this, store.Get(fullName), account, kind);
            _byName[fullName] = history;
            if (_isReady)
            {
                Restore(history);
            }

            // A frame that was held back has the time that was believed when it came, which may have been wrong.
            _hasCheckedCursors &= StepTo(emitter.Arrival.At).Duration() <= VenueClock.LargestNudge;
            if (_hasCheckedCursors)
            {
                history.WindBackIfAhead();
            }
        }

        return history;
    }

    /// <summary>Call it once it is known whether the session can catch up.</summary>
    public void Begin()
    {
        _isReady = true;
        _byName.Values.ToList().ForEach(Restore);
    }

    /// <summary>When the present socket, or the last, opened.</summary>
    public Moment ConnectedAt { get; private set; }

    public void OnConnected()
    {
        _connections++;
        ConnectedAt = emitter.Arrival.At.Moment;
        foreach (var history in _byName.Values)
        {
            history.KeepWitness();
        }
    }

    /// <summary>A history that REST does not list has a fact beyond its cursor.</summary>
    public void OnUnlistedFact(History history)
    {
        _unlisted.Add(history);
        if (NextReview == Moment.Never)
        {
            NextReview = emitter.Arrival.At.Moment + settings.HistoryOverlap;
            catchUp.Wake?.Invoke();
        }
    }

    /// <summary>Without this, the facts that no read confirms would stay in the checkpoint for good.</summary>
    public void Review()
    {
        var now = emitter.Arrival.At.Moment;
        if (NextReview <= now)
        {
            _unlisted.RemoveAll(history => !history.AdvanceByAge());
            NextReview = _unlisted.Count > 0 ? now + settings.HistoryOverlap : Moment.Never;
        }
    }

    /// <summary>Notices a step of the venue's clock, and undoes what was built on the old one.</summary>
    public void FollowClock()
    {
        var now = emitter.Arrival.At;
        var step = StepTo(now);
        _clockLead = LeadAt(now);
        var hasStepped = step.Duration() > VenueClock.LargestNudge;
        if (hasStepped)
        {
            catchUp.Runner.AbandonAll();
            _hasCheckedCursors = false;
            _hasStoredStart = false;
        }

        if (hasStepped && step < TimeSpan.Zero)
        {
            emitter.Shown.Forget();
        }

        if (now.Trust == ClockTrust.Confirmed && !_hasStoredStart)
        {
            _hasStoredStart = true;
            catchUp.Start.Store();
        }

        // This machine's clock counts only once REST has answered without telling the venue's.
        var isTimeKnown = now.Trust == ClockTrust.Confirmed
            || (now.Trust == ClockTrust.Unknown && (catchUp.Runner.Replies > 0 || !catchUp.Runner.CanCatchUp));
        if (isTimeKnown && !_hasCheckedCursors)
        {
            _hasCheckedCursors = true;
            CheckCursors();
        }
    }

    /// <summary>
    /// A time in whole seconds leaves open whether a row came before the start. The first catch-up ends before anyone is
    /// told that the session is live, so there it may count as old. A later read must not risk skipping it.
    /// </summary>
    public bool IsBeforeStart(string? account, DateTimeOffset? time)
    {
        if (VenueTime.Of(time) is not { } stamp)
        {
            return true;
        }

        if (catchUp.IsFirstCatchUp && !ShownTime.IsPlausible(stamp, emitter.Arrival.At))
        {
            // The venue's stamps run ahead, so they cannot say that a row which is there already is new.
            return true;
        }

        var mayBeRoundedDown = stamp.Ticks % TimeSpan.TicksPerSecond == 0
            && !catchUp.IsFirstCatchUp
            && !catchUp.Start.IsChosen(account);
        var latest = stamp + TimeSpan.FromSeconds(mayBeRoundedDown ? 1 : 0);

        // The start is stored in whole milliseconds.
        return latest.UnixMilliseconds <= catchUp.Start.Of(account).UnixMilliseconds;
    }

    private static TimeSpan LeadAt(in Instant instant) => instant.Venue - new VenueTime(instant.Moment.Ticks);

    /// <summary>How far an instant's idea of the venue's clock is from the one that was last followed.</summary>
    private TimeSpan StepTo(in Instant instant) => LeadAt(instant) - _clockLead ?? TimeSpan.Zero;

    private void CheckCursors()
    {
        var woundBack = _byName.Values.ToList().FindAll(history => history.WindBackIfAhead());
        if (woundBack.Count > 0 && catchUp.Runner.CanCatchUp)
        {
            // A read that began from the old cursor has not covered what lies behind it.
            catchUp.Runner.AbandonAll();
            catchUp.SuspectLoss(account: null, "a cursor lay in the future");
        }
    }

    private void Restore(History history)
    {
        if (_toRestore.Remove(history.Name, out var facts))
        {
            facts.OrderBy(fact => fact.Position).ToList().ForEach(fact => history.Restore(fact));
        }

        history.KeepWitness();
    }
}
