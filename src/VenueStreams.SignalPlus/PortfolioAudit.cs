using VenueStreams.Adapters;

namespace VenueStreams.SignalPlus;

/// <summary>
/// The portfolios whose fills are being accounted for. Each has a task until it has finished and nothing is short.
/// A closed audit keeps its sums for a while, and any higher total opens it again.
/// </summary>
internal sealed class PortfolioAudit
{
    // The latest time at which an audit was closed that has since left the checkpoint.
    private const string ForgottenMark = "forgotten";

    // The same among the audits whose account was not known. It may have been one that was not watched then.
    private const string ForgottenOfAnyMark = "forgottenOfAny";

    // By account, the latest submission among them. A wrong clock can wind the account's listing back over it.
    private const string ForgottenOfAccountMarks = "forgotten/";

    // An audit that a listing can still name outlasts ClosedItemsKept, or its fills would be taken for lost.
    private const int MostClosed = 200_000;

    private readonly FeedContext _context;
    private readonly SignalPlusAccounts _accounts;
    private readonly Dictionary<string, AuditedPortfolio> _portfolios = [];
    private readonly Dictionary<string, List<LegAudit>> _putAside = [];
    private readonly Queue<AuditedPortfolio> _closed = [];

    public PortfolioAudit(FeedContext context, SignalPlusAccounts accounts)
    {
        _context = context;
        _accounts = accounts;
        Judge = new(context);
        AuditedPortfolio.Upgrade(context.Marks);
        Restored = RestoreOpen(account => account is null || context.Watches(account));

        // One that was opened again after an unfinished event has both marks.
        Restored.ForEach(portfolio => context.Marks.Remove(AuditedPortfolio.DoneMarks + portfolio.PortfolioId));
        foreach (var (portfolioId, _) in context.Marks.StartingWith(AuditedPortfolio.DoneMarks))
        {
            _closed.Enqueue(Create(portfolioId, account: null, isRestored: false, mayHaveLostSums: true));
        }

        RestoreLegs(_portfolios);
    }

    public LegJudge Judge { get; }

    /// <summary>The audits that an earlier run left open.</summary>
    public List<AuditedPortfolio> Restored { get; }

    public IEnumerable<AuditedPortfolio> Open => _portfolios.Values.Where(portfolio => portfolio.Task is not null);

    /// <summary>Gives a portfolio its task.</summary>
    public Action<AuditedPortfolio> Opened { get; set; } = _ => { };

    public string? AccountOf(string? portfolioId) => portfolioId is null ? null : _portfolios.GetValueOrDefault(portfolioId)?.Account;

    /// <summary>The socket has been down, so the audits that were closed lately may have missed a last fill.</summary>
    public void ReopenThoseEndedShort()
    {
        foreach (var portfolio in _closed.Where(closed => closed is { EndedShort: true, Task: null } && MayBeListed(closed))
            .Where(closed => closed.Account is null || _context.Watches(closed.Account)).Distinct().ToList())
        {
            Reopen(portfolio);
        }
    }

    /// <summary>Takes up the audits that were open when an account was removed, and returns them.</summary>
    public List<AuditedPortfolio> Restore(string account)
    {
        var open = RestoreOpen(owner => owner == account);
        RestoreLegs(open.ToDictionary(portfolio => portfolio.PortfolioId));
        foreach (var portfolio in open)
        {
            _putAside.Remove(portfolio.PortfolioId, out var legs);
            legs?.ForEach(earlier => portfolio.LegOf(earlier.LegId).Succeed(earlier));
        }

        return open;
    }

    /// <summary>Puts a removed account's open audits aside. The checkpoint keeps them, all but their write-offs.</summary>
    public void PutAside(string account)
    {
        foreach (var portfolio in Open.Where(open => open.Account == account).ToList())
        {
            _portfolios.Remove(portfolio.PortfolioId);
            if (portfolio.Legs.Where(leg => leg.HasWriteOffs).ToList() is { Count: > 0 } legs)
            {
                _putAside[portfolio.PortfolioId] = legs;
            }
        }
    }

