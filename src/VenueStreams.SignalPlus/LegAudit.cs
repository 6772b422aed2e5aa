namespace VenueStreams.SignalPlus;

/// <summary>
/// Compares a leg's totals with the fills delivered, which is the only way to see that SignalPlus lost one. A total above
/// the fills is a shortfall. Its fills may be on their way, so it is written off only after a while.
/// </summary>
internal sealed class LegAudit(string legId, decimal accounted)
{
    // A push's timestamp can be a little later than the total that includes its fill.
    private static readonly TimeSpan Slack = TimeSpan.FromSeconds(2);

    private readonly List<WriteOff> _writeOffs = [];
    private Dictionary<string, decimal>? _totalsByOrder;
    private decimal _sumOfOrders;
    private string? _firstOrder;
    private decimal _firstOrderTotal;
    private decimal _total;
    private DateTimeOffset _totalAsOf;
    private DateTimeOffset _shortfallAsOf;

    public string LegId => legId;

    public string? Symbol { get; set; }

    public Side? Side { get; set; }

    public string? UnitOfTotals { get; set; }

    public string? UnitOfFills { get; set; }

    /// <summary>A shortfall is a quantity that an application can book.</summary>
    public bool IsShortfallExact => HasBaseline && (UnitOfFills ?? UnitOfTotals) == (UnitOfTotals ?? UnitOfFills);

    /// <summary>The fills delivered, plus what was written off: announced as a gap, or traded before we began.</summary>
    public decimal Accounted { get; private set; } = accounted;

    /// <summary>What the leg had filled before we began is inside <see cref="Accounted"/>. Only then is a shortfall a loss.</summary>
    public bool HasBaseline { get; set; }

    /// <summary>A total has been stated as the leg's own. One from a fill may count a single order, and is only a floor.</summary>
    public bool HasLegTotal { get; set; }

    /// <summary>The part of a total that no fill explains yet.</summary>
    public decimal Shortfall { get; private set; }

    /// <summary>Its fills' running totals have been shown to count each order by itself.</summary>
    public bool CountsOrders => _totalsByOrder is not null;

    public bool HasWriteOffs => _writeOffs.Exists(writeOff => writeOff.Quantity > 0);

    /// <summary>When the shortfall was noticed, by the local clock.</summary>
    public DateTimeOffset NoticedAt { get; private set; }

    /// <summary>When the leg last changed, by the venue's account.</summary>
    public DateTimeOffset? ChangedAt { get; private set; }

    public DateTimeOffset? LastFilledAt { get; private set; }

    /// <summary>All that the leg is known to have filled.</summary>
    public decimal Total => Math.Max(_total, Accounted);

    /// <summary>Counts a fill. Returns the write-off that it turns out to be part of, which has shrunk by that much.</summary>
    public WriteOff? CountFill(Fill fill, decimal? runningTotal, bool totalsCountOrders, DateTimeOffset connectedAt)
    {
        var quantity = fill.Quantity;
        var time = fill.Time;
        LastFilledAt = time > LastFilledAt ? time : LastFilledAt ?? time;
        var writeOff = _writeOffs.Count == 0 ? null : FindWriteOff(fill, runningTotal, totalsCountOrders, connectedAt);
        if (writeOff is not null)
        {
            writeOff.Quantity -= quantity;
            return writeOff;
        }

        // A total from before this fill no longer shows what had filled when we began.
        HasLegTotal &= HasBaseline;
        Accounted += quantity;
        if (!(time > _shortfallAsOf + Slack))
        {
            Shortfall -= Math.Min(Shortfall, quantity);
        }

        Shortfall = Math.Min(Shortfall, Math.Max(0, _total - Accounted));
        return null;
    }

    public void NoteLegTotal(decimal total, DateTimeOffset? changedAt, DateTimeOffset asOf, DateTimeOffset now)
    {
        HasLegTotal = true;
        NoteFloor(total, changedAt, asOf, now);
    }

