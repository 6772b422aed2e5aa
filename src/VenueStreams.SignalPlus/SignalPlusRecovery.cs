using VenueStreams.Adapters;

namespace VenueStreams.SignalPlus;

/// <summary>Lists the running portfolios and those submitted since the cursor, then reads the totals of each that is not closed.</summary>
internal sealed class SignalPlusRecovery(FeedContext context, PortfolioAudit audit, SignalPlusNormalizer normalizer)
{
    // The error codes are not published, so only a refusal that repeats is taken to be final.
    private const int MostRefusals = 3;

    // When REST first answers late, a portfolio that ran at the start may have finished since. Listings go by submission.
    private static readonly TimeSpan LongestPortfolio = TimeSpan.FromDays(1);

    private readonly HashSet<string> _listedAccounts = [];
    private readonly HashSet<string> _listedPortfolios = [];

    public IEnumerable<IEnumerable<RestCall>> Plan()
    {
        _listedAccounts.Clear();
        _listedPortfolios.Clear();
        foreach (var account in audit.Accounts)
        {
            yield return ListPortfolios(account);
        }

        foreach (var (portfolioId, account) in audit.Unfinished)
        {
            yield return ReadTotals(portfolioId, account);
        }
    }

    public void OnResumed(DateTimeOffset? since)
    {
        if (context.Accounts.Count == 0)
        {
            context.Emit(new Gap
            {
                Scope = GapScope.Fills,
                Reason = "Accounts that first traded during the outage cannot be looked up. Name the accounts in the options to close this gap.",
                From = since,
                To = context.VenueNow,
            });
        }
    }

    private IEnumerable<RestCall> ListPortfolios(string account)
    {
        var history = normalizer.HistoryOf(account);
        var start = context.StartOf(account);
        var since = history.Cursor ?? ((context.IsFirstCatchUp || context.Accounts.Count == 0 ? start : start - LongestPortfolio).ToUnixTimeMilliseconds() - 1);

        // The second listing has running and finished ones together: it only grows, so no page can shift a portfolio out of sight.
        foreach (var call in SignalPlusCalls.Pages(account, openOnly: true, null).Concat(SignalPlusCalls.Pages(account, openOnly: false, since)))
        {
            yield return call;
            foreach (var portfolioId in call.Result.PortfolioIds)
            {
                _listedPortfolios.Add(portfolioId);
                audit.NoteListed(portfolioId, account);
            }
        }

        _listedAccounts.Add(account);
        history.Advance(Math.Max(start.ToUnixTimeMilliseconds() - 1, (context.CatchUpBegan - context.HistoryOverlap).ToUnixTimeMilliseconds()));
    }

    private IEnumerable<RestCall> ReadTotals(string portfolioId, string? account)
    {
        var call = SignalPlusCalls.InfoOrRefusal(portfolioId);
        yield return call;
        if (call.IsRefused || call.Result.Value is not { } info)
        {
            OnRefused(portfolioId, account, call.IsRefused ? "the venue refused the request" : call.Result.Problem);
            yield break;
        }

        var report = SignalPlusMapping.ToPortfolio(info) with { Account = account ?? info.AccountId };
        if (!(report.IsFinished && report.Time <= context.StartOf(account) && audit.Dismiss(portfolioId)))
        {
            normalizer.Apply(report, info.SubmitTimestamp);
        }
    }

    /// <summary>A portfolio that the venue neither lists nor describes would otherwise keep the session degraded for good.</summary>
    private void OnRefused(string portfolioId, string? account, string problem)
    {
        var isUnlisted = (account is null || _listedAccounts.Contains(account)) && !_listedPortfolios.Contains(portfolioId);
        if (!isUnlisted || audit.CountRefusal(portfolioId) < MostRefusals)
        {
            throw new FormatException($"the totals of portfolio {portfolioId}: {problem}");
        }

        audit.GiveUp(portfolioId, context.Sanitize(problem));
    }
}
