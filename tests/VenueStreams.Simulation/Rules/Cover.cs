namespace VenueStreams.Simulation;

/// <summary>The open gaps that can stand for a missing fact, and the facts that each has been found to stand for.</summary>
internal sealed class Cover(Application application, Truth truth)
{
    private readonly Dictionary<string, Gap> _open = [];
    private readonly List<Gap> _ofNoLeg = [];
    private readonly Dictionary<string, List<Gap>> _byLeg = [];

    // By leg where a fact has one, since its quantities cover together. Else by the gap's key.
    private readonly Dictionary<string, List<TrueFact>> _covered = [];

    public void Open(Gap gap)
    {
        if (gap.Kind is not (GapKind.Changed or GapKind.Reversed))
        {
            _open.Add(gap.Key!, gap);
            ListOf(gap.LegId).Add(gap);
        }
    }

    /// <summary>Returns the facts that may have lost their cover.</summary>
    public List<TrueFact> Close(string key)
    {
        if (!_open.Remove(key, out var gap))
        {
            return [];
        }

        ListOf(gap.LegId).RemoveAll(other => ReferenceEquals(other, gap));
        return _covered.Remove(gap.LegId ?? key, out var facts) ? facts : [];
    }

    /// <summary>True when the fact lies in an open gap. It is then kept until that closes.</summary>
    public bool TryCover(TrueFact fact)
    {
        var cover = FindCover(fact);
        if (cover is not null && !_covered.TryAdd(cover, [fact]))
        {
            _covered[cover].Add(fact);
        }

        return cover is not null;
    }

    public bool Covers(TrueFact fact) => FindCover(fact) is not null;

    public bool Covers(Wait wait) => _ofNoLeg.FindLast(wait.LiesIn) is not null;

    public bool IsOfPortfolio(TrueFact fact, Gap gap) =>
        gap.PortfolioId is null || application.Books.KnownLegs.GetValueOrDefault(fact.Leg!) == gap.PortfolioId;

    private string? FindCover(TrueFact fact) =>
        fact.Leg is { } leg && (FindPeriod(fact, ListOf(leg)) is not null || IsStated(fact, leg)) ? leg : FindPeriod(fact, _ofNoLeg)?.Key;

    private List<Gap> ListOf(string? leg) => leg is null ? _ofNoLeg : _byLeg.GetValueOrDefault(leg) ?? (_byLeg[leg] = []);

    private Gap? FindPeriod(TrueFact fact, List<Gap> gaps) => gaps.FindLast(gap => gap.Kind != GapKind.Quantity
        && fact.LiesIn(gap)
        && IsOfPortfolio(fact, gap));

    /// <summary>The leg's gaps state all that is missing up to this fill. Books that run ahead can go only by a total.</summary>
    private bool IsStated(TrueFact fact, string leg)
    {
        var gaps = ListOf(leg);
        if (application.Keeping == BookKeeping.CheckpointLags)
        {
            return gaps.Exists(gap => gap.Total >= fact.LegTotal);
        }

        var stated = gaps.Sum(gap => gap.Quantity);
        var upToIt = truth.FillsOf(leg).TakeWhile(other => other.LegTotal <= fact.LegTotal)
            .Where(other => other == fact || other is { IsMissing: true, WasUnfinished: false });
        return stated > 0
            && (stated >= upToIt.Sum(other => other.Amount) || stated >= upToIt.Where(LiesInNoPeriod).Sum(other => other.Amount));

        bool LiesInNoPeriod(TrueFact other) => other == fact || (FindPeriod(other, gaps) ?? FindPeriod(other, _ofNoLeg)) is null;
    }
}