    /// <summary>Up to when an account's next listing may name audits that were forgotten while it was not watched.</summary>
    public DateTimeOffset? ForgottenWhileAway(string? account) =>
        _context.Marks.Find(ForgottenOfAnyMark) is { } mark
        && DateTimeOffset.FromUnixTimeMilliseconds((long)mark) is var forgotten
        && forgotten > _accounts.ListedSince(account) ? forgotten : null;

    public void NoteListed(string portfolioId, string account)
    {
        var isNew = !_portfolios.TryGetValue(portfolioId, out var portfolio);
        portfolio ??= Create(portfolioId, account, isRestored: false);
        if (isNew || portfolio.Task is not null || portfolio.Description == Description.None)
        {
            Expect(portfolio);
        }
    }

    /// <summary>A push has shown the portfolio to be of the kind that REST describes.</summary>
    public void NoteSmartBalance(string portfolioId)
    {
        if (_portfolios.GetValueOrDefault(portfolioId) is { Task: not null, Description: Description.Unknown } portfolio)
        {
            Expect(portfolio);
            FollowUp(portfolio);
        }
    }

    /// <summary>REST knows the portfolio, so the session now depends on reading its totals.</summary>
    public void Expect(AuditedPortfolio portfolio)
    {
        if (portfolio.Description != Description.Expected || portfolio.Task is null)
        {
            portfolio.Description = Description.Expected;
            portfolio.Task?.Remove();
            Reopen(portfolio);
        }
    }

    public void CountFill(Fill fill, SignalPlusTrade trade)
    {
        if ((fill.LegId ?? fill.OrderId) is not { } legId)
        {
            return;
        }

        var portfolioId = fill is { PortfolioId: { } named, LegId: not null } ? named : AuditedPortfolio.LoneOrderPrefix + legId;
        var portfolio = Hear(portfolioId, fill.Account);
        var leg = portfolio.LegOf(legId);
        var wasShort = leg.Shortfall > 0;
        leg.Symbol ??= fill.Symbol;
        leg.Side ??= fill.Side;
        leg.UnitOfFills ??= trade.QuantityIn;
        var writeOff = leg.CountFill(fill, trade.FilledQuantity, Judge.TotalsCountOrders, Judge.ConnectedAt);
        if (trade.FilledQuantity is { } total)
        {
            leg.NoteRunningTotal(fill.OrderId, total, fill.Quantity, fill.Time ?? _context.VenueNow, _context.ReceivedAt);
            Judge.LearnFrom(leg);
        }

        portfolio.Save(leg, fill.Quantity);
        if (writeOff is not null)
        {
            Judge.OnLateFill(portfolio, leg, writeOff);
        }

        if (wasShort || leg.Shortfall > 0 || portfolio.Task is null)
        {
            FollowUp(portfolio);
        }
    }

    /// <summary>An open order carries the total of its leg, or at least its own.</summary>
    public void NoteOrder(SignalPlusOrder row, string? account)
    {
        if (row is { PortfolioId: { } portfolioId, LegId: { } legId } && (row.LegFilledQuantity ?? row.FilledQuantity) is { } total)
        {
            var portfolio = Hear(portfolioId, account);
            var leg = portfolio.LegOf(legId);
            leg.Symbol ??= row.Instrument;
            leg.Side ??= SignalPlusMapping.ToSide(row.Side);
            leg.NoteFloor(total, changedAt: null, _context.VenueNow, _context.ReceivedAt);
            leg.HasLegTotal |= row.LegFilledQuantity is not null;
            FollowUp(portfolio);
            if (row.PortfolioType == "BALANCE")
            {
                NoteSmartBalance(portfolioId);
            }
        }
    }

