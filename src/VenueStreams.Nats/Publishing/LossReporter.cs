using System.Diagnostics.CodeAnalysis;
using System.Globalization;

namespace VenueStreams.Nats;

/// <summary>Stores a gap when the server has lost messages that it had acknowledged. Thread-safe.</summary>
/// <remarks>
/// A checkpoint covers those events, so nobody publishes them again, and a new reader could not know. The stream's end
/// is kept in the bucket for each venue, so that a loss between two runs is found too.
/// </remarks>
[SuppressMessage("Design", "CA1001", Justification = "The semaphore holds no handle, and disposing it would strand a waiting call.")]
internal sealed class LossReporter(JetStreamLink link, ChainWriter writer)
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    private readonly SemaphoreSlim _turn = new(1);
    private readonly Lock _gate = new();
    private readonly HashSet<string> _venues = [];
    private readonly Dictionary<string, Bookmark> _ends = [];
    private int _rollbacksReported;

    /// <summary>Call it before storing events of these venues.</summary>
    public void Watch(IEnumerable<string> venues)
    {
        lock (_gate)
        {
            _venues.UnionWith(venues);
        }
    }

    /// <summary>Reports what the acknowledgements have shown. It asks the server nothing when they showed no loss.</summary>
    public Task ReportAsync(CancellationToken cancellationToken) =>
        writer.Rollbacks == Volatile.Read(ref _rollbacksReported) ? Task.CompletedTask : CheckAsync(cancellationToken);

    /// <summary>Looks at the stream every second until it is cancelled, and then once more.</summary>
    public async Task RunAsync(VenueClient client, CancellationToken cancellationToken)
    {
        while (!cancellationToken.IsCancellationRequested)
        {
            await TryAsync(cancellationToken).ConfigureAwait(false);
            await Task.Delay(Interval, cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        using var deadline = new CancellationTokenSource(Interval);
        await TryAsync(deadline.Token).ConfigureAwait(false);

        async Task TryAsync(CancellationToken token)
        {
            Watch(client.Sessions.Where(session => session.HasAccountEvents).Select(session => session.Venue));
            try
            {
                await (link.IsConnected ? CheckAsync(token) : Task.CompletedTask).ConfigureAwait(false);
            }
            catch (Exception exception) when (exception is IOException or CheckpointException)
            {
                link.Logger.Retrying(exception.Message);
            }
            catch (Exception exception) when (exception is OperationCanceledException or ObjectDisposedException)
            {
                // The next run goes on from the end that the bucket has.
            }
        }
    }

    private static Gap GapOf(string venue, DateTimeOffset from)
    {
        var now = DateTimeOffset.UtcNow;
        return new()
        {
            Venue = venue,
            Key = FormattableString.Invariant($"{venue}:gap:stream-lost:{now.UtcTicks}"),
            ReceivedAt = now,
            Kind = GapKind.Unavailable,
            Scope = GapScope.Account,
            From = from < now ? from : now,
            To = now,
            Reason = "The NATS server has lost the stream, or its last messages. A reader that had not read them lacks them.",
        };
    }

    private async Task CheckAsync(CancellationToken cancellationToken)
    {
        await _turn.WaitAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            var rollbacks = writer.Rollbacks;
            var end = await link.RetryAsync(GetEndAsync, cancellationToken).ConfigureAwait(false);
            foreach (var venue in ListVenues())
            {
                await CheckAsync(venue, end, rollbacks != _rollbacksReported, cancellationToken).ConfigureAwait(false);
            }

            Volatile.Write(ref _rollbacksReported, rollbacks);
        }
        finally
        {
            _turn.Release();
        }
    }

    /// <summary>The end moves only after the gap is stored, so a failure in between repeats the gap and never drops it.</summary>
    private async Task CheckAsync(string venue, Bookmark end, bool isKnownLost, CancellationToken cancellationToken)
    {
        var key = Names.StreamEndKey(venue);
        if (!_ends.TryGetValue(venue, out var known))
        {
            var saved = await link.LoadAsync(key, cancellationToken).ConfigureAwait(false);
            known = _ends[venue] = saved is null ? default : Bookmark.Parse(saved.Bytes, key, link.Bucket.Name);
        }

        var kept = await link.RetryAsync(token => Rollback.FindAsync(link, known, token), cancellationToken)
            .ConfigureAwait(false);
        if (kept is not null || isKnownLost)
        {
            link.Logger.StreamLost(venue);
            writer.ForgetSequences();
            await writer.WriteAsync([new(GapOf(venue, (kept ?? known).StoredAt ?? link.Since))], cancellationToken)
                .ConfigureAwait(false);
        }

        if (end != known)
        {
            await link.RetryAsync(token => link.Bucket.SaveAsync(key, end.ToBytes(), token), cancellationToken)
                .ConfigureAwait(false);
            _ends[venue] = end;
        }
    }

    private List<string> ListVenues()
    {
        lock (_gate)
        {
            return [.. _venues];
        }
    }

    private async ValueTask<Bookmark> GetEndAsync(CancellationToken cancellationToken)
    {
        var stream = (await link.GetStreamAsync(cancellationToken).ConfigureAwait(false)).Info.State;
        return stream is { Messages: > 0, LastTs: { } time }
            ? new((ulong)stream.LastSeq, DateTimeOffset.Parse(time, CultureInfo.InvariantCulture))
            : new((ulong)stream.LastSeq, null);
    }
}
