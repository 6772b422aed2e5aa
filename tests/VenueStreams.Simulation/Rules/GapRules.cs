namespace VenueStreams.Simulation;

/// <summary>Holds the open gaps against what is missing: each missing fact lies in one, and none is open without a cause.</summary>
internal sealed class GapRules(Stage stage, Truth truth)
{
    private const string SameKey = "have one key";
    private const string Reset = "ids have started again";

    // A forgotten portfolio looks like a plain order, and the client cannot tell when it was forgotten. After a reset, a
    // trade may have an older one's id.
    private static readonly string[] AfterEffectsOfCuts =
        ["REST does not describe", "has forgotten a portfolio", "reports a trade as failed", SameKey];

    private readonly Dictionary<TrueFact, string> _coveredBy = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<string> _justified = [];

    // How much of a SignalPlus leg had filled by then may be unknown.
    private readonly DateTimeOffset _start = stage.Timeline.GetUtcNow();

    private Dictionary<string, Gap> Open => stage.Application.Books.OpenGaps;

    private bool ListsFills => stage.Simulator is not SignalPlusSimulator;

    public bool IsRefused(string? account, string? symbol) => stage.Refused is { } refused && (account == refused || symbol == refused);

    public IEnumerable<string> Check()
    {
        var missing = truth.Missing.Where(CanBeSeen).ToList();
        var unexplained = ListsFills ? missing : CheckQuantities(missing).ToList();
        return unexplained.Concat(truth.Reversed).Where(fact => !IsCovered(fact))
            .Select(fact => $"missing: {fact.Key} at {fact.Time:O} lies in no open gap")
            .Concat(missing.Where(CouldHaveBeenRead).Select(fact => $"unread: REST has {fact.Key} at {fact.Time:O}"))
            .Concat(FindExcess([.. truth.Missing]))
            .Concat(Open.Values.Where(gap => !IsJustified(gap, truth.Missing)).Select(gap => $"false gap: {EventJson.Serialize(gap)}"));
    }

    /// <summary>The losses that docs/guarantees.md lists as unseen are left out: in each, REST cannot give the fact.</summary>
    private bool CanBeSeen(TrueFact fact) => truth.CanRestGive(fact) || stage.Simulator switch
    {
        SignalPlusSimulator => stage.Application.Books.KnownLegs.ContainsKey(fact.Leg!)
            && (!stage.Scenario.IsUnprovable || truth.HasLaterFill(fact)),
        DltSimulator => true,
        _ => stage.Faults.HistoryCuts.All(cut => cut < fact.Time) || truth.CutShows(fact),
    };

    /// <summary>Gives the missing fills of the legs whose gaps do not state their whole quantity.</summary>
    private IEnumerable<TrueFact> CheckQuantities(List<TrueFact> missing)
    {
        var stated = StatedByLeg();
        return missing.GroupBy(fact => fact.Leg!)
            .Where(leg => stated.GetValueOrDefault(leg.Key) < leg.Sum(fact => fact.Amount))
            .SelectMany(leg => leg.Where(fact => !IsCovered(fact)).ToList() is var bare
                && bare.Sum(fact => fact.Amount) > stated.GetValueOrDefault(leg.Key) ? bare : []);
    }

    /// <summary>An application books a gap's quantity, so too much is as bad as a fill that came twice.</summary>
    private IEnumerable<string> FindExcess(List<TrueFact> missing)
    {
        var lost = missing.Where(fact => fact.Leg is not null).AggregateBy(fact => fact.Leg!, 0m, (sum, fact) => sum + fact.Amount).ToDictionary();
        return StatedByLeg().Where(leg => leg.Value > lost.GetValueOrDefault(leg.Key))
            .Select(leg => $"twice: the gaps of leg {leg.Key} state {leg.Value}, and {lost.GetValueOrDefault(leg.Key)} is missing");
    }

    private Dictionary<string, decimal> StatedByLeg() => Open.Values.Where(gap => gap is { LegId: not null, Quantity: not null })
        .AggregateBy(gap => gap.LegId!, 0m, (sum, gap) => sum + gap.Quantity!.Value).ToDictionary();

    private bool IsCovered(TrueFact fact)
    {
        if (_coveredBy.TryGetValue(fact, out var key) && Open.ContainsKey(key))
        {
            return true;
        }

        var cover = Open.Values.FirstOrDefault(gap => gap.Quantity is null && fact.LiesIn(gap) && IsOfPortfolio(fact, gap.PortfolioId));
        _coveredBy[fact] = cover?.Key ?? "";
        return cover is not null;
    }

    private bool IsOfPortfolio(TrueFact fact, string? portfolioId) => portfolioId is null
        || stage.Application.Books.KnownLegs.GetValueOrDefault(fact.Leg!) == portfolioId;

    private bool CouldHaveBeenRead(TrueFact fact) => ListsFills
        && stage.Scenario is { IsCramped: false, IsUnprovable: false }
        && truth.CanRestGive(fact)
        && !Open.Values.Any(gap => fact.LiesIn(gap) && Array.Exists([Reset, SameKey], gap.Reason.Contains))
        && !IsRefused(fact.Account, fact.Fill?.Symbol ?? stage.Refused)
        && !stage.Delisted.Any(market => (fact.Fill?.Symbol ?? market) == market);

    private bool HadTradedBeforeStart(string leg) =>
        stage.Simulator.Ledger.Fills.TakeWhile(fill => fill.Time < _start).Any(fill => fill.Id.Split(':')[0] == leg);

    private bool IsJustified(Gap gap, IEnumerable<TrueFact> missing)
    {
        if (_justified.Contains(gap.Key!) || IsRefused(gap.Account, gap.Symbol))
        {
            return true;
        }

        var restHasLostRows = stage.Faults.HistoryCuts.Any(cut => !(cut < gap.From)) || stage.Delisted.Contains(gap.Symbol ?? "");
        var hasCause = gap.Quantity is not null
            || (gap.LegId is not null && (gap.From < _start || HadTradedBeforeStart(gap.LegId)))
            || restHasLostRows
            || stage.Scenario is { IsUnprovable: true } or { IsCramped: true }
            || (stage.Faults.HistoryCuts.Count > 0 && Array.Exists(AfterEffectsOfCuts, gap.Reason.Contains))
            || missing.Concat(truth.Reversed).Any(fact => fact.LiesIn(gap) && (fact.Place < 0 || !ListsFills || !truth.CanRestGive(fact)));
        return gap.To is not null && hasCause && _justified.Add(gap.Key!);
    }
}
