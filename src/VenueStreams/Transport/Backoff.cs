using System.Diagnostics.CodeAnalysis;
using Polly;
using Polly.Retry;

namespace VenueStreams.Transport;

internal static class Backoff
{
    // A venue's mistake must not stop a session for days.
    private static readonly TimeSpan LongestRetryAfter = TimeSpan.FromHours(1);

    /// <summary>Exponential, with jitter and a ceiling. A wait that the venue asks for is honoured, if it is longer than the first delay.</summary>
    public static ResiliencePipeline<T> Create<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.All)] T>(
        VenueOptions options, TimeProvider time, int retries, Func<T, bool> shouldRetry, Func<T, TimeSpan?>? retryAfter = null) =>
        new ResiliencePipelineBuilder<T> { TimeProvider = time }.AddRetry(new RetryStrategyOptions<T>
        {
            BackoffType = DelayBackoffType.Exponential,
            UseJitter = true,
            Delay = options.RetryDelay,
            MaxDelay = options.MaximumRetryDelay,
            MaxRetryAttempts = Math.Max(1, retries),
            ShouldHandle = attempt => new(retries > 0 && attempt.Outcome is { Exception: null, Result: { } result } && shouldRetry(result)),
            DelayGenerator = attempt => new(retryAfter?.Invoke(attempt.Outcome.Result!) is { } asked && asked > options.RetryDelay ? asked : null),
        }).Build();

    /// <summary>Reads a <c>Retry-After</c> header, which is seconds or a date by the venue's clock.</summary>
    public static TimeSpan? RetryAfter(string? header, DateTimeOffset venueNow) =>
        System.Net.Http.Headers.RetryConditionHeaderValue.TryParse(header, out var value) && (value.Delta ?? value.Date - venueNow) is { } wait
            ? TimeSpan.FromTicks(Math.Clamp(wait.Ticks, 0, LongestRetryAfter.Ticks))
            : null;
}
