using System.Data.Common;
using System.Runtime.CompilerServices;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Polly;
using Polly.Retry;

namespace VenueStreams.Sql;

/// <summary>One connection, on which transactions take turns.</summary>
/// <remarks>
/// Every transaction first locks the schema's row. So the writers of all processes take turns too: they cannot
/// deadlock, and a row that was read stays as it is until the commit. Any failure drops the connection. A commit may
/// fail and yet have happened, so all work must be safe to repeat.
/// </remarks>
internal sealed class DatabaseLink : IAsyncDisposable
{
    private static readonly TimeSpan LongestHealthyTransaction = TimeSpan.FromSeconds(20);

    private readonly DbDataSource _source;
    private readonly TimeProvider _time;
    private readonly ILogger _logger;
    private readonly ResiliencePipeline _retries;
    private readonly CommitCount _commits = new();
    private readonly SemaphoreSlim _turn = new(1);
    private readonly CancellationTokenSource _disposed = new();
    private DbConnection? _connection;
    private volatile Exception? _failure;
    private volatile StrongBox<long>? _busySince;
    private int _failures;

    public DatabaseLink(DbDataSource source, DatabaseOptions options)
    {
        _source = source;
        _time = options.TimeProvider;
        _logger = options.LoggerFactory?.CreateLogger("VenueStreams.Sql") ?? NullLogger.Instance;
        var retry = new RetryStrategyOptions
        {
            BackoffType = DelayBackoffType.Exponential,
            Delay = options.RetryDelay,
            MaxDelay = options.MaximumRetryDelay,
            MaxRetryAttempts = int.MaxValue,
            ShouldHandle = attempt => new(ShouldRetry(attempt.Outcome.Exception, attempt.Context.CancellationToken)),
        };
        _retries = new ResiliencePipelineBuilder { TimeProvider = _time }.AddRetry(retry).Build();
    }

    public Exception? Error => _failure ?? (IsHanging ? new TimeoutException("A transaction hangs.") : null);

    private bool IsHanging => _busySince is { } since && _time.GetElapsedTime(since.Value) >= LongestHealthyTransaction;

    /// <summary>The first connection fails at once, since a wrong address or password is the likely cause.</summary>
    public async Task OpenAsync(CancellationToken cancellationToken)
    {
        try
        {
            await DriverCalls.RunAsync(token => ConnectAsync(Schema.EnsureAsync, token), _time, cancellationToken)
                .ConfigureAwait(false);
        }
        catch (Exception exception) when (exception is DbException or System.Net.Sockets.SocketException)
        {
            throw new IOException($"The database cannot be opened: {exception.Message}", exception);
        }
    }

    /// <summary>Runs <paramref name="work"/> in a transaction, again and again until one commits.</summary>
    public async Task TransactAsync(Func<Transaction, Task> work, CancellationToken cancellationToken)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, _disposed.Token);
        try
        {
            await DriverCalls.RunAsync(RetryAsync, _time, stop.Token).ConfigureAwait(false);
        }
        catch (Exception) when (stop.IsCancellationRequested)
        {
            cancellationToken.ThrowIfCancellationRequested();
            throw new ObjectDisposedException(nameof(VenueDatabase));
        }

        Task RetryAsync(CancellationToken forDriver) =>
            _retries.ExecuteAsync(token => AttemptAsync(work, token), forDriver).AsTask();
    }

    public async ValueTask DisposeAsync()
    {
        await _disposed.CancelAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        // A transaction that is under way closes the connection as it ends, however late that is.
        if (await _turn.WaitAsync(TimeSpan.Zero).ConfigureAwait(false))
        {
            await DisconnectAsync().ConfigureAwait(false);
            _turn.Release();
        }
    }

    private bool ShouldRetry(Exception? failure, CancellationToken cancellationToken)
    {
        if (failure is null or DatabaseSchemaException or LostCommitsException
            || cancellationToken.IsCancellationRequested)
        {
            return false;
        }

        _failure = failure;
        _logger.Waiting(Interlocked.Increment(ref _failures), $"{failure.GetType().Name}: {failure.Message}");
        return true;
    }

    private async ValueTask AttemptAsync(Func<Transaction, Task> work, CancellationToken cancellationToken)
    {
        await _turn.WaitAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            _busySince = new(_time.GetTimestamp());
            await CommitAsync(work, cancellationToken).ConfigureAwait(false);
        }
        catch (Exception failure)
        {
            await DiscardAsync(failure, cancellationToken).ConfigureAwait(false);
            throw;
        }
        finally
        {
            _busySince = null;
            _turn.Release();
            if (_disposed.IsCancellationRequested)
            {
                await DisposeAsync().ConfigureAwait(false);
            }
        }

        _failure = null;
        if (Interlocked.Exchange(ref _failures, 0) is > 0 and var failures)
        {
            _logger.Resumed(failures);
        }
    }

    private async Task CommitAsync(Func<Transaction, Task> work, CancellationToken cancellationToken)
    {
        var connection = _connection ?? await ConnectAsync(Schema.ConfigureAsync, cancellationToken).ConfigureAwait(false);
        var transaction = await Transaction.BeginAsync(connection, cancellationToken).ConfigureAwait(false);
        await using (transaction.ConfigureAwait(false))
        {
            await Schema.LockAsync(transaction).ConfigureAwait(false);
            await work(transaction).ConfigureAwait(false);

            // It must come last. In PostgreSQL, a statement that failed in the application's hands makes COMMIT roll
            // back without an error, but any further statement does fail.
            await _commits.RaiseAsync(transaction).ConfigureAwait(false);
            await transaction.CommitAsync().ConfigureAwait(false);
            _commits.Confirm();
        }
    }

    private async Task<DbConnection> ConnectAsync(
        Func<DbConnection, CancellationToken, Task> prepare,
        CancellationToken cancellationToken)
    {
        var connection = _connection = await _source.OpenConnectionAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            await prepare(connection, cancellationToken).ConfigureAwait(false);

            // A caller that has stopped waiting would never close it.
            cancellationToken.ThrowIfCancellationRequested();
            return connection;
        }
        catch (Exception failure)
        {
            await DiscardAsync(failure, cancellationToken).ConfigureAwait(false);
            throw;
        }
    }

    private async Task DiscardAsync(Exception failure, CancellationToken cancellationToken)
    {
        if (failure is DbException refusal && _connection is { } connection)
        {
            await Dialect.Of(connection).KeepFromPoolAsync(connection, refusal, cancellationToken)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        await DisconnectAsync().ConfigureAwait(false);
    }

    private async Task DisconnectAsync()
    {
        if (Interlocked.Exchange(ref _connection, null) is { } connection)
        {
            await connection.DisposeAsync().AsTask().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
