using System.Data.Common;

namespace VenueStreams.Sql;

/// <summary>
/// Books fills, movements, gaps and the present orders, positions and balances into SQLite or PostgreSQL. Several
/// processes may book the same accounts into one database. Dispose it after the client.
/// </summary>
public sealed class VenueDatabase : IAsyncDisposable
{
    private readonly DatabaseLink _link;
    private readonly BatchWriter _writer;
    private readonly ClientBooking _booking;

    private VenueDatabase(DatabaseLink link, DatabaseOptions options)
    {
        _link = link;
        _writer = new(link, options);
        _booking = new(link, _writer, options);
    }

    /// <summary>
    /// The <see cref="VenueClientOptions.CheckpointStore"/> of the client that you give to
    /// <see cref="RunAsync(VenueClient, CancellationToken)"/>. After the start, only that call moves the checkpoint.
    /// </summary>
    public ICheckpointStore CheckpointStore => _booking;

    /// <summary>
    /// Why booking is waiting: the last failure, or a <see cref="TimeoutException"/> when a transaction has taken 20
    /// seconds. Null when all is well.
    /// </summary>
    public Exception? Error => _link.Error;

    /// <summary>
    /// Connects, and creates the tables or upgrades those of an earlier release. The data source stays yours to dispose.
    /// </summary>
    /// <param name="dataSource">
    /// From Npgsql or Microsoft.Data.Sqlite, as by <c>SqliteFactory.CreateDataSource</c>.
    /// </param>
    /// <param name="options">The defaults when null.</param>
    /// <param name="cancellationToken">Ends the attempt.</param>
    /// <exception cref="VenueConfigurationException">An option is wrong, or the driver is another.</exception>
    /// <exception cref="DatabaseSchemaException">The tables are from a newer release.</exception>
    /// <exception cref="IOException">The database cannot be reached or written.</exception>
    public static async Task<VenueDatabase> OpenAsync(
        DbDataSource dataSource,
        DatabaseOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(dataSource);
        options ??= new();
        options.Validate();
        var link = new DatabaseLink(dataSource, options);
        await link.OpenAsync(cancellationToken).ConfigureAwait(false);
        return new(link, options);
    }

    /// <summary>
    /// Starts the client if need be, and books its events until its stream ends. Each transaction holds a batch and
    /// the checkpoint that covers exactly that. A failed one is tried again, however long it takes.
    /// </summary>
    /// <remarks>
    /// For a clean stop, close or dispose the client and await this call. Cancelling leaves what is not yet committed
    /// to the next call, or to the catch-up after a restart.
    /// </remarks>
    /// <exception cref="InvalidOperationException">
    /// The client does not use <see cref="CheckpointStore"/>, or has another reader.
    /// </exception>
    /// <exception cref="DatabaseSchemaException">A newer release has upgraded the tables meanwhile.</exception>
    /// <exception cref="IOException">The database has lost what it had committed.</exception>
    public Task RunAsync(VenueClient client, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(client);
        return _booking.RunAsync(client, cancellationToken);
    }

    /// <summary>
    /// Books a stream that keeps its own position, such as that of a <c>NatsReader</c>. Asking such a stream for the
    /// next event acknowledges the last, so each event has a transaction of its own. Giving <see cref="BookAsync"/> to
    /// the reader's <c>ReadBatchesAsync</c> is faster.
    /// </summary>
    /// <exception cref="DatabaseSchemaException">A newer release has upgraded the tables meanwhile.</exception>
    /// <exception cref="IOException">The database has lost what it had committed.</exception>
    public async Task RunAsync(IAsyncEnumerable<VenueEvent> events, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(events);
        await foreach (var next in events.WithCancellation(cancellationToken).ConfigureAwait(false))
        {
            await BookAsync([next], cancellationToken).ConfigureAwait(false);
        }
    }

    /// <summary>
    /// Books events from any source in one transaction, leaving out repeats and stale values. It returns after the
    /// commit, however long an outage lasts. The checkpoint does not move.
    /// </summary>
    /// <exception cref="ArgumentException">A fill or a movement has no key.</exception>
    /// <exception cref="DatabaseSchemaException">A newer release has upgraded the tables meanwhile.</exception>
    /// <exception cref="IOException">The database has lost what it had committed.</exception>
    public async Task BookAsync(IReadOnlyList<VenueEvent> events, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(events);
        if (events.Any(next => next is AccountEvent { Key: null or "" } and (Fill or Movement)))
        {
            throw new ArgumentException("A fill or a movement needs a key, to be booked only once.", nameof(events));
        }

        await _writer.CommitAsync(events, checkpoint: null, cancellationToken).ConfigureAwait(false);
        await _writer.AnnounceAsync(events, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>
    /// Closes the connection. A call that is still waiting throws <see cref="ObjectDisposedException"/>.
    /// </summary>
    public ValueTask DisposeAsync() => _link.DisposeAsync();
}
