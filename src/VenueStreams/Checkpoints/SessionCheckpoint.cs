namespace VenueStreams;

/// <summary>A fact that needs no second delivery, by the hash of its key. The print of its amounts is 0 when unknown.</summary>
internal readonly record struct DeliveredFact(string History, long Position, UInt128 Hash, bool IsFinal, int Print);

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
    public SessionCheckpoint Watching(IReadOnlyList<string> accounts, DateTimeOffset now, DateTimeOffset? chosen)
    {
        var marks = new Dictionary<string, decimal>(Keeping(accounts).Marks);
        marks.Remove(AccountMarks.Dropped);

        // A session that has never named an account was already watching them all.
        var hasNamedAccounts = Accounts.Count > 0 || marks.Keys.Any(IsStartOfAnAccount);
        foreach (var account in accounts.Except(Accounts).Where(_ => hasNamedAccounts).Prepend(""))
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
    public bool Remembers(string account) => Accounts.Contains(account) || Marks.ContainsKey(AccountMarks.LocalStart + account);

    private static bool IsStartOfAnAccount(string mark) =>
        mark.StartsWith(AccountMarks.LocalStart, StringComparison.Ordinal) && mark != AccountMarks.LocalStart;
}
