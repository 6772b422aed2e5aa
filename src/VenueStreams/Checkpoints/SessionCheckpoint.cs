using VenueStreams.Time;

namespace VenueStreams;

/// <summary>A fact that needs no second delivery, by the hash of its key.</summary>
internal readonly record struct DeliveredFact(string History, long Position, UInt128 Hash, bool IsFinal, Figures Figures, VenueTime? Time)
{
    /// <summary>It was finished after an event that was not, so the marks know nothing of it.</summary>
    public bool IsAheadOfMarks { get; init; }
}

/// <summary>One session's part of a <see cref="Checkpoint"/>.</summary>
internal sealed record SessionCheckpoint(string Name, string Venue)
{
    public IReadOnlyList<string> Accounts { get; init; } = [];

    public IReadOnlyDictionary<string, decimal> Marks { get; init; } = new Dictionary<string, decimal>();

    /// <summary>The facts beyond their history's cursor.</summary>
    public IReadOnlyList<DeliveredFact> Facts { get; init; } = [];

    /// <summary>Those that did not fit.</summary>
    public IReadOnlyList<(string History, FoldedRange Range)> Ranges { get; init; } = [];

    /// <summary>The orders, positions and gaps that were open.</summary>
    public IReadOnlyCollection<OpenItem> Open { get; init; } = [];

    /// <summary>The session has been removed on purpose.</summary>
    public bool IsDropped => Marks.ContainsKey(AccountMarks.Dropped);

    /// <summary>Where the venue allows it, the session has watched every account.</summary>
    public bool NamesNoAccounts => Marks.ContainsKey(AccountMarks.All) || (Accounts.Count == 0 && !Marks.Keys.Any(IsStartOfAnAccount));

    public SessionCheckpoint Dropped() => With([(AccountMarks.Dropped, 1)]);

    public SessionCheckpoint With(IEnumerable<(string Name, decimal Value)> more)
    {
        var marks = new Dictionary<string, decimal>(Marks);
        foreach (var (name, value) in more)
        {
            marks[name] = value;
        }

        return this with { Marks = marks };
    }

    /// <summary>Lets the accounts go that are not among these. They keep their start and their cursors.</summary>
    public SessionCheckpoint Keeping(IReadOnlyList<string> accounts)
    {
        var marks = new Dictionary<string, decimal>(Marks);
        foreach (var account in Accounts.Except(accounts))
        {
            AccountMarks.KeepStart(marks, account);
        }

        return this with { Accounts = [.. Accounts.Intersect(accounts)], Marks = marks };
    }

    /// <summary>
    /// The checkpoint of a session with these accounts. Those that are new to it start at <paramref name="chosen"/>, or
    /// else <paramref name="now"/>.
    /// </summary>
    public SessionCheckpoint Watching(IReadOnlyList<string> accounts, bool hasAccountEvents, DateTimeOffset now, DateTimeOffset? chosen)
    {
        var marks = new Dictionary<string, decimal>(Keeping(accounts).Marks);
        marks.Remove(AccountMarks.Dropped);
        marks.Remove(AccountMarks.All);
        if (accounts.Count == 0 && hasAccountEvents && marks.Keys.Any(IsStartOfAnAccount))
        {
            marks[AccountMarks.All] = 1;
        }

        // A session that named no account was already watching these. Those that it now leaves out may come back.
        var hasWatchedAll = NamesNoAccounts;
        foreach (var account in hasWatchedAll && accounts.Count > 0 ? accounts.Union(ProgressByAccount().Keys) : [])
        {
            AccountMarks.KeepStart(marks, account);
        }

        foreach (var account in accounts.Except(Accounts).Where(_ => !hasWatchedAll).Prepend(""))
        {
            var isNew = !marks.ContainsKey(AccountMarks.LocalStart + account);
            foreach (var (name, value) in isNew ? AccountMarks.StartOf(account, now, chosen) : [])
            {
                marks[name] = value;
            }

            marks.Remove(AccountMarks.Leaving + account);
        }

        return this with { Accounts = accounts, Marks = marks };
    }

    /// <summary>True when it follows the account, or did.</summary>
    public bool Remembers(string account) => Marks.ContainsKey(AccountMarks.LocalStart + account) || Accounts.Contains(account);

    /// <summary>When all of each account's histories had been read, in Unix milliseconds, where that is known.</summary>
    public Dictionary<string, decimal> LastReadByAccount() => Marks
        .Where(mark => mark.Key.StartsWith(AccountMarks.Read, StringComparison.Ordinal))
        .GroupBy(mark => mark.Key.Split('/', 3)[1], mark => mark.Value)
        .ToDictionary(reads => reads.Key, reads => reads.Min());

    /// <summary>Each account that has a history, with the time of its latest fact in Unix milliseconds, or else 0.</summary>
    public Dictionary<string, decimal> ProgressByAccount()
    {
        var progress = new Dictionary<string, decimal>();
        foreach (var history in Facts.Select(fact => fact.History).Distinct())
        {
            if (history.Split('/', 2) is [{ Length: > 0 } account, _])
            {
                progress[account] = 0;
            }
        }

        foreach (var (name, value) in Marks)
        {
            if (name.Split('/', 3) is [var kind, { Length: > 0 } account, _]
                && $"{kind}/" is (AccountMarks.Read or HistoryRecord.LatestMarks or HistoryRecord.CursorMarks) and var prefix)
            {
                progress[account] = Math.Max(progress.GetValueOrDefault(account), prefix == HistoryRecord.LatestMarks ? value : 0);
            }
        }

        return progress;
    }

    private static bool IsStartOfAnAccount(string mark) =>
        mark.StartsWith(AccountMarks.LocalStart, StringComparison.Ordinal) && mark != AccountMarks.LocalStart;
}
