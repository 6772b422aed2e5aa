namespace VenueStreams.Cli;

/// <summary>
/// Where one session goes on, given the parts of all publishers' checkpoints with the latest first. Two parts cannot be
/// merged, so it takes the one that lacks the fewest of its accounts, then is behind on the fewest, then is the latest.
/// An account that is lacking starts behind a gap. One that is behind repeats events, which keep their keys.
/// </summary>
internal sealed class CheckpointChoice
{
    private readonly VenueSession _session;
    private readonly List<Source> _sources;
    private readonly List<string> _published;
    private readonly Source? _chosen;

    public CheckpointChoice(VenueSession session, IEnumerable<SessionCheckpoint> parts)
    {
        _session = session;
        _sources = [.. parts.Where(IsRelated).Select(part => new Source(part, WatchesAll(part), part.ProgressByAccount()))];
        var accounts = session.Accounts.Count > 0 ? session.Accounts : _sources.SelectMany(source => source.Accounts).Distinct();
        _published = [.. accounts.Where(account => _sources.Exists(source => source.Knows(account)))];
        _chosen = _sources
            .OrderBy(source => _published.Count(account => !source.Covers(account)))
            .ThenBy(source => _published.Count(account => IsBehind(source, account)))
            .FirstOrDefault();
    }

    public IEnumerable<string> LeftOut =>
        _session.Accounts.Count > 0 ? _chosen?.Part.Accounts.Except(_session.Accounts) ?? [] : [];

    /// <summary>The accounts that another publisher has taken further.</summary>
    public IEnumerable<string> Behind => _published.Where(account => IsBehind(_chosen!, account));

    /// <summary>True when a part has some of the session's accounts, or had.</summary>
    public bool IsRelated(SessionCheckpoint part) => _session.HasAccountEvents && part.Venue == _session.Venue
        && (_session.Accounts.Count == 0 ? part.Name == _session.Name : WatchesAll(part) || _session.Accounts.Any(part.Remembers));

    /// <summary>Null when none of the accounts has been published.</summary>
    public SessionCheckpoint? CreateStart(DateTimeOffset now)
    {
        if (_chosen is null)
        {
            return null;
        }

        var lacking = _published.Union(_session.Accounts)
            .Where(account => !_chosen.Covers(account) && _sources.Exists(source => source.Covers(account)));
        var kept = _chosen.Part.Keeping(_session.Accounts) with { Name = _session.Name };
        return kept.With(lacking.SelectMany(account => StartOf(account, now)));
    }

    /// <summary>What a key can see is known only for a session of the same name.</summary>
    private bool WatchesAll(SessionCheckpoint part) =>
        part.NamesNoAccounts && part.Name == _session.Name && part.Venue is (DltVenue.Name or SignalPlusVenue.Name);

    private bool IsBehind(Source source, string account) =>
        source.Covers(account) && _sources.Exists(other => other.ProgressOf(account) > source.ProgressOf(account));

    private List<(string Name, decimal Value)> StartOf(string account, DateTimeOffset now)
    {
        var options = _session.Adapter.Options;
        var lastRead = _sources.Max(source => source.Part.LastReadOf(account));
        var marks = AccountMarks.StartOf(account, now, options.StartFrom);
        var startsEarlyEnough = (options.StartFrom + options.HistoryOverlap)?.ToUnixTimeMilliseconds() <= lastRead;
        return startsEarlyEnough ? marks : [.. marks, (AccountMarks.MovedAfter + account, lastRead)];
    }

    private sealed record Source(SessionCheckpoint Part, bool WatchesAll, Dictionary<string, decimal> Progress)
    {
        public IEnumerable<string> Accounts => Part.Accounts.Concat(Progress.Keys);

        public bool Knows(string account) => Progress.ContainsKey(account) || Part.Remembers(account);

        public bool Covers(string account) => WatchesAll || Knows(account);

        public decimal ProgressOf(string account) => Progress.GetValueOrDefault(account);
    }
}
