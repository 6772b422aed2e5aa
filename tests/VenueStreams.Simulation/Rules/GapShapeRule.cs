namespace VenueStreams.Simulation;

/// <summary>A gap has what its kind must have, and reaches no further than its cause. Each is judged as it comes.</summary>
internal sealed class GapShapeRule(Stage stage, Truth truth, Trouble trouble, OnceRule once)
{
    public string? Check(Gap gap, Reading reading, Slacks slacks)
    {
        var fault = gap switch
        {
            { Kind: GapKind.Unread, From: not null, To: null } or { Kind: GapKind.Unavailable, From: not null, To: not null } =>
                CheckPeriod(gap, reading, slacks),
            { Kind: GapKind.Quantity, Quantity: > 0, Side: not null, Total: not null, To: not null, LegId: not null } =>
                CheckTotal(gap, reading, slacks),
            { Kind: GapKind.Reversed or GapKind.Changed, FactKey: { } key } =>
                CheckSubject(gap, once.FindDelivered(key) ?? once.FindAboutToCome(gap)),
            _ => "malformed gap: it lacks what its kind must have",
        };
        return fault is null ? null : $"{fault}: {EventJson.Serialize(gap)}";
    }

    private string? CheckPeriod(Gap gap, Reading reading, Slacks slacks)
    {
        if (gap.From > gap.To || gap is { Quantity: not null, LegId: null })
        {
            return "malformed gap: it ends before it begins, or states a quantity of no leg";
        }

        if (gap.To > reading.ReadAt + Slacks.Clock)
        {
            return "wide gap: it ends in the future";
        }

        if (gap.Kind == GapKind.Unread && trouble.IsKnownToBeOver)
        {
            return "false gap: no fault has struck";
        }

        // One portfolio is narrow enough, however long it has run.
        if (gap.PortfolioId is not null || gap.From >= trouble.Since - slacks.Trail)
        {
            return null;
        }

        var earliest = DoubtsOf(gap, trouble.Since - slacks.Trail).Append(trouble.Since).Min() - slacks.Trail;
        return gap.From < earliest ? $"wide gap: nothing before {earliest:O} is in doubt" : null;
    }

    /// <summary>The times from before the trouble that a gap has cause to reach back to.</summary>
    private IEnumerable<DateTimeOffset> DoubtsOf(Gap gap, DateTimeOffset provenUntil)
    {
        // A history's proof stands still at a pending row.
        foreach (var wait in truth.Waits.Where(wait => !(wait.EndedAt < provenUntil)))
        {
            yield return wait.Time;
        }

        if (truth.MayAwaitAMatchAt(gap.From, provenUntil))
        {
            yield return gap.From!.Value;
        }

        var listsLoseRows = stage.Scenario.IsUnprovable || truth.Cuts.Exists(cut => cut >= provenUntil);
        if (listsLoseRows && truth.EmptySince(gap, provenUntil) is { } emptySince)
        {
            yield return emptySince;
        }

        // A break in DLT's chain begins at the entry before it.
        foreach (var account in stage.Simulator.Accounts.Where(each => stage.Simulator is DltSimulator && (gap.Account ?? each) == each))
        {
            yield return truth.MadeSince(time: null).FirstOrDefault(fact => fact.Account == account && IsLastLink(fact))?.Time ?? trouble.Dawn;
        }

        bool IsLastLink(TrueFact fact) => fact.MadeAt < trouble.Since
            && fact is { Movement: { Status: LedgerMovementStatus.Completed, Amount: not 0 }, BookedKey: not null };
    }

    private string? CheckTotal(Gap gap, Reading reading, Slacks slacks)
    {
        var fills = truth.FillsOf(gap.LegId!);
        var atLeast = fills.LastOrDefault(fill => fill.Time < gap.To - slacks.Total)?.LegTotal;
        var last = fills.FirstOrDefault(fill => fill.LegTotal == gap.Total);
        if (last is null || last.Time > gap.To || gap.Total < atLeast || gap.Quantity > gap.Total)
        {
            return "wrong total: the leg had not filled that at the gap's end";
        }

        if (last.Fill!.IsBuy != (gap.Side == Side.Buy))
        {
            return "wrong total: the leg trades on the other side";
        }

        return gap.To > reading.ReadAt + Slacks.Clock ? "wide gap: it ends in the future" : null;
    }

    /// <summary>The simulators never change a row. Only after a reset can a key be seen with other figures.</summary>
    private string? CheckSubject(Gap gap, TrueFact? subject) => (gap.Kind, subject) switch
    {
        (_, null) => "false gap: it names no delivered fact",
        (GapKind.Reversed, { IsVoid: false }) => "false gap: the venue has not taken that fact back",
        (GapKind.Changed, _) when !truth.Resets.Exists(reset => reset >= subject.MadeAt) =>
            "false gap: the venue has not changed that fact",
        _ => null,
    };
}
