namespace VenueStreams.Simulation;

/// <summary>
/// Which losses have left a trace that the client can find. The others are those that docs/guarantees.md lists as unseeable.
/// </summary>
internal sealed class Evidence(Stage stage, Truth truth, Books books)
{
    // A cut shows only as a known row that has gone. A row is known for certain once a checkpoint has it.
    private readonly HashSet<((string, bool, string?) History, int Cuts)> _knownRows = [];
    private readonly List<TrueFact> _unsaved = [];
    private readonly HashSet<string?> _provenAccounts = [];
    private readonly Dictionary<string, TrueFact> _latestLinks = [];

    public void OnBooked(TrueFact fact)
    {
        _unsaved.Add(fact);
        var isLink = fact.Movement?.Status == LedgerMovementStatus.Completed;
        if (isLink && !(_latestLinks.GetValueOrDefault(fact.Account)?.MadeAt > fact.MadeAt))
        {
            _latestLinks[fact.Account] = fact;
        }
    }

    /// <summary>REST has shown the client the account's rows from before the start.</summary>
    public void OnProven(string? account)
    {
        if (truth.Cuts.Count == 0 && _provenAccounts.Add(account))
        {
            _unsaved.AddRange(truth.Earlier.Where(fact => fact.Account == account));
        }
    }

    public void OnCheckpoint(bool isFrozen)
    {
        foreach (var fact in isFrozen ? [] : _unsaved.Where(fact => fact.Listing is not null || fact.MadeAt <= truth.Start))
        {
            _knownRows.Add((fact.History, fact.Cuts));
        }

        _unsaved.Clear();
    }

    public void OnRunEnded()
    {
        _unsaved.ForEach(fact => fact.WasAheadOfCheckpoint = true);
        _unsaved.Clear();
    }

    /// <summary>True when a read of its history, made now, would list the fact or show that rows have gone.</summary>
    public bool ShowsInARead(TrueFact fact) => fact.IsListed || fact switch
    {
        { Leg: not null } or { Listing: null, Fill: null } => false,
        _ => fact.Cuts == truth.Cuts.Count || _knownRows.Contains((fact.History, fact.Cuts)),
    };

    /// <summary>True when a read, DLT's chain or a leg's totals give the loss away, once the faults have stopped.</summary>
    public bool ShowsInTheEnd(TrueFact fact) => ShowsInARead(fact) || stage.Simulator switch
    {
        SignalPlusSimulator => books.KnownLegs.ContainsKey(fact.Leg!) && (!stage.Scenario.IsUnprovable || HasLaterFill(fact)),
        DltSimulator => fact.Movement?.Status != LedgerMovementStatus.Cancelled
            && _latestLinks.GetValueOrDefault(fact.Account)?.MadeAt > fact.MadeAt,
        _ => false,
    };

    /// <summary>A later fill's running total gives it away.</summary>
    private bool HasLaterFill(TrueFact fact) =>
        truth.FillsOf(fact.Leg!).Any(other => other.LegTotal > fact.LegTotal && other.BookedKey is not null);
}
