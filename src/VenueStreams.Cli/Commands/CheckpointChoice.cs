using VenueStreams.Nats;

namespace VenueStreams.Cli;

/// <summary>Which of the other publishers' checkpoints, given the latest first, has these sessions where they stopped.</summary>
internal sealed class CheckpointChoice
{
    private readonly List<Part> _parts;
    private readonly List<ShelvedCheckpoint> _candidates;

    public CheckpointChoice(IReadOnlyList<VenueSession> sessions, List<ShelvedCheckpoint> all)
    {
        _parts =
        [
            .. from session in sessions
               where session.HasAccountEvents
               from account in session.Accounts.DefaultIfEmpty()
               select new Part(session, account),
        ];
        var related = all.FindAll(other => _parts.Exists(part => part.IsKnownTo(other)));

        // One that was handed over serves only when its successor is gone.
        _candidates = related.FindAll(other => !other.IsHandedOver) is { Count: > 0 } inUse ? inUse : related;
    }

    /// <summary>Null when none of the accounts has been published.</summary>
    /// <exception cref="CheckpointException">Each checkpoint lacks some, and they do not start in the past.</exception>
    public ShelvedCheckpoint? Choose(bool startsInThePast)
    {
        if (_candidates.Find(candidate => FindApart(candidate) is null) is { } whole)
        {
            return whole;
        }

        var latest = _candidates.FirstOrDefault();
        if (latest is null || startsInThePast)
        {
            return latest;
        }

        var apart = FindApart(latest)!;
        throw new CheckpointException(
            $"These accounts were published apart, and {apart.Account ?? apart.Session.Name} has another checkpoint "
            + "than the rest. Give --from with a time before its publisher stopped.");
    }

    /// <summary>A part that another checkpoint follows while this one does not, or remembers while this one does not.</summary>
    private Part? FindApart(ShelvedCheckpoint candidate) => _parts.Find(part =>
        (_candidates.Exists(part.IsIn) && !part.IsIn(candidate)) || (_candidates.Exists(part.IsKnownTo) && !part.IsKnownTo(candidate)));

    /// <summary>One account, or with null all that the session's key can see.</summary>
    private sealed record Part(VenueSession Session, string? Account)
    {
        public bool IsIn(ShelvedCheckpoint other) => other.Checkpoint.AccountsOf(Session.Name) switch
        {
            null => false,
            [] => Session.Venue is DltVenue.Name or SignalPlusVenue.Name,
            var accounts => Account is null || accounts.Contains(Account),
        };

        public bool IsKnownTo(ShelvedCheckpoint other) => IsIn(other) || other.Checkpoint.Remembers(Session.Name, Account);
    }
}
