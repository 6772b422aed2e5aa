namespace VenueStreams.Hosting.Tests;

internal sealed class MemoryStore : ICheckpointStore
{
    public Checkpoint? Saved { get; private set; }

    public bool IsBroken { get; set; }

    public ValueTask<Checkpoint?> LoadAsync(CancellationToken cancellationToken) => new(Saved);

    public ValueTask SaveAsync(Checkpoint checkpoint, CancellationToken cancellationToken)
    {
        Saved = IsBroken ? throw new IOException("The disk is full.") : checkpoint;
        return default;
    }
}
