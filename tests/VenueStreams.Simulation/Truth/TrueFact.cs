namespace VenueStreams.Simulation;

/// <summary>A fill or a movement as the ledger has it, and what has become of it in one application.</summary>
internal sealed class TrueFact
{
    /// <summary>The ledger's key, which lacks the mark of ids that have started again.</summary>
    public required string Key { get; init; }

    public required string Account { get; init; }

    /// <summary>The venue's stamp.</summary>
    public required DateTimeOffset Time { get; init; }

    /// <summary>When it became a fact. For a match or an entry that was pending, that is later than its stamp.</summary>
    public required DateTimeOffset MadeAt { get; init; }

    /// <summary>Null if REST never gives it.</summary>
    public required IRestListing? Listing { get; init; }

    /// <summary>How many cuts came before its row.</summary>
    public required int Cuts { get; init; }

    /// <summary>Its account had been removed when it was made.</summary>
    public bool WasUnwatched { get; set; }

    public LedgerFill? Fill { get; init; }

    public LedgerMovement? Movement { get; init; }

    /// <summary>On SignalPlus.</summary>
    public string? Leg { get; init; }

    /// <summary>What its leg has filled since the start, with it.</summary>
    public decimal LegTotal { get; init; }

    /// <summary>The fact that had its key before a reset.</summary>
    public TrueFact? Namesake { get; set; }

    /// <summary>The venue has taken it back.</summary>
    public bool IsVoid { get; set; }

    /// <summary>The key under which it is in the books, if it is.</summary>
    public string? BookedKey { get; set; }

    /// <summary>The last run of the application that gave it to the books.</summary>
    public int BookedInRun { get; set; }

    /// <summary>A run read its frame, and lived to hand over all that it had read.</summary>
    public bool WasPushed { get; set; }

    /// <summary>A handler failed on it.</summary>
    public bool WasUnfinished { get; set; }

    /// <summary>It was booked after the checkpoint that a later run began from, so that run did not know of it.</summary>
    public bool WasAheadOfCheckpoint { get; set; }

    public bool IsMissing => BookedKey is null && !IsVoid;

    /// <summary>On SignalPlus, whether REST gives the totals of its portfolio.</summary>
    public bool IsListed => Listing is { IsListed: true };

    public decimal Amount => Fill?.Quantity ?? Movement!.Amount;

    /// <summary>Of movements, only JOJO's have one.</summary>
    public string? Symbol => Fill?.Symbol ?? (Key.StartsWith("jojo:", StringComparison.Ordinal) ? Key.Split(':')[3] : null);

    /// <summary>Names the list that REST has it in.</summary>
    public (string Account, bool IsFill, string? Part) History => Key[0] switch
    {
        'j' => (Account, Fill is not null, Symbol),

        // DerivaDEX has a family of movements for each asset.
        _ => (Account, Fill is not null, Movement?.Asset),
    };

    public bool HasFiguresOf(AccountEvent delivered) => delivered switch
    {
        Fill fill => Fill is { } truth && fill.Quantity == truth.Quantity && fill.Price == truth.Price
            && (fill.Side == Side.Buy) == truth.IsBuy && (fill.Fee ?? 0) == truth.Fee,
        Movement movement => movement.Amount == Movement?.Amount,
        _ => false,
    };

    public bool LiesIn(Gap gap) => !(Time < gap.From)
        && !(Time > gap.To)
        && (gap.Account ?? Account) == Account
        && (gap.Scope == GapScope.Account || (gap.Scope == GapScope.Fills) == (Fill is not null))
        && (gap.LegId is null || gap.LegId == Leg)
        && (gap.Symbol is null || (Symbol ?? gap.Symbol) == gap.Symbol);

    public override string ToString() => $"{Key} at {Time:O}";
}
