using VenueStreams.Adapters;

namespace VenueStreams.SignalPlus;

/// <summary>The portfolios whose fills are not all accounted for yet. It is kept in the checkpoint, so a restart sees what traded meanwhile.</summary>
internal sealed class PortfolioAudit
{
    private const string AccountMarks = "account/";
    private const string OpenMarks = "open/";
    private const string LegMarks = "leg/";
    private const string DoneMarks = "done/";

    private readonly FeedContext _context;
    private readonly Dictionary<string, Entry> _open = [];

    public PortfolioAudit(FeedContext context)
    {
        _context = context;
        foreach (var path in context.Marks.StartingWith(OpenMarks).Select(mark => mark.Name.Split('/', 2)))
        {
            _open[path[1]] = new(path[1], path[0].Length == 0 ? null : path[0]);
        }
    }

    /// <summary>When the present socket opened, by the venue's clock. No fill from before can still arrive.</summary>
    public DateTimeOffset ConnectedAt { get; set; }

    public IReadOnlyList<string> Accounts =>
        _context.Accounts.Count > 0 ? _context.Accounts : [.. _context.Marks.StartingWith(AccountMarks).Select(mark => mark.Name).Order(StringComparer.Ordinal)];

    public IReadOnlyList<(string PortfolioId, string? Account)> Unfinished =>
        [.. _open.Values.Where(entry => !entry.IsFinished).Select(entry => (entry.PortfolioId, entry.Account)).OrderBy(entry => entry.PortfolioId, StringComparer.Ordinal)];

    public string? AccountOf(string? portfolioId) => portfolioId is null ? null : _open.GetValueOrDefault(portfolioId)?.Account;

    public void NoteAccount(string? account)
    {
        if (account is not null && _context.Accounts.Count == 0)
        {
            _context.Marks.Set(AccountMarks + account, 1);
        }
    }

    public void NoteListed(string portfolioId, string account) => Track(portfolioId, account);

    public void CountFill(Fill fill)
    {
        if (fill is { PortfolioId: { } portfolioId, LegId: { } legId } && Track(portfolioId, fill.Account) is { } entry)
        {
            var leg = LegOf(entry, legId);
            leg.CountFill(fill.Quantity, fill.Time);
            _context.Marks.Set(leg.MarkName, leg.Accounted);
        }
    }

    public void NoteTotals(Portfolio report, DateTimeOffset? submittedAt)
    {
        if (Track(report.PortfolioId, report.Account) is not { } entry)
        {
            return;
        }

        // A cancel push may lack the totals, so where REST can be asked, only REST closes the audit.
        var isLive = _context.Origin == Origin.Live;
        entry.IsFinished |= report.IsFinished && !(isLive && _context.CanCatchUp);
        entry.SubmittedAt ??= submittedAt;
        entry.Refusals = isLive ? entry.Refusals : 0;
        foreach (var reported in report.Legs)
        {
            var leg = LegOf(entry, reported.LegId);
            leg.Symbol ??= reported.Symbol;
            leg.NoteTotal(reported.FilledQuantity ?? 0, report.Time, (isLive ? report.Time : null) ?? _context.VenueNow, _context.ReceivedAt);
            if (isLive && leg.Shortfall > 0)
            {
                _context.SuspectLoss("a leg's total is above its fills");
            }
        }
    }

    /// <summary>Drops a portfolio that had finished before we began. False when it is one that we have seen trade.</summary>
    public bool Dismiss(string portfolioId)
    {
        var isUnseen = _open.TryGetValue(portfolioId, out var entry) && entry.Legs.Count == 0;
        if (isUnseen)
        {
            Finish(entry!);
        }

        return isUnseen;
    }

    /// <summary>How often in a row the venue has now refused to give the portfolio's totals.</summary>
    public int CountRefusal(string portfolioId) => ++_open[portfolioId].Refusals;

    /// <summary>Closes the audit of a portfolio whose totals cannot be had, and says so.</summary>
    public void GiveUp(string portfolioId, string problem)
    {
        var entry = _open[portfolioId];
        _context.Emit(new Gap
        {
            Account = entry.Account,
            Key = $"signalplus:{entry.Account}:gap:{portfolioId}",
            Scope = GapScope.Fills,
            Reason = $"The fills of portfolio {_context.Sanitize(portfolioId)} cannot be checked against its totals: {problem}.",
            From = entry.SubmittedAt,
            To = _context.VenueNow,
            PortfolioId = portfolioId,
        });
        Finish(entry);
    }

