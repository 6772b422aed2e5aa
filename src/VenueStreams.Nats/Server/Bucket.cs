using System.Text;
using NATS.Client.Core;
using NATS.Client.JetStream;
using NATS.Client.JetStream.Models;
using NATS.Client.KeyValueStore;

namespace VenueStreams.Nats;

/// <summary>A key's value. Its sequence rises with each save.</summary>
internal sealed record BucketValue(byte[] Bytes, ulong Sequence);

/// <summary>
/// The key-value bucket of checkpoints and positions. It is created again when the server has lost it.
/// </summary>
/// <remarks>
/// Values go through the stream behind the bucket. The client's own store may read from a replica that is still
/// catching up, and a checkpoint that seems to be missing would start a publisher afresh with no gap.
/// </remarks>
internal sealed class Bucket(INatsJSContext jetStream, string name, Func<int> replicas)
{
    private bool _isKnown;

    public string Name => name;

    public ValueTask<INatsJSStream> PrepareAsync(CancellationToken cancellationToken)
    {
        return ServerErrors.GetOrCreateAsync(GetAsync, CreateAsync);

        ValueTask<INatsJSStream> GetAsync() => jetStream.GetStreamAsync($"KV_{name}", null, cancellationToken);

        async ValueTask<INatsJSStream> CreateAsync()
        {
            var settings = new NatsKVConfig(name) { History = 1, NumberOfReplicas = replicas() };
            await new NatsKVContext(jetStream).CreateStoreAsync(settings, cancellationToken).ConfigureAwait(false);
            return await GetAsync().ConfigureAwait(false);
        }
    }

    /// <summary>Null when the key has no value.</summary>
    public async ValueTask<BucketValue?> LoadAsync(string key, CancellationToken cancellationToken)
    {
        var stream = await PrepareAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            var last = await stream.GetAsync(new() { LastBySubj = SubjectOf(key) }, cancellationToken)
                .ConfigureAwait(false);
            var headers = Encoding.UTF8.GetString(Convert.FromBase64String(last.Message.Hdrs ?? ""));
            var isDeleted = headers.Contains("KV-Operation:", StringComparison.Ordinal) && last.Message.Data.IsEmpty;
            return isDeleted ? null : new(last.Message.Data.ToArray(), last.Message.Seq);
        }
        catch (NatsJSApiException missing) when (missing.Error.ErrCode == ServerErrors.NoMessageFound)
        {
            return null;
        }
    }

    /// <summary>The keys that match a pattern, the one that was written last first.</summary>
    public async ValueTask<List<string>> ListAsync(string pattern, CancellationToken cancellationToken)
    {
        var stream = await PrepareAsync(cancellationToken).ConfigureAwait(false);
        var keys = new List<string>();
        var request = new StreamMsgGetRequest { Seq = 1, NextBySubj = SubjectOf(pattern) };
        try
        {
            while (true)
            {
                var next = await stream.GetAsync(request, cancellationToken).ConfigureAwait(false);
                var key = next.Message.Subject[SubjectOf("").Length..];

                // A running publisher's key moves to the end with each save.
                keys.Remove(key);
                keys.Insert(0, key);
                request = request with { Seq = next.Message.Seq + 1 };
            }
        }
        catch (NatsJSApiException missing) when (missing.Error.ErrCode == ServerErrors.NoMessageFound)
        {
            return keys;
        }
    }

    /// <summary>Returns true, for the sake of <see cref="JetStreamLink.RetryAsync"/>.</summary>
    public async ValueTask<bool> SaveAsync(string key, byte[] value, CancellationToken cancellationToken)
    {
        // The bucket is trusted only while it answers.
        if (!Interlocked.Exchange(ref _isKnown, false))
        {
            await PrepareAsync(cancellationToken).ConfigureAwait(false);
        }

        // A bucket's own subjects do not cross from one domain to another.
        var subject = jetStream.Opts.Domain is null ? SubjectOf(key) : $"{jetStream.Opts.Prefix}.{SubjectOf(key)}";
        var answer = await jetStream.Connection.RequestAsync(
            subject,
            value,
            requestSerializer: NatsRawSerializer<byte[]>.Default,
            replySerializer: NatsRawSerializer<byte[]>.Default,
            cancellationToken: cancellationToken).ConfigureAwait(false);
        return _isKnown = Acknowledgement.FailureOf(answer, out _) is { } failure ? throw failure : true;
    }

    private string SubjectOf(string key) => $"$KV.{name}.{key}";
}