    /// <summary>
    /// Takes the running total of a fill, which counts either the leg or the order. Two orders that each began at their own
    /// first fill show it to count orders, and then the leg has at least their sum.
    /// </summary>
    public void NoteRunningTotal(string? orderId, decimal total, decimal quantity, DateTimeOffset asOf, DateTimeOffset now)
    {
        if (orderId is not null && total == quantity && orderId != (_firstOrder ??= orderId))
        {
            _totalsByOrder ??= [];
        }

        if (orderId is not null && _totalsByOrder is { } totals)
        {
            var known = totals.GetValueOrDefault(orderId);
            totals[orderId] = Math.Max(total, known);
            _sumOfOrders += totals[orderId] - known;
            total = _sumOfOrders + (totals.ContainsKey(_firstOrder!) ? 0 : _firstOrderTotal);
        }
        else if (orderId == _firstOrder)
        {
            _firstOrderTotal = Math.Max(_firstOrderTotal, total);
        }

        NoteFloor(total, asOf, asOf, now);
    }

    /// <summary>Gives up waiting for the shortfall, or with <paramref name="all"/> for everything up to the latest total.</summary>
    public WriteOff WriteOff(bool all)
    {
        var quantity = all ? Math.Max(Shortfall, _total - Accounted) : Shortfall;
        _writeOffs.RemoveAll(earlier => earlier.Quantity == 0);
        Accounted += quantity;
        _writeOffs.Add(new(all ? _totalAsOf : _shortfallAsOf) { Quantity = quantity, After = Accounted - quantity, UpTo = Accounted });
        Shortfall = 0;
        return _writeOffs[^1];
    }

    /// <summary>Takes over the write-offs of the same leg's earlier audit, whose late fills may still come.</summary>
    public void Succeed(LegAudit earlier) => _writeOffs.AddRange(earlier._writeOffs);

    public void Review(DateTimeOffset now)
    {
        if (Shortfall == 0 && _total > Accounted)
        {
            Shortfall = _total - Accounted;
            _shortfallAsOf = _totalAsOf;
            NoticedAt = now;
        }
    }

    /// <summary>Takes a total that may count less than the whole leg.</summary>
    public void NoteFloor(decimal total, DateTimeOffset? changedAt, DateTimeOffset asOf, DateTimeOffset now)
    {
        if (total > _total)
        {
            _total = total;
            _totalAsOf = asOf;
            ChangedAt = changedAt;
        }

        Review(now);
    }

    /// <summary>
    /// A late fill shows by its time, or by its running total unless that may count one order of several.
    /// A running total beyond the write-off rules it out, whatever the clocks say.
    /// </summary>
    private WriteOff? FindWriteOff(Fill fill, decimal? runningTotal, bool totalsCountOrders, DateTimeOffset connectedAt)
    {
        var countsLeg = !totalsCountOrders && (_firstOrder ?? fill.OrderId) == fill.OrderId;
        return _writeOffs.Find(earlier => earlier.Quantity >= fill.Quantity
            && !(runningTotal > earlier.UpTo)
            && (fill.Time <= earlier.AsOf
                || (countsLeg && earlier.MayComeOn == connectedAt && earlier.Spans(runningTotal, fill.Quantity))));
    }
}

/// <summary>A quantity that had traded by a time, and that no fill has come for.</summary>
internal sealed class WriteOff(DateTimeOffset asOf)
{
    public DateTimeOffset AsOf => asOf;

    public decimal Quantity { get; set; }

    /// <summary>The leg's total without it.</summary>
    public decimal After { get; init; }

    /// <summary>The leg's total with it.</summary>
    public decimal UpTo { get; init; }

    /// <summary>The open gap that states this quantity, if one does.</summary>
    public Gap? Gap { get; set; }

    /// <summary>When the socket opened on which its fills may yet come. Null when they were lost with an earlier one.</summary>
    public DateTimeOffset? MayComeOn { get; set; }

    public bool Spans(decimal? runningTotal, decimal quantity) => runningTotal - quantity >= After && runningTotal <= UpTo;
}
