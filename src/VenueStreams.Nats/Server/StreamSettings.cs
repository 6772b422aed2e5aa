using NATS.Client.JetStream;
using NATS.Client.JetStream.Models;
using Polly;

namespace VenueStreams.Nats;

/// <summary>Holds the options against a stream and a bucket that exist already.</summary>
/// <remarks>
/// Only options that were set count. One that keeps more is applied. One that would keep less is reported, as is one
/// that the server refuses: a process with a careless setting must not discard what others still need.
/// </remarks>
internal sealed class StreamSettings(INatsJSContext jetStream, NatsOptions options)
{
    // A cluster that is forming refuses for a moment what one that is too small refuses for good.
    private static readonly ResiliencePipeline WhileForming = new ResiliencePipelineBuilder().AddRetry(new()
    {
        MaxRetryAttempts = 4,
        BackoffType = DelayBackoffType.Exponential,
        Delay = TimeSpan.FromMilliseconds(200),
        ShouldHandle = new PredicateBuilder().Handle<NatsJSApiException>(ServerErrors.IsLeaderless),
    }).Build();

    private readonly List<string> _warnings = [];

    /// <summary>Returns what still differs, in words for the user.</summary>
    public async Task<IReadOnlyList<string>> ApplyAsync(
        INatsJSStream stream, INatsJSStream bucket, CancellationToken cancellationToken)
    {
        var present = stream.Info;
        if (present.Config.Retention is var policy and not StreamConfigRetention.Limits)
        {
            Report(
                present, "The retention policy", StreamConfigRetention.Limits, policy,
                "It drops events that no reader waits for, and those that were read. Use a stream with limits retention.");
        }

        if (options.Retention is { } retention)
        {
            var kept = present.Config.MaxAge == TimeSpan.Zero ? TimeSpan.MaxValue : present.Config.MaxAge;
            present = await RaiseAsync(
                present, nameof(options.Retention), kept, retention, present.Config with { MaxAge = retention },
                cancellationToken).ConfigureAwait(false);
        }

        if (options.GivenDuplicateWindow is { } window)
        {
            present = await RaiseAsync(
                present, nameof(options.DuplicateWindow), present.Config.DuplicateWindow, window,
                present.Config with { DuplicateWindow = window }, cancellationToken).ConfigureAwait(false);
        }

        if (options.GivenReplicas is { } replicas)
        {
            present = await RaiseReplicasAsync(present, replicas, cancellationToken).ConfigureAwait(false);
        }

        // The stream is of no use to a publisher or a reader that cannot reach the bucket.
        if (bucket.Info.Config.NumReplicas < present.Config.NumReplicas)
        {
            await RaiseReplicasAsync(bucket.Info, present.Config.NumReplicas, cancellationToken).ConfigureAwait(false);
        }

        return _warnings;
    }

    private static string Show(object value) =>
        value.Equals(TimeSpan.MaxValue) ? "no limit" : FormattableString.Invariant($"{value}");

    private Task<StreamInfo> RaiseReplicasAsync(StreamInfo present, int wanted, CancellationToken cancellationToken)
    {
        // A lone server may store the number and still keep one copy.
        if (wanted > 1 && string.IsNullOrEmpty(present.Cluster?.Name))
        {
            Report(present, nameof(options.Replicas), 1, wanted, "The server is not part of a cluster.");
            return Task.FromResult(present);
        }

        return RaiseAsync(
            present, nameof(options.Replicas), present.Config.NumReplicas, wanted,
            present.Config with { NumReplicas = wanted }, cancellationToken);
    }

    private async Task<StreamInfo> RaiseAsync<T>(
        StreamInfo present, string setting, T has, T wanted, StreamConfig raised, CancellationToken cancellationToken)
        where T : struct, IComparable<T>
    {
        if (wanted.CompareTo(has) < 0)
        {
            Report(present, setting, has, wanted, "It is never lowered from here: use nats stream edit.");
        }
        else if (wanted.CompareTo(has) > 0)
        {
            try
            {
                var updated = await WhileForming
                    .ExecuteAsync(token => jetStream.UpdateStreamAsync(raised, token), cancellationToken)
                    .ConfigureAwait(false);
                return updated.Info with { Cluster = present.Cluster };
            }
            catch (NatsJSApiException refusal)
            {
                Report(present, setting, has, wanted, $"The server refused the change: {refusal.Message}.");
            }
            catch (Exception silence)
                when (ServerErrors.IsLeaderless(silence) && !cancellationToken.IsCancellationRequested)
            {
                // A user who may not change streams gets no answer, and can still publish and read.
                Report(present, setting, has, wanted, "The server did not confirm the change, but may have made it.");
            }
        }

        return present;
    }

    private void Report(StreamInfo present, string setting, object has, object wanted, string why) => _warnings.Add(
        $"{setting} should be {Show(wanted)}, but the stream {present.Config.Name} has {Show(has)}. {why}");
}
