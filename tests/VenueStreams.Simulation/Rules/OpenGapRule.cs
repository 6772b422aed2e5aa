namespace VenueStreams.Simulation;

/// <summary>Once the faults have stopped, each gap that is still open has a cause, and each void fill has its one gap.</summary>
internal sealed class OpenGapRule(Stage stage, Application application, Truth truth, CoverRule cover)
{
    private readonly HashSet<string> _justified = [];
    private readonly HashSet<string> _legsToAddUp = [];

    private IEnumerable<Gap> Open => application.Books.OpenGaps.Values;

    /// <summary>A leg's gaps or fills have changed.</summary>
    public void OnLegChanged(string leg) => _legsToAddUp.Add(leg);

    public List<string> CheckAfterHealing()
    {
        List<string> problems = [.. Open.Select(CheckCause).OfType<string>(), .. CheckQuantities(), .. CheckVoidFills()];
        _legsToAddUp.Clear();
        return problems;
    }

    private string? CheckCause(Gap gap) => gap.Kind switch
    {
        GapKind.Unread when !stage.IsRefused(gap.Account, gap.Symbol) => $"stuck gap: {EventJson.Serialize(gap)}",
        GapKind.Unavailable when !IsJustified(gap) => $"false gap: {EventJson.Serialize(gap)}",
        _ => null,
    };

    private bool IsJustified(Gap gap)
    {
        if (_justified.Contains(gap.Key!) || stage.IsRefused(gap.Account, gap.Symbol))
        {
            return true;
        }

        // A forgotten portfolio looks like a plain order, and the client cannot tell when it was forgotten.
        var hasCause = stage.Scenario is { IsUnprovable: true } or { IsCramped: true }
            || (stage.Simulator is SignalPlusSimulator && truth.Cuts.Count > 0)
            || truth.HoldsACut(gap)
            || truth.IsOfAReset(gap)
            || stage.Delisted.Contains(gap.Symbol ?? "")
            || (gap.LegId is not null && (gap.From < truth.Start || truth.Earlier.Any(fill => fill.Leg == gap.LegId)))
            || truth.Waits.Exists(wait => wait.LiesIn(gap) && truth.Cuts.Exists(cut => cut >= wait.BeganAt))
            || truth.MadeSince(gap.From).Any(fact => IsBeyondTheClient(fact) && (fact.LiesIn(gap) || BreaksTheChainIn(fact, gap)));
        return hasCause && _justified.Add(gap.Key!);
    }

    /// <summary>A DLT entry that was pending moves the balance later than its stamp.</summary>
    private static bool BreaksTheChainIn(TrueFact fact, Gap gap) =>
        fact.Movement is not null && fact.Account == gap.Account && gap.Venue == DltVenue.Name && fact.MadeAt <= gap.To + Slacks.Clock;

    private static bool IsBeyondTheClient(TrueFact fact) =>
        (fact.BookedKey is null || fact.WasAheadOfCheckpoint) && fact is { Leg: not null } or { IsListed: false };

    /// <summary>An application books a gap's quantity, so too much is as bad as a fill that came twice.</summary>
    private IEnumerable<string> CheckQuantities() =>
        from gap in application.Keeping == BookKeeping.Transactional ? Open : []
        where gap is { Quantity: not null, LegId: { } leg } && _legsToAddUp.Contains(leg)
        group gap.Quantity by gap.LegId! into stated
        let missing = truth.FillsOf(stated.Key).Where(fill => fill.IsMissing).Sum(fill => fill.Amount)
        where stated.Sum() > missing
        select $"twice: the gaps of leg {stated.Key} state {stated.Sum()}, and {missing} is missing";

    /// <summary>A run cannot reverse a fill that it never knew to be in the books.</summary>
    private IEnumerable<string> CheckVoidFills() =>
        from fill in truth.VoidFills
        where fill is { BookedKey: not null, WasAheadOfCheckpoint: false }
        let gaps = Open.Count(gap => gap.Kind == GapKind.Reversed && gap.FactKey == fill.BookedKey)
        where gaps != 1 && !(gaps == 0 && MayNotHaveLearnedOf(fill) && cover.Covers(fill))
        select $"void fill: {fill} has {gaps} gaps that say so";

    private bool MayNotHaveLearnedOf(TrueFact fill) =>
        !fill.IsListed || stage.IsRefused(fill.Account, fill.Symbol) || stage.Scenario is { IsUnprovable: true } or { IsCramped: true };
}
