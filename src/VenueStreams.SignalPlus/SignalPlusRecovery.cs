using VenueStreams.Adapters;

namespace VenueStreams.SignalPlus;

/// <summary>
/// One task an account lists its running portfolios and those submitted since the cursor. One task a portfolio reads its
/// totals and judges them, until it has finished. A portfolio that REST does not know is judged by its pushes alone.
/// </summary>
internal sealed class SignalPlusRecovery(
    FeedContext context, SignalPlusAccounts accounts, PortfolioAudit audit, SignalPlusNormalizer normalizer)
{
    // The error codes are not published, so only a refusal that repeats is taken to be final.
    private const int MostRefusals = 3;

    // A last fill may follow the first report that calls a portfolio finished, and a leg may stay cancelling for good.
    private const int ReportsToFinish = 2;
    private const int ReportsToFinishRegardless = 10;

    // Listings go by submission, and a portfolio that had ended at the start may still fill. So one listing looks this
    // far back: the first that live does not wait for.
    private static readonly TimeSpan LongestPortfolio = TimeSpan.FromDays(1);
    private static readonly TimeSpan LongestSilence = TimeSpan.FromMinutes(10);

    private readonly UncheckedTrading _unchecked = new(context, accounts);
    private readonly Dictionary<string, Listing> _listings = [];
    private readonly Dictionary<string, CatchUpTask> _listingTasks = [];
    private readonly Dictionary<string, ListingWitness> _witnesses = [];
    private readonly HashSet<AuditedPortfolio> _described = [];

    public IEnumerable<CatchUpTask> CreateTasks()
    {
        var forgetting = new CatchUpTask
        {
            Name = "old audits",
            Kind = CatchUpKind.Extra,
            Read = () => [],
            Reconcile = audit.ForgetOldAudits,
        };
        List<CatchUpTask> tasks = [.. accounts.All.Select(CreateListing), .. audit.Restored.Select(CreateTotals), forgetting];
        accounts.Added = account => context.AddCatchUpTask(CreateListing(account));
        audit.Opened = portfolio => context.AddCatchUpTask(CreateTotals(portfolio));
        return tasks;
    }

    /// <summary>No endpoint lists orders, so those we know are stale until the venue pushes them again.</summary>
    public void OnConnected()
    {
        foreach (var account in accounts.All)
        {
            context.SetOrdersCurrent(account, isCurrent: false);
        }
    }

    public void OnResumed(DateTimeOffset? since)
    {
        audit.ReopenThoseEndedShort();
        foreach (var portfolio in audit.Open)
        {
            portfolio.HadOutage = true;
        }

        foreach (var witness in _witnesses.Values)
        {
            witness.OnOutage();
        }

        _unchecked.ReportOutage(since);
    }

    /// <summary>For an account that comes back, the time since its removal is an outage.</summary>
    public void OnAccountAdded(string account)
    {
        context.SetOrdersCurrent(account, isCurrent: false);
        context.AddCatchUpTask(CreateListing(account));
        audit.Restore(account).ForEach(audit.Opened);
        audit.ReopenThoseEndedShort();
        _witnesses[account].OnOutage();
        _unchecked.ReportOutage(account, accounts.ListedSince(account));
    }

    public void OnAccountRemoved(string account)
    {
        audit.PutAside(account);
        _listings.Remove(account);
        _listingTasks.Remove(account);
        _witnesses.Remove(account);
    }

    private static bool IsCancelling(IEnumerable<PortfolioLeg> legs) => legs.Any(leg => leg.Status == PortfolioStatus.Cancelling);

    /// <summary>The stretches in which the totals cannot show all that the socket was not there for.</summary>
    private void ReportUnheard(string account, History listing)
    {
        var start = context.StartOf(account);
        if (listing.IsFirstPass && context.FirstWatched(account) is var firstWatched && firstWatched > start)
        {
            Report("past", start, firstWatched, "SignalPlus cannot list the single fills from before the first socket.");
        }

        if (audit.ForgottenWhileAway(account) is not null)
        {
            const string Reason = "The account was not watched for a while, and the sums to check its portfolios by are gone.";
            Report("away", accounts.ListedSince(account), context.VenueNow, Reason);
        }

        void Report(string name, DateTimeOffset? from, DateTimeOffset to, string reason) => context.Emit(new Gap
        {
            Account = account,
            Key = FormattableString.Invariant($"signalplus:{account}:gap:{name}:{from?.ToUnixTimeMilliseconds()}"),
            Kind = GapKind.Unavailable,
            Scope = GapScope.Fills,
            Reason = reason,
            From = from,
            To = to,
        });
    }

    private CatchUpTask CreateListing(string account)
    {
        _witnesses[account] = new(context, account);
        return _listingTasks[account] =
            new() { Name = "portfolios", Account = account, Scope = GapScope.Fills, Read = () => ListPortfolios(account) };
    }

    private CatchUpTask CreateTotals(AuditedPortfolio portfolio) => portfolio.Task = new()
    {
        Name = $"portfolio/{portfolio.PortfolioId}",
        Account = portfolio.Account,
        PortfolioId = portfolio.IsLoneOrder ? null : portfolio.PortfolioId,
        Scope = GapScope.Fills,
        Kind = portfolio.Description == Description.Expected ? CatchUpKind.History : CatchUpKind.Extra,
        Read = () => portfolio.Description == Description.None ? [] : ReadTotals(portfolio),
        Reconcile = () => Reconcile(portfolio),
    };

    private IEnumerable<RestCall> ListPortfolios(string account)
    {
        var history = accounts.ListingOf(account);
        var start = context.StartOf(account);
        var isQuickStart = context.IsFirstCatchUp && context.Accounts.Count > 0;
        var first = isQuickStart || context.Accounts.Count == 0 ? start : start - LongestPortfolio;
        var since = history.Cursor ?? (first.ToUnixTimeMilliseconds() - 1);
        var listing = new Listing(context.ReceivedAt, []);
        string? recent = null;

        // The second listing has running and finished ones together: it only grows, so no page can shift a portfolio out of sight.
        foreach (var call in SignalPlusCalls.Pages(account, openOnly: true, null).Concat(SignalPlusCalls.Pages(account, openOnly: false, since)))
        {
            yield return call;
            foreach (var portfolioId in call.Result.PortfolioIds)
            {
                listing.PortfolioIds.Add(portfolioId);
                recent = portfolioId;
                audit.NoteListed(portfolioId, account);
            }
        }

        foreach (var call in _witnesses[account].Check(since, listing.PortfolioIds, recent))
        {
            yield return call;
        }

        ReportUnheard(account, history);
        _listings[account] = listing;
        if (!isQuickStart)
        {
            history.StartAfter(start.ToUnixTimeMilliseconds() - 1);
            history.CompletePass();
            history.Advance(long.MaxValue);
        }
        else
        {
            context.Marks.Set(SignalPlusAccounts.StartedMarks + account, 1);
        }
    }

    private IEnumerable<RestCall> ReadTotals(AuditedPortfolio portfolio)
    {
        var call = SignalPlusCalls.InfoOrRefusal(portfolio.PortfolioId);
        yield return call;
        if (call.IsRefused || call.Result.Value is not { } info)
        {
            OnRefused(portfolio, call.IsRefused ? "the venue refused the request" : call.Result.Problem);
            yield break;
        }

        portfolio.Refusals = 0;
        var report = SignalPlusMapping.ToPortfolio(info) with { Account = portfolio.Account ?? info.AccountId };
        var endedBeforeStart = report.Time <= context.StartOf(portfolio.Account) && !IsCancelling(report.Legs);
        var wasAudited = info.SubmitTimestamp <= portfolio.Horizon && portfolio.Horizon > context.StartOf(portfolio.Account);
        if (report.IsFinished && (endedBeforeStart || wasAudited) && portfolio.HeardAt is null && !portfolio.Legs.Any())
        {
            audit.Close(portfolio);
            yield break;
        }

        normalizer.Apply(report, info.SubmitTimestamp);
        _described.Add(portfolio);
    }

    /// <summary>A portfolio that the venue no longer lists or describes is given up. Any other refusal fails the read.</summary>
    private void OnRefused(AuditedPortfolio portfolio, string problem)
    {
        if (portfolio.Description != Description.Expected || ++portfolio.Refusals < MostRefusals || !IsUnlisted(portfolio))
        {
            throw new FormatException($"the totals of portfolio {portfolio.PortfolioId}: {problem}");
        }

        ReportUnchecked(portfolio, context.Sanitize(problem).TrimEnd('.'));
        normalizer.CloseOrdersOf(portfolio.Account, portfolio.PortfolioId);
        _unchecked.NoteForgotten(portfolio.Account, context.VenueNow + LongestSilence);
        portfolio.EndedShort = false;

        // A higher total may open the audit again, and must then be judged without asking.
        portfolio.Description = Description.None;
        audit.Close(portfolio);
    }

    /// <summary>True when a listing has worked lately, and has not named it. With no account, there is no listing to ask.</summary>
    private bool IsUnlisted(AuditedPortfolio portfolio) => portfolio.Account is null
        || (_listings.TryGetValue(portfolio.Account, out var listing)
            && listing.BeganAt >= portfolio.KnownSince
            && !listing.PortfolioIds.Contains(portfolio.PortfolioId));

    private void ReportUnchecked(AuditedPortfolio portfolio, string problem) => context.Emit(new Gap
    {
        Account = portfolio.Account,
        Key = $"signalplus:{portfolio.Account}:gap:{portfolio.PortfolioId}",
        Kind = GapKind.Unavailable,
        Scope = GapScope.Fills,
        Reason = $"The fills of portfolio {context.Sanitize(portfolio.PortfolioId)} cannot be checked against its totals: {problem}.",
        From = portfolio.SubmittedAt ?? context.StartOf(portfolio.Account),
        To = context.VenueNow,
        PortfolioId = portfolio.PortfolioId,
    });

    private void Reconcile(AuditedPortfolio portfolio)
    {
        var wasDescribed = _described.Remove(portfolio);
        if (portfolio.Task is null)
        {
            return;
        }

        foreach (var leg in portfolio.Legs.ToList())
        {
            if (audit.Judge.Judge(portfolio, portfolio.LegOf(leg.LegId)) && !portfolio.HadOutage)
            {
                // A socket that lost these fills may have lost a whole portfolio too.
                _listingTasks.GetValueOrDefault(portfolio.Account ?? "")?.SuspectLoss("the socket lost a fill");
            }
        }

        if (wasDescribed)
        {
            audit.Expect(portfolio);
        }
        else if (portfolio.Description == Description.Unknown && !context.CatchUpSucceeded)
        {
            OnUndescribed(portfolio);
        }

        if (portfolio.HasShortfall)
        {
            portfolio.Task.RecheckLoss();
        }
        else if (IsOver(portfolio))
        {
            audit.Close(portfolio);
        }
        else if (portfolio.TimesFinished > 0)
        {
            portfolio.Task.Recheck();
        }
    }

    /// <summary>Whatever the error is, one that stays while the listing works means that REST does not know this kind.</summary>
    private void OnUndescribed(AuditedPortfolio portfolio)
    {
        if (!IsUnlisted(portfolio) || ++portfolio.Refusals < MostRefusals)
        {
            // After an outage, the user should soon hear that it cannot be checked.
            if (portfolio.HadOutage)
            {
                portfolio.Task!.RecheckLoss();
            }

            return;
        }

        portfolio.Description = Description.None;
        portfolio.SaveAsOpen();
        _unchecked.NoteUndescribed(portfolio.Account);
        if (portfolio.HadOutage)
        {
            ReportUnchecked(portfolio, "REST does not describe it, and the socket has been down");
        }
    }

    private bool IsOver(AuditedPortfolio portfolio)
    {
        if (!context.CanCatchUp || portfolio.Description == Description.None)
        {
            return portfolio.TimesFinished > 0 || context.ReceivedAt - (portfolio.HeardAt ?? portfolio.KnownSince) > LongestSilence;
        }

        var legs = context.FindPortfolio(portfolio.Account, portfolio.PortfolioId)?.Legs ?? [];
        var isFull = legs.Count > 0 && legs.All(leg => leg.FilledQuantity >= leg.Quantity);
        portfolio.EndedShort = !isFull;
        return portfolio.TimesFinished >= (isFull, IsCancelling(legs)) switch
        {
            (true, _) => 1,
            (_, true) => ReportsToFinishRegardless,
            _ => ReportsToFinish,
        };
    }

    private sealed record Listing(DateTimeOffset BeganAt, HashSet<string> PortfolioIds);
}
