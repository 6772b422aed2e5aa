namespace VenueStreams.Simulation;

/// <summary>A JOJO match or a DLT entry that is pending for a while. Its outcome keeps its stamp.</summary>
internal sealed record Wait(string Account, string? Symbol, DateTimeOffset Time, DateTimeOffset BeganAt)
{
    public DateTimeOffset? EndedAt { get; set; }

    /// <summary>REST lost its row before its outcome was known.</summary>
    public bool WasCutAway { get; set; }

    public bool LiesIn(Gap gap) => !(Time < gap.From)
        && !(Time > gap.To)
        && (gap.Account ?? Account) == Account
        && gap.Scope != (Symbol is null ? GapScope.Fills : GapScope.Movements)
        && (gap.Symbol ?? Symbol) == Symbol;
}
