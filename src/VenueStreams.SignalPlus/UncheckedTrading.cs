using VenueStreams.Adapters;

namespace VenueStreams.SignalPlus;

/// <summary>The accounts that may trade where REST has no totals. Only the socket shows such fills, so an outage is a gap.</summary>
internal sealed class UncheckedTrading(FeedContext context, SignalPlusAccounts accounts)
{
    private const string UndescribedMarks = "undescribed/";

    // By account, until when a portfolio that the venue has forgotten may still trade, in Unix milliseconds.
    private const string ForgottenMarks = "givenUp/";

    public void NoteUndescribed(string? account) => context.Marks.SetSum(UndescribedMarks + account, 1, shareOfLastEvent: 0);

    public void NoteForgotten(string? account, DateTimeOffset mayTradeUntil) =>
        context.Marks.Set(ForgottenMarks + account, mayTradeUntil.ToUnixTimeMilliseconds());

    public void ReportOutage(DateTimeOffset? since)
    {
        if (context.Accounts.Count == 0)
        {
            const string Reason = "Accounts that first traded during the outage cannot be looked up. "
                + "Name the accounts in the options to avoid this gap.";
            Report(account: null, since, Reason);
        }

        foreach (var account in context.Accounts)
        {
            ReportOutage(account, since);
        }
    }

    public void ReportOutage(string account, DateTimeOffset? since)
    {
        // A restart does not say when the outage began.
        var earliest = since ?? accounts.ListedSince(account);
        if (earliest?.ToUnixTimeMilliseconds() > context.Marks.Find(ForgottenMarks + account))
        {
            context.Marks.Remove(ForgottenMarks + account);
        }

        if (context.Marks.Find(UndescribedMarks + account) is not null)
        {
            Report(account, since, "The account trades orders that REST does not describe, so their fills in the outage cannot be checked.");
        }
        else if (context.Marks.Find(ForgottenMarks + account) is not null)
        {
            Report(account, earliest, "The venue has forgotten a portfolio that may still have traded in the outage.");
        }
    }

    private void Report(string? account, DateTimeOffset? since, string reason) =>
        context.Emit(new Gap { Account = account, Kind = GapKind.Unavailable, Scope = GapScope.Fills, Reason = reason, From = since });
}
