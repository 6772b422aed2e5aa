namespace VenueStreams.Simulation;

/// <summary>
/// Nothing is missing in silence. That is judged whenever the client vouches for a period, by moving <c>completeThrough</c>
/// or by closing a gap, and for all time once the faults have stopped.
/// </summary>
internal sealed class CoverRule
{
    private readonly Truth _truth;
    private readonly Evidence _evidence;
    private readonly Action<string> _report;
    private readonly Cover _cover;

    // The facts that nothing has vouched for yet, by account and stamp.
    private readonly Dictionary<string, PriorityQueue<TrueFact, DateTimeOffset>> _ahead = [];

    // Those that were missing when the client passed them, and that it could not see then.
    private readonly List<TrueFact> _passed = [];

    public CoverRule(Application application, Truth truth, Evidence evidence, Action<string> report)
    {
        _truth = truth;
        _evidence = evidence;
        _report = report;
        _cover = new(application, truth);
        truth.Made += Await;
    }

    /// <summary>A gap that comes again under its key replaces the earlier one.</summary>
    public void OnOpened(Gap gap)
    {
        _cover.Close(gap.Key!).ForEach(Await);
        _cover.Open(gap);
    }

    /// <param name="gap">It is no longer open.</param>
    /// <param name="vouchedFor">Its facts that were made before this time must have come.</param>
    public void OnClosed(Gap gap, DateTimeOffset vouchedFor)
    {
        _cover.Close(gap.Key!).ForEach(Await);

        // A gap of the whole session answers only for the accounts that were being watched.
        var bare = _ahead.Where(account => (gap.Account ?? account.Key) == account.Key)
            .SelectMany(account => account.Value.UnorderedItems, (_, item) => item.Element)
            .Where(fact => fact is { IsMissing: true, WasUnfinished: false } && fact.MadeAt < vouchedFor && fact.LiesIn(gap))
            .Where(fact => gap.Account is not null || !fact.WasUnwatched)
            .Where(fact => _cover.IsOfPortfolio(fact, gap) && _evidence.ShowsInARead(fact) && !_cover.Covers(fact));
        if (bare.FirstOrDefault() is { } first)
        {
            _report($"early close: {first} has not come, and lies in no other gap than {EventJson.Serialize(gap)}");
        }
    }

    public void OnProgress(AccountProgress progress, Reading reading)
    {
        if (progress is not { Account: { } account, CompleteFrom: { } from, CompleteThrough: { } through })
        {
            return;
        }

        if (through > reading.ReadAt + Slacks.Clock)
        {
            _report($"not complete: {account} is called complete through {through:O}, which is in the future");
        }

        var ahead = AheadOf(account);
        while (ahead.TryPeek(out var fact, out var time) && time <= through)
        {
            ahead.Dequeue();
            if (!fact.IsMissing || _cover.TryCover(fact))
            {
                continue;
            }

            _passed.Add(fact);
            if (time >= from && _evidence.ShowsInARead(fact))
            {
                _report($"not complete: {account} is called complete through {through:O}, without {fact}");
            }
        }

        var overtaken = _truth.Waits.Find(wait => wait.Time >= from && wait.Time <= through && wait.Account == account
            && wait.BeganAt < reading.QueuedAt && !(wait.EndedAt <= reading.ReadAt) && !wait.WasCutAway && !_cover.Covers(wait));
        if (overtaken is not null)
        {
            _report($"not complete: {account} is called complete through {through:O}, while a row of {overtaken.Time:O} is pending");
        }
    }

    public void CheckAfterHealing()
    {
        List<TrueFact> facts = [.. _passed, .. _ahead.Values.SelectMany(ahead => ahead.UnorderedItems, (_, item) => item.Element)];
        _passed.Clear();
        _ahead.Clear();
        foreach (var fact in facts.Where(fact => fact.IsMissing && !_cover.TryCover(fact)))
        {
            _passed.Add(fact);
            if (_evidence.ShowsInTheEnd(fact))
            {
                _report($"missing: {fact} lies in no open gap");
            }
        }
    }

    public bool Covers(TrueFact fact) => _cover.Covers(fact);

    private void Await(TrueFact fact) => AheadOf(fact.Account).Enqueue(fact, fact.Time);

    private PriorityQueue<TrueFact, DateTimeOffset> AheadOf(string account) =>
        _ahead.GetValueOrDefault(account) ?? (_ahead[account] = new());
}