    public void NoteTotals(Portfolio report, DateTimeOffset? submittedAt)
    {
        var isLive = _context.Origin == Origin.Live;
        var portfolio = isLive ? Hear(report.PortfolioId, report.Account) : _portfolios.GetValueOrDefault(report.PortfolioId);
        if (portfolio is null)
        {
            return;
        }

        // A cancel push may lack the totals, so where REST can be asked, only REST closes the audit.
        if (!isLive || !_context.CanCatchUp || portfolio.Description == Description.None)
        {
            portfolio.TimesFinished += report.IsFinished ? 1 : 0;
        }

        portfolio.SubmittedAt ??= submittedAt;
        foreach (var reported in report.Legs)
        {
            var leg = portfolio.LegOf(reported.LegId);
            leg.Symbol ??= reported.Symbol;
            leg.Side ??= reported.Side;
            leg.UnitOfTotals ??= reported.QuantityUnit;
            if (reported.FilledQuantity is { } total)
            {
                leg.NoteLegTotal(total, report.Time, (isLive ? report.Time : null) ?? _context.VenueNow, _context.ReceivedAt);
            }
        }

        if (isLive)
        {
            FollowUp(portfolio);
        }
    }

    public void Close(AuditedPortfolio portfolio)
    {
        portfolio.Task?.Remove();
        portfolio.Task = null;
        portfolio.SaveAsDone(_context.VenueNow);
        _closed.Enqueue(portfolio);
        while (_closed.Count > _context.ClosedItemsKept && (_closed.Count > MostClosed || !MayBeListed(_closed.Peek())))
        {
            var oldest = _closed.Dequeue();
            if (oldest.Task is null && _portfolios.Remove(oldest.PortfolioId))
            {
                Forget(oldest);
            }
        }
    }

    /// <summary>A closed audit stays in the checkpoint for as long as a listing can still name its portfolio.</summary>
    public void ForgetOldAudits()
    {
        var byAge = (_context.VenueNow - (2 * _context.HistoryOverlap)).ToUnixTimeMilliseconds();
        foreach (var (portfolioId, closedAt) in _context.Marks.StartingWith(AuditedPortfolio.DoneMarks))
        {
            if (closedAt < byAge && _portfolios.GetValueOrDefault(portfolioId) is { } portfolio && !MayBeListed(portfolio))
            {
                Forget(portfolio);
            }
        }
    }

    private List<AuditedPortfolio> RestoreOpen(Func<string?, bool> isWanted)
    {
        var restored = new List<AuditedPortfolio>();
        foreach (var (name, description) in _context.Marks.StartingWith(AuditedPortfolio.OpenMarks))
        {
            var path = name.Split('/', 2);
            var account = path[0].Length == 0 ? null : path[0];
            if (isWanted(account))
            {
                restored.Add(Create(path[1], account, isRestored: true));
                restored[^1].Description = (Description)(int)description;
            }
        }

        return restored;
    }

    private void RestoreLegs(Dictionary<string, AuditedPortfolio> portfolios)
    {
        foreach (var path in _context.Marks.StartingWith(AuditedPortfolio.LegMarks).Select(mark => mark.Name.Split('/', 2)))
        {
            if (portfolios.GetValueOrDefault(path[0]) is { } portfolio)
            {
                // Release 1.0 stored a sum before REST had said what had filled earlier.
                var wasListed = portfolio.Account is null
                    || _accounts.ListingOf(portfolio.Account).Cursor is not null
                    || _context.Marks.Find(SignalPlusAccounts.StartedMarks + portfolio.Account) is not null;
                portfolio.LegOf(path[1]).HasBaseline &= wasListed;
            }
        }
    }

