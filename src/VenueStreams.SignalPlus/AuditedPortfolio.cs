using VenueStreams.Adapters;

namespace VenueStreams.SignalPlus;

/// <summary>What REST can say of a portfolio. The numbers are stored in the checkpoint.</summary>
internal enum Description
{
    /// <summary>Only the socket has named it so far.</summary>
    Unknown = 1,

    /// <summary>A listing has named it or <c>/info</c> has described it, so its totals must be readable.</summary>
    Expected = 2,

    /// <summary>It is of a kind that REST does not know, such as a plain order.</summary>
    None = 3,
}

/// <summary>One portfolio whose fills are being accounted for, or lately were. The checkpoint keeps its legs' sums.</summary>
internal sealed class AuditedPortfolio(string portfolioId, string? account, FeedContext context)
{
    public const string OpenMarks = "open/";
    public const string DoneMarks = "done/";
    public const string LegMarks = "leg/";

    /// <summary>An order that names no portfolio is audited as one, under this and its own id.</summary>
    public const string LoneOrderPrefix = "order-";

    private const string NoBaselineMarks = "unbased/";
    private const string BaselineMarks = "before/";
    private const decimal Unknown = -1;

    private readonly Dictionary<string, StoredLeg> _legs = [];

    public string PortfolioId => portfolioId;

    public bool IsLoneOrder { get; } = portfolioId.StartsWith(LoneOrderPrefix, StringComparison.Ordinal);

    public string? Account { get; set; } = account;

    /// <summary>Its audit was closed with a leg short of its size, so a last fill may still follow.</summary>
    public bool EndedShort { get; set; }

    public IEnumerable<LegAudit> Legs => _legs.Values.Select(leg => leg.Audit);

    public bool HasShortfall => _legs.Values.Any(leg => leg.Audit.Shortfall > 0);

    public Description Description { get; set; } = Description.Unknown;

    /// <summary>Reads its totals and judges them. Null while its audit is closed.</summary>
    public CatchUpTask? Task { get; set; }

    public DateTimeOffset? SubmittedAt { get; set; }

    /// <summary>Had it been submitted by then, fills may have come, or been written off, that we no longer know of.</summary>
    public DateTimeOffset UnknownBefore { get; init; }

    /// <summary>The same, or the start if that is later. The start is asked for each time, since a wrong clock may be put right.</summary>
    public DateTimeOffset Horizon => context.StartOf(Account) is var start && start > UnknownBefore ? start : UnknownBefore;

    /// <summary>When this run learned of it, by the local clock.</summary>
    public DateTimeOffset KnownSince { get; init; }

    /// <summary>How many reports in a row have called it finished.</summary>
    public int TimesFinished { get; set; }

    /// <summary>How often in a row the venue has not given its totals.</summary>
    public int Refusals { get; set; }

    /// <summary>When the socket last spoke of it, by the local clock. Null when it has not in this run.</summary>
    public DateTimeOffset? HeardAt { get; set; }

    /// <summary>The socket has been down since we first knew of it.</summary>
    public bool HadOutage { get; set; }

    private string OpenMark => $"{OpenMarks}{Account}/{portfolioId}";

    public LegAudit LegOf(string legId)
    {
        if (!_legs.TryGetValue(legId, out var leg))
        {
            var mark = $"{LegMarks}{portfolioId}/{legId}";
            var noBaselineMark = $"{NoBaselineMarks}{portfolioId}/{legId}";
            var stored = context.Marks.Find(mark);
            var audit = new LegAudit(legId, stored ?? 0) { HasBaseline = stored is not null && context.Marks.Find(noBaselineMark) is null };
            leg = _legs[legId] = new(audit, mark, noBaselineMark);
        }

        leg.Audit.HasBaseline = leg.Audit.HasBaseline || SubmittedAt > Horizon;
        return leg.Audit;
    }

    /// <summary>Release 1.1 did not keep what its legs had filled before the start.</summary>
    public static void Upgrade(Marks marks)
    {
        foreach (var (leg, _) in marks.Find(BaselineMarks) is null ? marks.StartingWith(LegMarks) : [])
        {
            marks.Set(BaselineMarks + leg, Unknown);
        }

        marks.Set(BaselineMarks, 0);
    }

    /// <summary>Null when that is not known.</summary>
    public decimal? FilledBeforeStart(LegAudit leg) => SubmittedAt > context.StartOf(Account)
        ? 0
        : (context.Marks.Find(BaselineMark(leg)) ?? 0) is var quantity and not Unknown ? quantity : null;

    /// <summary>With null, it can no longer be told from what has filled since.</summary>
    public void NoteFilledBeforeStart(LegAudit leg, decimal? quantity) =>
        context.Marks.SetSum(BaselineMark(leg), FilledBeforeStart(leg) + quantity ?? Unknown, shareOfLastEvent: 0);

    /// <param name="leg">The leg.</param>
    /// <param name="justEmitted">The quantity of the fill or the gap that has just been emitted for it.</param>
    public void Save(LegAudit leg, decimal justEmitted = 0)
    {
        var stored = _legs[leg.LegId];
        context.Marks.SetSum(stored.Mark, leg.Accounted, justEmitted);
        if (leg.HasBaseline)
        {
            context.Marks.Remove(stored.NoBaselineMark);
        }
        else
        {
            context.Marks.SetSum(stored.NoBaselineMark, 1, shareOfLastEvent: 0);
        }
    }

    public void SaveAsOpen()
    {
        context.Marks.Remove(DoneMarks + portfolioId);

        // Like its sums, this must outlast an unfinished event: no listing may name the portfolio again.
        context.Marks.SetSum(OpenMark, (int)Description, shareOfLastEvent: 0);
        Legs.ToList().ForEach(leg => Save(leg));
    }

    public void SaveAsDone(DateTimeOffset now)
    {
        context.Marks.Remove(OpenMark);
        context.Marks.Set(DoneMarks + portfolioId, now.ToUnixTimeMilliseconds());
    }

    public void RemoveFromCheckpoint()
    {
        context.Marks.Remove(DoneMarks + portfolioId);
        foreach (var leg in _legs.Values)
        {
            context.Marks.Remove(leg.Mark);
            context.Marks.Remove(leg.NoBaselineMark);
            context.Marks.Remove(BaselineMark(leg.Audit));
            context.Marks.Remove(FillKeys.MarkOf(leg.Audit.LegId));
        }
    }

    private string BaselineMark(LegAudit leg) => $"{BaselineMarks}{portfolioId}/{leg.LegId}";

    private sealed record StoredLeg(LegAudit Audit, string Mark, string NoBaselineMark);
}