    public void Reconcile()
    {
        foreach (var entry in _open.Values.OrderBy(entry => entry.PortfolioId, StringComparer.Ordinal).ToList())
        {
            foreach (var leg in entry.Legs.Values)
            {
                Judge(entry, leg);
            }

            if (entry.IsFinished && entry.Legs.Values.All(leg => leg.Shortfall == 0))
            {
                Finish(entry);
            }
        }

        // A finished portfolio is remembered for as long as a listing can still name it.
        var listedSince = (_context.CatchUpBegan - (2 * _context.HistoryOverlap)).ToUnixTimeMilliseconds();
        foreach (var (portfolioId, _) in _context.Marks.StartingWith(DoneMarks).Where(mark => _context.CatchUpSucceeded && mark.Value < listedSince))
        {
            _context.Marks.Remove(DoneMarks + portfolioId);
        }
    }

    private void Judge(Entry entry, LegAudit leg)
    {
        var start = _context.StartOf(entry.Account);
        leg.Review(_context.ReceivedAt);
        if (leg.Shortfall > 0 && _context.CanCatchUp && (leg.ChangedAt <= start || (_context.IsFirstCatchUp && entry.SubmittedAt <= start)))
        {
            // It traded before we began, and old fills are not replayed.
            leg.WriteOff(all: true);
            _context.Marks.Set(leg.MarkName, leg.Accounted);
        }

        while (leg.Shortfall > 0 && (leg.ChangedAt < ConnectedAt || _context.IsSettled(leg.NoticedAt)))
        {
            var quantity = leg.WriteOff(all: leg.ChangedAt < ConnectedAt || (!_context.CanCatchUp && entry.IsFinished));
            _context.Emit(new Gap
            {
                Account = entry.Account,
                Key = FormattableString.Invariant($"signalplus:{entry.Account}:gap:{leg.LegId}:{leg.Accounted:G29}:{quantity:G29}"),
                Scope = GapScope.Fills,
                Reason = FormattableString.Invariant(
                    $"Leg {leg.LegId} of portfolio {entry.PortfolioId} traded {quantity:0.############################} more than the fills seen. The totals are right, but SignalPlus cannot list single fills."),
                From = entry.SubmittedAt,
                To = leg.ChangedAt,
                Symbol = leg.Symbol,
                PortfolioId = entry.PortfolioId,
                LegId = leg.LegId,
                Quantity = quantity,
            });
            _context.Marks.Set(leg.MarkName, leg.Accounted);
            leg.Review(_context.ReceivedAt);
        }

        if (leg.Shortfall > 0)
        {
            _context.RecheckLoss();
        }
    }

    /// <summary>Null for a portfolio whose audit is closed.</summary>
    private Entry? Track(string portfolioId, string? account)
    {
        if (!_open.TryGetValue(portfolioId, out var entry) && _context.Marks.Find(DoneMarks + portfolioId) is null)
        {
            entry = _open[portfolioId] = new(portfolioId, account);
            _context.Marks.Set(entry.MarkName, 1);
        }

        return entry;
    }

    private LegAudit LegOf(Entry entry, string legId)
    {
        if (!entry.Legs.TryGetValue(legId, out var leg))
        {
            var markName = $"{LegMarks}{entry.PortfolioId}/{legId}";
            leg = entry.Legs[legId] = new(legId, markName, _context.Marks.Find(markName) ?? 0);
        }

        return leg;
    }

    private void Finish(Entry entry)
    {
        _open.Remove(entry.PortfolioId);
        _context.Marks.Set(DoneMarks + entry.PortfolioId, _context.VenueNow.ToUnixTimeMilliseconds());
        foreach (var name in entry.Legs.Values.Select(leg => leg.MarkName).Append(entry.MarkName))
        {
            _context.Marks.Remove(name);
        }
    }

    private sealed record Entry(string PortfolioId, string? Account)
    {
        public string MarkName => $"{OpenMarks}{Account}/{PortfolioId}";

        public Dictionary<string, LegAudit> Legs { get; } = [];

        public DateTimeOffset? SubmittedAt { get; set; }

        public bool IsFinished { get; set; }

        public int Refusals { get; set; }
    }
}
