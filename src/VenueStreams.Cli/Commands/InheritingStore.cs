using VenueStreams.Nats;

namespace VenueStreams.Cli;

/// <summary>
/// The checkpoint of <c>watch --nats</c>. Its name is made of the venues and accounts, which can change and change back.
/// A publisher whose own is missing or has been handed over looks at all the others. An old one would repeat fills, and
/// none would lose some.
/// </summary>
internal sealed class InheritingStore(CheckpointShelf shelf, ICheckpointStore own, Checkpoint? start) : ICheckpointStore
{
    private Queue<ShelvedCheckpoint> ToHandOver { get; init; } = [];

    /// <exception cref="CheckpointException">Its own checkpoint is damaged.</exception>
    public static async Task<InheritingStore> OpenAsync(
        NatsPublisher publisher, IReadOnlyList<VenueSession> sessions, Terminal terminal, CancellationToken cancellationToken)
    {
        var name = NatsRelay.CheckpointName(sessions);
        var shelf = publisher.Shelf;
        var store = publisher.CreateCheckpointStore(name);
        var own = await shelf.FindAsync(name, cancellationToken);
        if (own is { IsHandedOver: false } && sessions.All(session => Fits(own.Checkpoint, session)))
        {
            return new(shelf, store, own.Checkpoint);
        }

        var all = await shelf.ListAsync(cancellationToken);
        var stored = all.SelectMany(each => each.Checkpoint.Sessions).ToList();
        var choices = sessions.Select(session => new CheckpointChoice(session, sessions, stored)).ToList();
        Report(terminal, "Going on from another publisher's checkpoint, and leaving out", choices.SelectMany(choice => choice.LeftOut));
        Report(terminal, "Events that another publisher gave may come again, for", choices.SelectMany(choice => choice.Behind));
        var parts = choices.Select(choice => choice.CreateStart(DateTimeOffset.UtcNow)).OfType<SessionCheckpoint>().ToList();
        var concerned = all.Where(other => choices.Exists(choice => other.Checkpoint.Sessions.Any(choice.Concerns)));
        return new(shelf, store, parts.Count == 0 ? null : new(parts))
        {
            ToHandOver = new(concerned.Where(other => !other.IsHandedOver)),
        };
    }

    public ValueTask<Checkpoint?> LoadAsync(CancellationToken cancellationToken) => new(start);

    public async ValueTask SaveAsync(Checkpoint checkpoint, CancellationToken cancellationToken)
    {
        // Handovers go first. One too many only makes a later start look at all checkpoints.
        for (; ToHandOver.TryPeek(out var inherited); ToHandOver.Dequeue())
        {
            await shelf.HandOverAsync(inherited, cancellationToken);
        }

        await own.SaveAsync(checkpoint, cancellationToken);
    }

    /// <summary>The checkpoint's name leaves the names of the sessions out.</summary>
    private static bool Fits(Checkpoint checkpoint, VenueSession session) =>
        checkpoint.AccountsOf(session.Name)?.ToHashSet().SetEquals(session.Accounts) == true;

    private static void Report(Terminal terminal, string what, IEnumerable<string> accounts)
    {
        const int MostNamed = 10;
        if (accounts.Distinct().ToList() is { Count: > 0 } all)
        {
            terminal.Report($"{what} {string.Join(", ", all.Take(MostNamed))}{(all.Count > MostNamed ? " and others" : "")}.");
        }
    }
}
