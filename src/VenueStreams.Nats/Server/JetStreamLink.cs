using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using NATS.Client.Core;
using NATS.Client.JetStream;
using NATS.Client.JetStream.Models;
using Polly;

namespace VenueStreams.Nats;

/// <summary>
/// A connection that reconnects by itself, the stream and bucket behind it, and the rule for trying again.
/// </summary>
/// <remarks>
/// Opening tells a wrong address, password or server at once, and waits a limited time for a leader. From then on,
/// every failure that can pass is waited out.
/// </remarks>
internal sealed class JetStreamLink : IAsyncDisposable
{
    private readonly bool _ownsConnection;
    private readonly ResiliencePipeline _retry;
    private readonly CancellationTokenSource _disposed = new();
    private volatile StreamConfig _settings;
    private volatile INatsJSStream? _stream;
    private CancellationTokenSource _dropped = new();
    private int _disconnections;

    private JetStreamLink(NatsOptions options, ILoggerFactory? loggerFactory)
    {
        options.Validate();
        _ownsConnection = options.Connection is null;
        Connection = options.Connection ?? new NatsConnection(options.ToClientOptions());
        JetStream = new NatsJSContext(Connection, new NatsJSOpts(Connection.Opts, domain: options.Domain));
        Names = new(options.Stream);
        Logger = loggerFactory?.CreateLogger("VenueStreams.Nats") ?? NullLogger.Instance;
        _settings = new(Names.Stream, [Names.Subjects])
        {
            Storage = StreamConfigStorage.File,
            DuplicateWindow = options.DuplicateWindow,
            MaxAge = options.Retention ?? TimeSpan.Zero,
            NumReplicas = options.Replicas,
        };
        Bucket = new(JetStream, Names.Bucket, () => _settings.NumReplicas);
        _retry = RetryOn(ServerErrors.IsTransient);
        Connection.ConnectionDisconnected += OnDisconnectedAsync;
    }

    public INatsConnection Connection { get; }

    public INatsJSContext JetStream { get; }

    public Names Names { get; }

    public Bucket Bucket { get; }

    public ILogger Logger { get; }

    /// <summary>The stream's settings when it was last seen. A stream that the server loses gets them again.</summary>
    public StreamConfig Settings => _settings;

    /// <summary>When the stream or its bucket was first made, as far as the server knew at connecting.</summary>
    public DateTimeOffset Since { get; private set; }

    public IReadOnlyList<string> Warnings { get; private set; } = [];

    public bool IsConnected =>
        !_disposed.IsCancellationRequested && Connection.ConnectionState == NatsConnectionState.Open;

    public int Disconnections => Volatile.Read(ref _disconnections);

    /// <summary>Whether the stream's own server is in one. Behind a leaf node, that is not the connected server.</summary>
    public bool IsInCluster => _stream!.Info is { Cluster.Name.Length: > 0 } or { Config.NumReplicas: > 1 };

    /// <summary>The largest message that the server takes, in bytes, with its headers.</summary>
    public int LargestPayload => Connection.ServerInfo?.MaxPayload ?? int.MaxValue;

    public static async Task<JetStreamLink> OpenAsync(
        NatsOptions options, ILoggerFactory? loggerFactory, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(options);
        var link = new JetStreamLink(options, loggerFactory);
        try
        {
            await link.ConnectAsync(cancellationToken).ConfigureAwait(false);
            await link.PrepareAsync(options, cancellationToken).ConfigureAwait(false);
            return link;
        }
        catch
        {
            await link.DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    /// <summary>Reads a key of the bucket, with retries. Null when it has no value.</summary>
    public ValueTask<BucketValue?> LoadAsync(string key, CancellationToken cancellationToken) =>
        RetryAsync(token => Bucket.LoadAsync(key, token), cancellationToken);

    /// <summary>
    /// Repeats an action until it works, is refused for good or is cancelled. The server may have lost its store in
    /// between.
    /// </summary>
    public async ValueTask<T> RetryAsync<T>(
        Func<CancellationToken, ValueTask<T>> action, CancellationToken cancellationToken)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, _disposed.Token);
        var attempts = 0;
        try
        {
            return await _retry.ExecuteAsync(AttemptAsync, stop.Token).ConfigureAwait(false);
        }
        catch (Exception exception) when (stop.IsCancellationRequested || exception is NatsException)
        {
            cancellationToken.ThrowIfCancellationRequested();
            ObjectDisposedException.ThrowIf(_disposed.IsCancellationRequested, this);
            throw new IOException($"NATS refused the request: {exception.Message}", exception);
        }

        async ValueTask<T> AttemptAsync(CancellationToken token)
        {
            // An answer cannot come over a lost connection, so its deadline is not waited for.
            using var attempt =
                CancellationTokenSource.CreateLinkedTokenSource(token, Volatile.Read(ref _dropped).Token);
            if (attempts++ > 0)
            {
                await PrepareStreamAsync(attempt.Token).ConfigureAwait(false);
            }

            return await action(attempt.Token).ConfigureAwait(false);
        }
    }

    /// <summary>Asks the stream's leader. Without one a replica may answer, and it may be behind.</summary>
    public async ValueTask<INatsJSStream> GetStreamAsync(CancellationToken cancellationToken)
    {
        var stream = await JetStream.GetStreamAsync(Names.Stream, null, cancellationToken).ConfigureAwait(false);
        _stream = stream;
        _settings = stream.Info.Config;
        return stream.Info.Cluster is { Name.Length: > 0, Leader: null or "" }
            ? throw new NatsJSException($"The stream {Names.Stream} has no leader.")
            : stream;
    }

