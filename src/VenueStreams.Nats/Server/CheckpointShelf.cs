using System.Text;

namespace VenueStreams.Nats;

/// <summary>A publisher's checkpoint, with the sequence that its last save has in the bucket.</summary>
internal sealed record ShelvedCheckpoint(string Key, ulong Sequence, Checkpoint Checkpoint)
{
    /// <summary>A publisher with another name has taken on some of its accounts since this very save.</summary>
    public bool IsHandedOver { get; init; }
}

/// <summary>
/// The checkpoints of all publishers of a stream, and which of them have been handed over. A handover names one save,
/// so it lapses when the checkpoint's own publisher saves again.
/// </summary>
internal sealed class CheckpointShelf(JetStreamLink link)
{
    /// <exception cref="CheckpointException">It is damaged, or from a newer version.</exception>
    public Task<ShelvedCheckpoint?> FindAsync(string name, CancellationToken cancellationToken) =>
        LoadAsync(Names.CheckpointKey(name), cancellationToken);

    /// <summary>All that this release can read, the latest first.</summary>
    public async Task<List<ShelvedCheckpoint>> ListAsync(CancellationToken cancellationToken)
    {
        var keys = await link
            .RetryAsync(token => link.Bucket.ListAsync(Names.EveryCheckpointKey, token), cancellationToken)
            .ConfigureAwait(false);
        List<ShelvedCheckpoint?> checkpoints = [];
        foreach (var key in keys)
        {
            try
            {
                checkpoints.Add(await LoadAsync(key, cancellationToken).ConfigureAwait(false));
            }
            catch (CheckpointException unreadable)
            {
                link.Logger.CheckpointSkipped(unreadable.Message);
            }
        }

        return [.. checkpoints.OfType<ShelvedCheckpoint>()];
    }

    public async Task HandOverAsync(ShelvedCheckpoint checkpoint, CancellationToken cancellationToken)
    {
        var key = Names.HandoverKey(checkpoint.Key);
        await link.RetryAsync(token => link.Bucket.SaveAsync(key, HandoverOf(checkpoint.Sequence), token), cancellationToken)
            .ConfigureAwait(false);
    }

    private static byte[] HandoverOf(ulong sequence) => Encoding.ASCII.GetBytes(FormattableString.Invariant($"v1 {sequence}"));

    /// <summary>One of a newer version may name any save. That only makes a publisher look at all checkpoints.</summary>
    private static bool MayName(ReadOnlySpan<byte> handover, ulong sequence) =>
        !handover.StartsWith("v1 "u8) || handover.SequenceEqual(HandoverOf(sequence));

    private async Task<ShelvedCheckpoint?> LoadAsync(string key, CancellationToken cancellationToken)
    {
        if (await link.LoadAsync(key, cancellationToken).ConfigureAwait(false) is not { } saved)
        {
            return null;
        }

        var handover = await link.LoadAsync(Names.HandoverKey(key), cancellationToken).ConfigureAwait(false);
        return new(key, saved.Sequence, new NatsCheckpointStore(link, key).Unpack(saved.Bytes))
        {
            IsHandedOver = handover is not null && MayName(handover.Bytes, saved.Sequence),
        };
    }
}
