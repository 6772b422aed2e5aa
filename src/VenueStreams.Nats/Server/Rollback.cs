using NATS.Client.JetStream.Models;

namespace VenueStreams.Nats;

/// <summary>Finds out whether the stream has gone back, as after a restore, a power cut or a deletion.</summary>
/// <remarks>
/// The server then gives the same sequences to other messages. Only the time of storing tells those from the old ones.
/// </remarks>
internal static class Rollback
{
    private static readonly TimeSpan NewLeaderLag = TimeSpan.FromSeconds(2);

    // The server's answers round a time differently.
    private static readonly TimeSpan Rounding = TimeSpan.FromMilliseconds(1);

    /// <summary>
    /// The last place that is left of the stream that reached <paramref name="known"/>. Null when it has not gone back.
    /// </summary>
    public static async ValueTask<Bookmark?> FindAsync(JetStreamLink link, Bookmark known, CancellationToken cancellationToken)
    {
        if (known.Sequence == 0)
        {
            return null;
        }

        var found = await link.FindMessageAsync(known.Sequence, cancellationToken).ConfigureAwait(false);
        var isTaken = found?.Seq == known.Sequence;
        if (isTaken && !((found!.Time - known.StoredAt)?.Duration() > Rounding))
        {
            return null;
        }

        var stream = await GetStateAsync(link, known.Sequence, cancellationToken).ConfigureAwait(false);
        var hasGoneBack = isTaken || (ulong)stream.LastSeq < known.Sequence;
        var kept = default(Bookmark);
        var low = Math.Max((ulong)stream.FirstSeq, 1);
        var high = Math.Min((ulong)stream.LastSeq, known.Sequence);
        while (low <= high)
        {
            var middle = low + ((high - low) / 2);
            var message = await link.FindMessageAsync(middle, cancellationToken).ConfigureAwait(false);
            if (message is null || message.Seq > high)
            {
                high = middle - 1;
            }
            else if (message.Time - known.StoredAt > Rounding)
            {
                hasGoneBack = true;
                high = middle - 1;
            }
            else
            {
                kept = new(message.Seq, message.Time);
                low = message.Seq + 1;
            }
        }

        return hasGoneBack ? kept : null;
    }

    /// <summary>A leader that has just been elected may not have stored the last messages yet, so it is asked twice.</summary>
    private static async Task<StreamState> GetStateAsync(JetStreamLink link, ulong expected, CancellationToken cancellationToken)
    {
        var stream = await link.GetStreamAsync(cancellationToken).ConfigureAwait(false);
        if ((ulong)stream.Info.State.LastSeq < expected && stream.Info.Config.NumReplicas > 1)
        {
            await Task.Delay(NewLeaderLag, cancellationToken).ConfigureAwait(false);
            stream = await link.GetStreamAsync(cancellationToken).ConfigureAwait(false);
        }

        return stream.Info.State;
    }
}
