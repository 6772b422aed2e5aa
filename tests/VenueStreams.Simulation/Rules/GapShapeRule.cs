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
            { Kind: GapKind.Reversed or GapKind.Changed, FactKey: { } key } => CheckSubject(gap, once.FindDelivered(key)),
            _ => "malformed gap: it lacks what its kind must have",
        };
        return fault is null ? null : $"{fault}: {EventJson.Serialize(gap)}";
    }

    private string? CheckPeriod(Gap gap, Reading reading, Slacks slacks)
    {
        if (gap.From > gap.To || gap.Quantity is not null)
        {
            return "malformed gap: it ends before it begins, or states a quantity";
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
        var earliest = EarliestDoubt(gap, slacks.Trail) - slacks.Trail;
        return gap.PortfolioId is null && gap.From < earliest ? $"wide gap: nothing before {earliest:O} is in doubt" : null;
    }

    /// <summary>A history's proof stands still at a pending row, and a break in DLT's chain begins at the entry before it.</summary>
    private DateTimeOffset EarliestDoubt(Gap gap, TimeSpan trail)
    {
        var since = trouble.Since;
        var waits = truth.Waits.Where(wait => !(wait.EndedAt < since - trail)).Select(wait => wait.Time);
        if (stage.Simulator is not DltSimulator || gap is { Kind: GapKind.Unread, Account: null } || gap.From >= since - trail)
        {
            return waits.Append(since).Min();
        }

        var link = truth.MadeSince(time: null).FirstOrDefault(fact => fact.MadeAt < since
            && fact is { Movement: { Status: LedgerMovementStatus.Completed, Amount: not 0 }, BookedKey: not null }
            && fact.Account == gap.Account);
        return waits.Append(link?.Time ?? trouble.Dawn).Min();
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
