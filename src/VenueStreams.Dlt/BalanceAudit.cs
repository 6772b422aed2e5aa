namespace VenueStreams.Dlt;

/// <summary>Chains every entry delivered for one customer and currency. A break that stays means that an entry is missing.</summary>
internal sealed class BalanceAudit
{
    private BalanceLinks _links;
    private decimal? _opening;
    private bool _isBlind;

    public bool IsBroken => _links.Pieces > 1 || (_links.Pieces == 1 && _opening is { } opening && _links.Start != opening);

    /// <summary>When the chain last got worse, by the local clock.</summary>
    public DateTimeOffset BrokeAt { get; private set; }

    /// <summary>When it was last whole, by the venue's clock.</summary>
    public DateTimeOffset? WholeUntil { get; private set; }

    /// <summary>Sets the balance that the first entry must start from. Null when that is in doubt.</summary>
    public void Open(decimal? balance) => _opening = balance;

    public void Add(decimal before, decimal after, DateTimeOffset asOf, DateTimeOffset now)
    {
        var pieces = _links.Pieces;
        _links.Add(before, after);
        BrokeAt = _links.Pieces > pieces ? now : BrokeAt;
        WholeUntil = IsBroken ? WholeUntil : asOf;
    }

    /// <summary>Notes an entry with no balance, which leaves a break that proves nothing.</summary>
    public void AddWithoutBalance() => _isBlind = true;

    /// <summary>Starts afresh. True when the break that it forgets was a real one.</summary>
    public bool Reset()
    {
        var wasReal = !_isBlind;
        _links.Clear();
        (_opening, _isBlind) = (null, false);
        return wasReal;
    }
}
