namespace VenueStreams.Simulation;

/// <summary>Each delivered fact is one that the ledger has, with its figures, and none comes twice or under another's key.</summary>
internal sealed class OnceRule(Stage stage, Application application, Truth truth, Action<string> report)
{
    // Pending fills and DLT's pending entries are not owed, and the ledger does not keep them.
    private readonly Dictionary<string, int> _runsOfPending = [];

    /// <summary>Facts after a lagging checkpoint come again in the next run, and the books drop them.</summary>
    private bool DropsRepeats => application.Keeping == BookKeeping.CheckpointLags;

    public static string WithoutRestart(string key) =>
        key.IndexOf(":restart-", StringComparison.Ordinal) is >= 0 and var suffix ? key[..suffix] : key;

    /// <summary>Null when the ledger has no such fact.</summary>
    public TrueFact? Identify(AccountEvent delivered)
    {
        var keysMayRepeat = stage.Simulator is DerivaDexSimulator or JojoSimulator;
        var fact = truth.Find(WithoutRestart(delivered.Key!));
        while (fact is not null && !(fact.HasFiguresOf(delivered) && (!keysMayRepeat || fact.Time == delivered.Time)))
        {
            fact = fact.Namesake;
        }

        return fact;
    }

    /// <summary>The fact that the books have under a key, or that a handler has failed on.</summary>
    public TrueFact? FindDelivered(string key) => NamesakesOf(key).FirstOrDefault(fact => fact.BookedKey == key)
        ?? NamesakesOf(key).FirstOrDefault(fact => fact.WasUnfinished || fact.WasAheadOfCheckpoint);

    /// <summary>When a failure overtakes its fill, the reversal goes just ahead of the fill, so that no checkpoint parts them.</summary>
    public TrueFact? FindAboutToCome(Gap gap) => gap.Kind == GapKind.Reversed && _runsOfPending.ContainsKey(FailureOf(gap.FactKey!))
        ? NamesakesOf(gap.FactKey!).FirstOrDefault(fact => fact.Time == gap.From)
        : null;

    /// <summary>Returns the fact if it is new to the books.</summary>
    public TrueFact? Book(AccountEvent delivered, int run)
    {
        var key = delivered.Key!;
        if (delivered is PendingFill or Movement { Venue: DltVenue.Name, Status: MovementStatus.Pending })
        {
            CheckRepeat(key, _runsOfPending.TryGetValue(key, out var earlierRun) ? earlierRun : null, run);
            _runsOfPending[key] = run;
            return null;
        }

        if (Identify(delivered) is not { } fact)
        {
            report($"wrong: {EventJson.Serialize(delivered)}");
            return null;
        }

        var others = truth.Resets.Count > 0 ? NamesakesOf(key).Where(other => other != fact) : [];
        if (others.Any(other => other.BookedKey == key && !other.WasAheadOfCheckpoint))
        {
            report($"twice: {key} is the key of two facts");
        }

        var isNew = fact.BookedKey is null;
        CheckRepeat(key, isNew ? null : fact.BookedInRun, run);
        fact.BookedKey ??= key;
        fact.BookedInRun = run;
        return isNew ? fact : null;
    }

    private static string FailureOf(string fillKey) =>
        WithoutRestart(fillKey).Replace(":fill:", ":pendingFill:", StringComparison.Ordinal) + ":FAILED" + fillKey[WithoutRestart(fillKey).Length..];

    private void CheckRepeat(string key, int? earlierRun, int run)
    {
        if (earlierRun is not null && (earlierRun == run || !DropsRepeats))
        {
            report($"twice: {key}");
        }
    }

    private IEnumerable<TrueFact> NamesakesOf(string key)
    {
        for (var fact = truth.Find(WithoutRestart(key)); fact is not null; fact = fact.Namesake)
        {
            yield return fact;
        }
    }
}
