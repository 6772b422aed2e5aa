namespace VenueStreams.SignalPlus;

/// <summary>Compares a leg's reported total with the fills delivered, which is the only way to see that SignalPlus lost one.</summary>
internal sealed class LegAudit(string legId, string markName, decimal accounted)
{
    // A push's timestamp can be a little later than the total that includes its fill.
    private static readonly TimeSpan Slack = TimeSpan.FromSeconds(2);

    private decimal _total;
    private DateTimeOffset _totalAsOf;
    private decimal _writtenOff;
    private DateTimeOffset _writtenOffAsOf;
    private DateTimeOffset _shortfallAsOf;

    public string LegId => legId;

    public string MarkName => markName;

    public string? Symbol { get; set; }

    /// <summary>The fills delivered, plus what was written off: announced as a gap, or traded before we began.</summary>
    public decimal Accounted { get; private set; } = accounted;

    /// <summary>The part of a total that no fill explains yet. Its fills may still be on their way.</summary>
    public decimal Shortfall { get; private set; }

    /// <summary>When the shortfall was noticed, by the local clock.</summary>
    public DateTimeOffset NoticedAt { get; private set; }

    /// <summary>When the leg last changed, by the venue's account.</summary>
    public DateTimeOffset? ChangedAt { get; private set; }

    public void CountFill(decimal quantity, DateTimeOffset? time)
    {
        var inside = time <= _writtenOffAsOf ? Math.Min(quantity, _writtenOff) : 0;
        (_writtenOff, Accounted) = (_writtenOff - inside, Accounted + quantity - inside);
        if (Shortfall > 0 && !(time > _shortfallAsOf + Slack))
        {
            Shortfall = Math.Max(0, Shortfall - quantity + inside);
        }
    }

    public void NoteTotal(decimal total, DateTimeOffset? changedAt, DateTimeOffset asOf, DateTimeOffset now)
    {
        if (total > _total)
        {
            (_total, _totalAsOf, ChangedAt) = (total, asOf, changedAt);
        }

        Review(now);
    }

    /// <summary>Gives up waiting for the shortfall, or with <paramref name="all"/> for everything up to the latest total.</summary>
    public decimal WriteOff(bool all)
    {
        var quantity = all ? Math.Max(Shortfall, _total - Accounted) : Shortfall;
        (_writtenOff, _writtenOffAsOf) = (_writtenOff + quantity, all ? _totalAsOf : _shortfallAsOf);
        (Accounted, Shortfall) = (Accounted + quantity, 0);
        return quantity;
    }

    public void Review(DateTimeOffset now)
    {
        if (Shortfall == 0 && _total > Accounted)
        {
            (Shortfall, _shortfallAsOf, NoticedAt) = (_total - Accounted, _totalAsOf, now);
        }
    }
}
