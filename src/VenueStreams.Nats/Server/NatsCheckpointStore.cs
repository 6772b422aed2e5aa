using System.IO.Compression;
using System.Text;

namespace VenueStreams.Nats;

/// <summary>Keeps a checkpoint under one key, in gzip, since it grows with recent fills and a message is limited to 1 MiB by default.</summary>
internal sealed class NatsCheckpointStore(JetStreamLink link, string key) : ICheckpointStore
{
    // The server's limit covers the headers too.
    private const int HeaderRoom = 2048;

    public async ValueTask<Checkpoint?> LoadAsync(CancellationToken cancellationToken)
    {
        var saved = await link.LoadAsync(key, cancellationToken).ConfigureAwait(false);
        return saved is null ? null : Unpack(saved.Bytes);
    }

    public Checkpoint Unpack(byte[] packed)
    {
        try
        {
            using var text = new StreamReader(new GZipStream(new MemoryStream(packed), CompressionMode.Decompress));
            return Checkpoint.FromJson(text.ReadToEnd());
        }
        catch (Exception exception) when (exception is CheckpointException or InvalidDataException)
        {
            var problem = exception is CheckpointException ? exception.Message : "The checkpoint is damaged: it is not in gzip. Remove it to start afresh.";
            throw new CheckpointException($"Key {key} of the bucket {link.Bucket.Name}: {problem}", exception);
        }
    }

    public async ValueTask SaveAsync(Checkpoint checkpoint, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(checkpoint);
        var packed = Pack(checkpoint);
        var room = link.LargestPayload - HeaderRoom;
        if (packed.Length > room)
        {
            var sizes = FormattableString.Invariant(
                $"The checkpoint takes {packed.Length} bytes compressed, and NATS has room for {room}.");
            throw new IOException(
                $"{sizes} The last one stays. Raise the server's max_payload, or shorten HistoryOverlap.");
        }

        await link.RetryAsync(token => link.Bucket.SaveAsync(key, packed, token), cancellationToken)
            .ConfigureAwait(false);
    }

    private static byte[] Pack(Checkpoint checkpoint)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            gzip.Write(Encoding.UTF8.GetBytes(checkpoint.ToJson()));
        }

        return packed.ToArray();
    }
}
