namespace VenueStreams.Simulation;

/// <summary>
/// What the socket pushed, or REST can give, is delivered: no gap stands in for it. A venue that departs from its sheet,
/// and a memory that overflows, are let off in part. <see cref="CoverRule"/> still holds for what they are let off.
/// </summary>
internal sealed class DeliveryRule
{
    private readonly Stage _stage;
    private readonly Truth _truth;
    private readonly Books _books;
    private readonly List<TrueFact> _heard = [];
    private List<TrueFact> _owed = [];

    public DeliveryRule(Stage stage, Truth truth, Books books)
    {
        _stage = stage;
        _truth = truth;
        _books = books;
        truth.Made += fact => _owed.Add(fact);
    }

    public void OnFrameRead(byte[] frame)
    {
        foreach (var fact in _truth.TakeFactsOf(frame) ?? [])
        {
            if (!_stage.Unwatched.Contains(fact.Account))
            {
                _heard.Add(fact);
            }
        }
    }

    /// <summary>The application has committed all that its run has read.</summary>
    public void OnAllCommitted()
    {
        _heard.ForEach(fact => fact.WasPushed |= !fact.WasUnfinished);
        _heard.Clear();
    }

    public void OnRunEnded() => _heard.Clear();

    public List<string> CheckAfterHealing()
    {
        var missing = _owed.FindAll(fact => fact.IsMissing);
        _owed = missing.FindAll(IsRefused);

        // After a reset a push may have to wait for a read, so then only what REST can give counts.
        return
        [
            .. missing.Where(fact => fact.WasPushed && _truth.Resets.Count == 0).Select(fact => $"dropped: the socket gave {fact}"),
            .. missing.Where(CouldHaveBeenRead).Select(fact => $"unread: REST has {fact}"),
        ];
    }

    private bool IsRefused(TrueFact fact) => _stage.IsRefused(fact.Account, fact.Symbol);

    private bool CouldHaveBeenRead(TrueFact fact) => fact is { Leg: null, IsListed: true }
        && _stage.Scenario is { IsCramped: false, IsUnprovable: false }
        && !IsRefused(fact)
        && !_stage.Delisted.Contains(fact.Symbol ?? "")
        && !_books.OpenGaps.Values.Any(gap => gap.Kind == GapKind.Unavailable && fact.LiesIn(gap) && _truth.IsOfAReset(gap));
}
