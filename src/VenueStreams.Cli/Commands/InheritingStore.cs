using VenueStreams.Nats;

namespace VenueStreams.Cli;

/// <summary>
/// The checkpoint of <c>watch --nats</c>. Its name is made of the venues and accounts, which can change and change back.
/// A publisher whose own is missing or has been handed over goes on from another's. An old one would repeat fills, and
/// none would lose some.
/// </summary>
internal sealed class InheritingStore : ICheckpointStore
{
    private static readonly string[] Venues = [SignalPlusVenue.Name, DltVenue.Name, DerivaDexVenue.Name, JojoVenue.Name];

    private readonly CheckpointShelf _shelf;
    private readonly ICheckpointStore _own;
    private readonly Checkpoint? _start;
    private ShelvedCheckpoint? _toHandOver;

    private InheritingStore(CheckpointShelf shelf, ICheckpointStore own, ShelvedCheckpoint? start, bool isInherited)
    {
        _shelf = shelf;
        _own = own;
        _start = start?.Checkpoint;
        _toHandOver = isInherited ? start : null;
    }

    /// <summary>The sessions and accounts of an inherited checkpoint that this publisher does not have.</summary>
    public required IReadOnlyList<string> LeftOut { get; init; }

    /// <summary><paramref name="startsInThePast"/> says that an account which the checkpoint lacks begins in the past.</summary>
    /// <exception cref="CheckpointException">Its own checkpoint is damaged, or no other will do.</exception>
    public static async Task<InheritingStore> OpenAsync(
        NatsPublisher publisher, IReadOnlyList<VenueSession> sessions, bool startsInThePast, CancellationToken cancellationToken)
    {
        var name = NatsRelay.CheckpointName(sessions);
        var shelf = publisher.Shelf;
        var own = await shelf.FindAsync(name, cancellationToken);
        var start = own is { IsHandedOver: false }
            ? own
            : new CheckpointChoice(sessions, await shelf.ListAsync(cancellationToken)).Choose(startsInThePast) ?? own;
        return new(shelf, publisher.CreateCheckpointStore(name), start, isInherited: start?.Key != own?.Key)
        {
            LeftOut = start is null ? [] : [.. Venues.SelectMany(venue => LeftOutOf(venue, start.Checkpoint, sessions))],
        };
    }

    public ValueTask<Checkpoint?> LoadAsync(CancellationToken cancellationToken) => new(_start);

    public async ValueTask SaveAsync(Checkpoint checkpoint, CancellationToken cancellationToken)
    {
        // The handover goes first. Without it, a crash here would leave two checkpoints that both seem to be in use.
        if (_toHandOver is { } inherited)
        {
            await _shelf.HandOverAsync(inherited, cancellationToken);
            _toHandOver = null;
        }

        await _own.SaveAsync(checkpoint, cancellationToken);
    }

    /// <summary>The tool names each session after its venue.</summary>
    private static IEnumerable<string> LeftOutOf(string venue, Checkpoint checkpoint, IReadOnlyList<VenueSession> sessions)
    {
        if (checkpoint.AccountsOf(venue) is not { } accounts)
        {
            return [];
        }

        return sessions.FirstOrDefault(session => session.Name == venue) is { } kept ? accounts.Except(kept.Accounts) : [venue];
    }
}
