namespace VenueStreams.Simulation;

/// <summary>Which gaps a cut or a reset accounts for. Either can show late, when a history that it emptied has a row again.</summary>
internal static class LostHistory
{
    public static bool HoldsACut(this Truth truth, Gap gap) => truth.Cuts.Exists(cut => Holds(gap, cut));

    public static bool IsOfAReset(this Truth truth, Gap gap) => truth.Resets.Exists(reset => Holds(gap, reset))
        || (truth.Resets.Exists(reset => reset < gap.From) && truth.EmptySince(gap, gap.From!.Value - Slacks.Clock) is not null);

    /// <summary>
    /// The last cut before a time, if one of the gap's histories has had no row between the two. Nothing has then shown
    /// that its list still moves.
    /// </summary>
    public static DateTimeOffset? EmptySince(this Truth truth, Gap gap, DateTimeOffset time)
    {
        var cut = truth.Cuts.FindLastIndex(cut => cut < time);
        var rows = cut < 0 ? truth.Earlier.Concat(truth.Facts) : truth.MadeSince(truth.Cuts[cut]).Where(fact => fact.Cuts > cut);
        var whole = gap with { From = null, To = null };
        var filled = rows.Where(fact => fact.Time < time && fact.LiesIn(whole)).Select(fact => fact.History).ToHashSet();
        var isEmpty = truth.Facts.Exists(fact => fact.LiesIn(whole) && !filled.Contains(fact.History));
        return isEmpty ? truth.Cuts.Take(cut + 1).LastOrDefault(truth.Start) : null;
    }

    private static bool Holds(Gap gap, DateTimeOffset time) => gap.From - Slacks.Clock <= time && time <= gap.To + Slacks.Clock;
}
