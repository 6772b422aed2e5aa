using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using NATS.Client.Core;
using NATS.Client.JetStream;
using NATS.Client.JetStream.Models;
using NATS.Client.KeyValueStore;
using Polly;

namespace VenueStreams.Nats;

/// <summary>A connection that reconnects by itself, the stream and bucket behind it, and the rule for trying again.</summary>
internal sealed class JetStreamLink : IAsyncDisposable
{
    // The server's limit covers the headers too.
    private const int HeaderRoom = 2048;

    private readonly NatsOptions _options;
    private readonly NatsConnection _connection;
    private readonly ResiliencePipeline _retry;
    private readonly CancellationTokenSource _disposed = new();
    private volatile INatsKVStore? _bucket;
    private CancellationTokenSource _dropped = new();

    private JetStreamLink(NatsOptions options, ILoggerFactory? loggerFactory)
    {
        _options = options;
        _connection = new(options.ToClientOptions());
        JetStream = new NatsJSContext(_connection);
        Logger = loggerFactory?.CreateLogger("VenueStreams.Nats") ?? NullLogger.Instance;
        _connection.ConnectionDisconnected += (_, _) => OnDisconnectedAsync();
        _retry = new ResiliencePipelineBuilder().AddRetry(new()
        {
            MaxRetryAttempts = int.MaxValue,
            BackoffType = DelayBackoffType.Exponential,
            UseJitter = true,
            Delay = TimeSpan.FromMilliseconds(50),
            MaxDelay = TimeSpan.FromSeconds(2),
            ShouldHandle = attempt => new(!attempt.Context.CancellationToken.IsCancellationRequested && IsTransient(attempt.Outcome.Exception)),
            OnRetry = attempt =>
            {
                Logger.Retrying(attempt.Outcome.Exception!.Message);
                return default;
            },
        }).Build();
    }

    public INatsJSContext JetStream { get; }

    public ILogger Logger { get; }

    public bool IsConnected => _connection.ConnectionState == NatsConnectionState.Open;

    /// <summary>The largest body that the server takes, in bytes.</summary>
    public int LargestBody => (_connection.ServerInfo?.MaxPayload ?? int.MaxValue) - HeaderRoom;

    public INatsKVStore Bucket => _bucket ?? throw new InvalidOperationException("The link is not open.");

    /// <summary>The first connection is not retried: a wrong address or password should be told at once.</summary>
    public static async Task<JetStreamLink> OpenAsync(NatsOptions options, ILoggerFactory? loggerFactory, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(options);
        var link = new JetStreamLink(options, loggerFactory);
        var problem = "NATS cannot be reached, or refused the connection";
        try
        {
            await link._connection.ConnectAsync().AsTask().WaitAsync(cancellationToken).ConfigureAwait(false);
            problem = "JetStream cannot be used. The server needs it switched on (nats-server -js), and the user needs the right to use it";
            await link.PrepareAsync(cancellationToken).ConfigureAwait(false);
            return link;
        }
        catch (Exception exception)
        {
            await link.DisposeAsync().ConfigureAwait(false);
            if (exception is NatsException)
            {
                throw new IOException($"{problem}: {exception.GetBaseException().Message}", exception);
            }

            throw;
        }
    }

    /// <summary>No answer, a server in trouble, or something missing that <see cref="PrepareAsync"/> can create again.</summary>
    public static bool IsTransient(Exception? exception) => exception switch
    {
        NatsJSApiException refusal => refusal.Error.Code is 404 or 408 or >= 500,
        NatsPayloadTooLargeException => false,
        _ => exception is NatsException or OperationCanceledException or TimeoutException or IOException or System.Net.Sockets.SocketException,
    };

    /// <summary>Repeats an action until it works, is refused for good or is cancelled. The server may have lost its store in between.</summary>
    public async ValueTask<T> RetryAsync<T>(Func<CancellationToken, ValueTask<T>> action, CancellationToken cancellationToken)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, _disposed.Token);
        var attempts = 0;
        try
        {
            return await _retry.ExecuteAsync(
                async token =>
                {
                    // An answer cannot come over a lost connection, so its deadline is not waited for.
                    using var attempt = CancellationTokenSource.CreateLinkedTokenSource(token, Volatile.Read(ref _dropped).Token);
                    if (attempts++ > 0)
                    {
                        await PrepareAsync(attempt.Token).ConfigureAwait(false);
                    }

                    return await action(attempt.Token).ConfigureAwait(false);
                },
                stop.Token).ConfigureAwait(false);
        }
        catch (Exception exception) when (stop.IsCancellationRequested || exception is NatsException)
        {
            cancellationToken.ThrowIfCancellationRequested();
            ObjectDisposedException.ThrowIf(_disposed.IsCancellationRequested, this);
            throw new IOException($"NATS refused the request: {exception.Message}", exception);
        }
    }

    /// <summary>The value under a key of the bucket. Null when there is none.</summary>
    public async ValueTask<byte[]?> LoadAsync(string key, CancellationToken cancellationToken)
    {
        try
        {
            return (await Bucket.GetEntryAsync<byte[]>(key, cancellationToken: cancellationToken).ConfigureAwait(false)).Value ?? [];
        }
        catch (NatsKVException exception) when (exception is NatsKVKeyNotFoundException or NatsKVKeyDeletedException)
        {
            return null;
        }
    }

    public async ValueTask DisposeAsync()
    {
        if (!_disposed.IsCancellationRequested)
        {
            await _disposed.CancelAsync().ConfigureAwait(false);
            await _connection.DisposeAsync().ConfigureAwait(false);
        }
    }

    public static async ValueTask<T> GetOrCreateAsync<T>(Func<ValueTask<T>> get, Func<ValueTask<T>> create)
    {
        try
        {
            return await get().ConfigureAwait(false);
        }
        catch (NatsJSApiException missing) when (missing.Error.Code == 404)
        {
            try
            {
                return await create().ConfigureAwait(false);
            }
            catch (NatsJSApiException taken) when (taken.Error.ErrCode == 10058)
            {
                // Another process was quicker, with other settings.
                return await get().ConfigureAwait(false);
            }
        }
    }

    private async ValueTask OnDisconnectedAsync()
    {
        if (!_disposed.IsCancellationRequested)
        {
            Logger.Disconnected();
            await Interlocked.Exchange(ref _dropped, new()).CancelAsync().ConfigureAwait(false);
        }
    }

    private async Task PrepareAsync(CancellationToken cancellationToken)
    {
        var stream = new StreamConfig(Names.Stream, [Names.Subjects])
        {
            Storage = StreamConfigStorage.File,
            DuplicateWindow = _options.DuplicateWindow,
            MaxAge = _options.Retention ?? TimeSpan.Zero,
            NumReplicas = _options.Replicas,
        };
        await GetOrCreateAsync(
            () => JetStream.GetStreamAsync(Names.Stream, cancellationToken: cancellationToken),
            () => JetStream.CreateStreamAsync(stream, cancellationToken)).ConfigureAwait(false);

        var buckets = new NatsKVContext(JetStream);
        _bucket = await GetOrCreateAsync(
            () => buckets.GetStoreAsync(Names.Bucket, cancellationToken),
            () => buckets.CreateStoreAsync(new NatsKVConfig(Names.Bucket) { History = 1, NumberOfReplicas = _options.Replicas }, cancellationToken)).ConfigureAwait(false);
    }
}
