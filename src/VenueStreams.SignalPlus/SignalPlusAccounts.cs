using VenueStreams.Adapters;

namespace VenueStreams.SignalPlus;

/// <summary>The accounts that the options name, or else those that pushes have named, in this run or an earlier one.</summary>
internal sealed class SignalPlusAccounts(FeedContext context)
{
    /// <summary>The first catch-up has listed the account, which leaves it without a cursor.</summary>
    public const string StartedMarks = "started/";

    private const string AccountMarks = "account/";

    private readonly Dictionary<string, History> _fills = [];

    /// <summary>Hears of each account that turns up.</summary>
    public Action<string>? Added { get; set; }

    public IReadOnlyList<string> All => context.Accounts.Count > 0 ? context.Accounts : [.. HeardOf];

    private SortedSet<string> HeardOf => field ??= new(
        context.Marks.StartingWith(AccountMarks).Select(mark => mark.Name).Concat(context.EarlierAccounts),
        StringComparer.Ordinal);

    /// <summary>Its cursor is a time of submission.</summary>
    public History ListingOf(string account) => context.GetHistory(account, "portfolios", HistoryKind.Times);

    /// <summary>The next listing begins with the portfolios submitted then. Null when there is no telling.</summary>
    public DateTimeOffset? ListedSince(string? account) =>
        account is null || !context.CanCatchUp
            ? null
            : ListingOf(account).Cursor is { } cursor ? DateTimeOffset.FromUnixTimeMilliseconds(cursor) : context.StartOf(account);

    public History FillsOf(string? account)
    {
        if (!_fills.TryGetValue(account ?? "", out var history))
        {
            history = _fills[account ?? ""] = context.GetHistory(account, "fills", HistoryKind.SocketOnly);
            Note(account);
        }

        return history;
    }

    public void Note(string? account)
    {
        if (account is not null && context.Accounts.Count == 0 && HeardOf.Add(account))
        {
            context.Marks.Set(AccountMarks + account, 1);
            Added?.Invoke(account);
        }
    }
}