    /// <summary>The first message at or after a sequence. Null when there is none.</summary>
    public async ValueTask<StoredMessage?> FindMessageAsync(ulong sequence, CancellationToken cancellationToken)
    {
        var request = new StreamMsgGetRequest { Seq = sequence, NextBySubj = ">" };
        try
        {
            return (await _stream!.GetAsync(request, cancellationToken).ConfigureAwait(false)).Message;
        }
        catch (NatsJSApiException missing) when (missing.Error.ErrCode == ServerErrors.NoMessageFound)
        {
            return null;
        }
    }

    public async ValueTask DisposeAsync()
    {
        if (_disposed.IsCancellationRequested)
        {
            return;
        }

        await _disposed.CancelAsync().ConfigureAwait(false);
        Connection.ConnectionDisconnected -= OnDisconnectedAsync;
        if (_ownsConnection)
        {
            await Connection.DisposeAsync().ConfigureAwait(false);
        }
    }

    private ResiliencePipeline RetryOn(Func<Exception?, bool> canPass) => new ResiliencePipelineBuilder().AddRetry(new()
    {
        MaxRetryAttempts = int.MaxValue,
        BackoffType = DelayBackoffType.Exponential,
        UseJitter = true,
        Delay = TimeSpan.FromMilliseconds(50),
        MaxDelay = TimeSpan.FromSeconds(2),
        ShouldHandle = attempt =>
            new(!attempt.Context.CancellationToken.IsCancellationRequested && canPass(attempt.Outcome.Exception)),
        OnRetry = attempt =>
        {
            Logger.Retrying(attempt.Outcome.Exception!.Message);
            return default;
        },
    }).Build();

    private async ValueTask OnDisconnectedAsync(object? sender, NatsEventArgs arguments)
    {
        if (!_disposed.IsCancellationRequested)
        {
            Interlocked.Increment(ref _disconnections);
            Logger.Disconnected();
            await Interlocked.Exchange(ref _dropped, new()).CancelAsync().ConfigureAwait(false);
        }
    }

    private async Task ConnectAsync(CancellationToken cancellationToken)
    {
        try
        {
            await Connection.ConnectAsync().AsTask().WaitAsync(cancellationToken).ConfigureAwait(false);
        }
        catch (NatsException exception)
        {
            throw Failure("NATS cannot be reached, or refused the connection", exception);
        }
    }

    private async Task PrepareAsync(NatsOptions options, CancellationToken cancellationToken)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        deadline.CancelAfter(options.LeaderTimeout);
        try
        {
            await RetryOn(ServerErrors.IsLeaderless).ExecuteAsync(AttemptAsync, deadline.Token).ConfigureAwait(false);
        }
        catch (Exception exception) when (deadline.IsCancellationRequested && ServerErrors.IsTransient(exception))
        {
            cancellationToken.ThrowIfCancellationRequested();
            throw new IOException(
                $"JetStream found no leader within {nameof(options.LeaderTimeout)}. An election is under way, too few "
                + "of the cluster's servers are up or have room for the Replicas, or the user may not send requests "
                + "to JetStream.",
                exception);
        }
        catch (NatsException exception) when (ServerErrors.IsSwitchedOff(exception))
        {
            var place = options.Domain is null ? "" : $" in the domain {options.Domain}";
            throw Failure(
                $"There is no JetStream{place}. The server needs it switched on (nats-server -js), "
                + "for this account too",
                exception);
        }
        catch (NatsException exception)
        {
            throw Failure($"JetStream refused the stream {Names.Stream} or its bucket", exception);
        }

        // Nothing would ever acknowledge an event.
        VenueConfigurationException.ThrowUnless(
            TakesOurSubjects(),
            "nats",
            nameof(options.Stream),
            $"names a stream that does not take the subjects {Names.Subjects}");
        foreach (var warning in Warnings)
        {
            Logger.SettingDiffers(warning);
        }

        async ValueTask AttemptAsync(CancellationToken token)
        {
            var stream = await PrepareStreamAsync(token).ConfigureAwait(false);
            if (!TakesOurSubjects())
            {
                return;
            }

            var bucket = await Bucket.PrepareAsync(token).ConfigureAwait(false);
            Since = stream.Info.Created < bucket.Info.Created ? stream.Info.Created : bucket.Info.Created;
            Warnings = await new StreamSettings(JetStream, options).ApplyAsync(stream, bucket, token)
                .ConfigureAwait(false);
            await GetStreamAsync(token).ConfigureAwait(false);
        }
    }

    private bool TakesOurSubjects() =>
        _settings.Subjects?.Select(subject => subject.Split('.')[0])
            .Any(root => root == "*" || root == Names.Root) == true;

    private async ValueTask<INatsJSStream> PrepareStreamAsync(CancellationToken cancellationToken) =>
        _stream = await ServerErrors.GetOrCreateAsync(
            () => GetStreamAsync(cancellationToken), () => JetStream.CreateStreamAsync(_settings, cancellationToken))
            .ConfigureAwait(false);

    private static IOException Failure(string problem, NatsException cause) =>
        new($"{problem}: {cause.GetBaseException().Message}", cause);
}
