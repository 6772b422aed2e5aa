namespace VenueStreams.Cli;

/// <summary>
/// Where one session goes on, given the parts of all publishers' checkpoints with the latest first. Two parts cannot be
/// merged, so it takes the one that lacks the fewest of its accounts, then is behind on the fewest, then is the latest.
/// An account that is lacking starts behind a gap. One that is behind repeats events, which keep their keys.
/// </summary>
internal sealed class CheckpointChoice
{
    private readonly VenueSession _session;
    private readonly List<VenueSession> _siblings;
    private readonly List<Source> _sources;
    private readonly List<string> _published;
    private readonly Source? _chosen;

    public CheckpointChoice(VenueSession session, IReadOnlyList<VenueSession> sessions, IEnumerable<SessionCheckpoint> parts)
    {
        _session = session;
        _siblings = [.. sessions.Where(other => other != session && other.Venue == session.Venue)];
        _sources = [.. parts.Where(part => session.HasAccountEvents && part.Venue == session.Venue).Select(part => new Source(part)).Where(IsRelated)];
        var accounts = NamesAccounts ? session.Accounts : _sources.SelectMany(source => source.Accounts).Except(SiblingAccounts);
        _published = [.. accounts.Where(account => _sources.Exists(source => source.Knows(account)))];
        _chosen = _sources.Where(IsUsable)
            .OrderBy(source => _published.Count(account => !source.Covers(account)))
            .ThenBy(source => _published.Count(account => IsBehind(source, account)))
            .FirstOrDefault();
    }

    public IEnumerable<string> LeftOut =>
        NamesAccounts ? _chosen?.Part.Accounts.Except(_session.Accounts).Except(SiblingAccounts) ?? [] : [];

    /// <summary>The accounts that another publisher has taken further.</summary>
    public IEnumerable<string> Behind => _published.Where(account => _chosen is not null && IsBehind(_chosen, account));

    private bool NamesAccounts => _session.Accounts.Count > 0;

    private IEnumerable<string> SiblingAccounts => _siblings.SelectMany(other => other.Accounts);

    /// <summary>SignalPlus states a loss by sums, and sums that are behind would state one that is false.</summary>
    private bool MustBeLevel => _session.Venue == SignalPlusVenue.Name;

    /// <summary>True when a part has some of the session's accounts, or had.</summary>
    public bool Concerns(SessionCheckpoint part) => _sources.Exists(source => ReferenceEquals(source.Part, part));

    /// <summary>Null when none of the accounts has been published.</summary>
    public SessionCheckpoint? CreateStart(DateTimeOffset now)
    {
        var lacking = _published.Union(_session.Accounts)
            .Where(account => _chosen?.Covers(account) != true && _sources.Exists(source => source.Covers(account)))
            .ToList();
        if (_chosen is null && lacking.Count == 0)
        {
            return null;
        }

        var part = _chosen?.Part.Keeping(_session.Accounts) ?? new(_session.Name, _session.Venue);
        return part.With(lacking.SelectMany(account => StartOf(account, now))) with { Name = _session.Name };
    }

    private bool IsRelated(Source source) => NamesAccounts
        ? _session.Accounts.Any(source.Knows) || (source.WatchesAll && source.Part.Name == _session.Name)
        : !_siblings.Exists(other => other.Name == source.Part.Name);

    /// <summary>A session of another name may have another key, whose accounts this one cannot read.</summary>
    private bool IsUsable(Source source) => (NamesAccounts || source.Part.Name == _session.Name)
        && !(MustBeLevel && _published.Exists(account => IsBehind(source, account)));

    private bool IsBehind(Source source, string account) => source.Covers(account) && _sources.Exists(other =>
        other.ProgressOf(account) > source.ProgressOf(account)
        || (MustBeLevel && other.LastReadOf(account) > source.LastReadOf(account)));

    private List<(string Name, decimal Value)> StartOf(string account, DateTimeOffset now)
    {
        var options = _session.Adapter.Options;
        var lastRead = _sources.Max(source => source.LastReadOf(account));
        var marks = AccountMarks.StartOf(account, now, options.StartFrom);
        var startsEarlyEnough = (options.StartFrom + options.HistoryOverlap)?.ToUnixTimeMilliseconds() <= lastRead;
        return startsEarlyEnough ? marks : [.. marks, (AccountMarks.MovedAfter + account, lastRead)];
    }

    private sealed class Source(SessionCheckpoint part)
    {
        private readonly Dictionary<string, decimal> _progress = part.ProgressByAccount();
        private readonly Dictionary<string, decimal> _lastReads = part.LastReadByAccount();
        private readonly HashSet<string> _named = [.. part.Accounts];

        public SessionCheckpoint Part => part;

        public bool WatchesAll { get; } = part is { NamesNoAccounts: true, Venue: DltVenue.Name or SignalPlusVenue.Name };

        public IEnumerable<string> Accounts => part.Accounts.Concat(_progress.Keys);

        public bool Knows(string account) => _progress.ContainsKey(account) || _named.Contains(account)
            || part.Marks.ContainsKey(AccountMarks.LocalStart + account);

        public bool Covers(string account) => WatchesAll || Knows(account);

        public decimal ProgressOf(string account) => _progress.GetValueOrDefault(account);

        public decimal LastReadOf(string account) => _lastReads.GetValueOrDefault(account);
    }
}
