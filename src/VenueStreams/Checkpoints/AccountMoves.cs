namespace VenueStreams;

/// <summary>
/// An account that joins a session after another has had it. Cursors belong to a session, so the new one cannot know
/// what was delivered. It starts the account at the present whatever <see cref="VenueOptions.StartFrom"/> says, behind
/// a gap. One that has had the account before has cursors that are out of date, and refuses it.
/// </summary>
/// <param name="joined">The session's own part of the checkpoint.</param>
/// <param name="parts">The parts of all sessions. One that is not running must be marked as dropped.</param>
/// <param name="now">The local time.</param>
internal sealed class AccountMoves(SessionCheckpoint joined, IEnumerable<SessionCheckpoint> parts, DateTimeOffset now)
{
    // A chosen start is never later than the first watching, so this one means that very moment.
    private static readonly DateTimeOffset NoPast = new(9000, 1, 1, 0, 0, 0, TimeSpan.Zero);

    // Thousands of accounts may come from one session.
    private readonly Dictionary<string, Dictionary<string, decimal>> _lastReadsBySession = [];

    /// <summary>The marks that a joining account starts with. None when it has not moved.</summary>
    /// <exception cref="VenueConfigurationException">It would move back.</exception>
    public List<(string Name, decimal Value)> StartOf(string account)
    {
        var others = parts.Where(part => part.Name != joined.Name && part.Venue == joined.Venue && HasLeft(part, account));
        if (others.MaxBy(part => MovesOf(part, account)) is not { } last)
        {
            return [];
        }

        if (joined.Remembers(account))
        {
            VenueConfigurationException.ThrowUnless(
                MovesOf(last, account) <= MovesOf(joined, account),
                joined.Venue,
                "The account",
                $"{account} has moved from '{joined.Name}' to '{last.Name}', and back here its fills would come twice. "
                + $"Give it to '{last.Name}', or to a session that has never had it");
            return [];
        }

        if (!_lastReadsBySession.TryGetValue(last.Name, out var lastReads))
        {
            lastReads = _lastReadsBySession[last.Name] = last.LastReadByAccount();
        }

        return
        [
            .. AccountMarks.StartOf(account, now, NoPast),
            (AccountMarks.Moves + account, MovesOf(last, account) + 1),
            (AccountMarks.MovedAfter + account, lastReads.GetValueOrDefault(account)),
        ];
    }

    private static bool HasLeft(SessionCheckpoint part, string account) =>
        part.Remembers(account) && (part.IsDropped || !part.Accounts.Contains(account));

    private static decimal MovesOf(SessionCheckpoint part, string account) =>
        part.Marks.GetValueOrDefault(AccountMarks.Moves + account);
}