    /// <summary>The checkpoint does not say whose a closed audit was, so then every account's listing counts.</summary>
    private bool MayBeListed(AuditedPortfolio portfolio) =>
        _context.CanCatchUp
        && _context.Marks.Find(AuditedPortfolio.DoneMarks + portfolio.PortfolioId) is { } closedAt
        && (portfolio.Account is { } known ? [known] : _accounts.All)
            .Any(account => !(closedAt < _accounts.ListedSince(account)?.ToUnixTimeMilliseconds()));

    private void Forget(AuditedPortfolio portfolio)
    {
        if (_context.Marks.Find(AuditedPortfolio.DoneMarks + portfolio.PortfolioId) is { } closedAt)
        {
            var submittedBy = portfolio.SubmittedAt?.ToUnixTimeMilliseconds() ?? closedAt;
            Raise(ForgottenMark, submittedBy);
            if (portfolio.Account is null)
            {
                Raise(ForgottenOfAnyMark, submittedBy);
            }
            else if (portfolio.SubmittedAt is not null)
            {
                Raise(ForgottenOfAccountMarks + portfolio.Account, submittedBy);
            }
        }

        portfolio.RemoveFromCheckpoint();
    }

    private void Raise(string mark, decimal time) => _context.Marks.Set(mark, Math.Max(time, _context.Marks.Find(mark) ?? 0));

    private DateTimeOffset TimeOf(string mark) => DateTimeOffset.FromUnixTimeMilliseconds((long)(_context.Marks.Find(mark) ?? 0));

    private AuditedPortfolio Hear(string portfolioId, string? account)
    {
        if (!_portfolios.TryGetValue(portfolioId, out var portfolio))
        {
            portfolio = Create(portfolioId, account, isRestored: false);
            Reopen(portfolio);
        }

        if (portfolio.Task is null)
        {
            portfolio.Account ??= account;
        }

        portfolio.HeardAt = _context.ReceivedAt;
        return portfolio;
    }

    /// <summary>A shortfall is a hole until its fills come or it is judged.</summary>
    private void FollowUp(AuditedPortfolio portfolio)
    {
        if (!portfolio.HasShortfall)
        {
            portfolio.Task?.WithdrawRecheck();
            if (portfolio.Task is null && _context.Marks.Find(AuditedPortfolio.DoneMarks + portfolio.PortfolioId) is null)
            {
                // Its sums may have changed, and must leave the checkpoint with it.
                portfolio.SaveAsDone(_context.VenueNow);
            }

            return;
        }

        if (portfolio.Task is null)
        {
            Reopen(portfolio);
        }

        portfolio.Task?.RecheckLoss();
    }

    private void Reopen(AuditedPortfolio portfolio)
    {
        portfolio.TimesFinished = 0;
        portfolio.SaveAsOpen();
        Opened(portfolio);
    }

    /// <summary>One that is new to us, and older than an audit that we have forgotten, may be that very audit.</summary>
    private AuditedPortfolio Create(string portfolioId, string? account, bool isRestored, bool mayHaveLostSums = false)
    {
        var forgotten = TimeOf(ForgottenMark);
        var listedSince = _accounts.ListedSince(account) ?? forgotten;
        var unknownBefore = ForgottenWhileAway(account) ?? (listedSince < forgotten ? listedSince : forgotten);
        var forgottenOfAccount = TimeOf(ForgottenOfAccountMarks + account);
        unknownBefore = forgottenOfAccount > unknownBefore ? forgottenOfAccount : unknownBefore;

        // Release 1.0 dropped the sums of a closed audit at once.
        unknownBefore = mayHaveLostSums ? DateTimeOffset.MaxValue : unknownBefore;
        return _portfolios[portfolioId] = new(portfolioId, account, _context)
        {
            UnknownBefore = isRestored ? DateTimeOffset.MinValue : unknownBefore,
            KnownSince = _context.ReceivedAt,
            HadOutage = isRestored,
            Description = portfolioId.StartsWith(AuditedPortfolio.LoneOrderPrefix, StringComparison.Ordinal)
                ? Description.None
                : Description.Unknown,
        };
    }
}
