using System.Net;
using System.Text;
using Polly;
using VenueStreams.Adapters;
using VenueStreams.Diagnostics;

namespace VenueStreams.Transport;

/// <summary>The outcome of a request: a status and a body, or why none came.</summary>
internal sealed record RestReply(HttpStatusCode? Status, byte[] Body, string? Failure = null, bool MayHeal = false)
{
    public bool IsSuccess => Failure is null;

    public bool IsRefusal => Status is HttpStatusCode.BadRequest or HttpStatusCode.NotFound or HttpStatusCode.Gone or HttpStatusCode.UnprocessableEntity;
}

/// <summary>
/// Sends REST calls one at a time, which also keeps nonces in order: waits its turn, signs, sends, and retries what may heal.
/// </summary>
internal sealed class RestTransport(
    VenueOptions options, TimeProvider time, VenueClock clock, Redactor redactor, Func<RestCall, CancellationToken, ValueTask<HttpRequestMessage>> sign)
    : IDisposable
{
    private readonly HttpMessageInvoker _http = HttpHandlers.Create(options);
    private readonly SemaphoreSlim _turn = new(1);
    private readonly Lazy<ResiliencePipeline<RestReply>> _retries =
        new(() => Backoff.Create<RestReply>(options, time, options.RestRetries, reply => reply.MayHeal));

    private DateTimeOffset _nextSlot;
    private DateTimeOffset _blockedUntil;

    public async Task<RestReply> SendAsync(RestCall call, CancellationToken cancellationToken) =>
        await _retries.Value.ExecuteAsync(async token => await SendOnceAsync(call, null, token).ConfigureAwait(false), cancellationToken).ConfigureAwait(false);

    /// <summary>One attempt. <paramref name="onSent"/> learns when the request left, after any waiting.</summary>
    public async Task<RestReply> SendOnceAsync(RestCall call, Action<DateTimeOffset>? onSent, CancellationToken cancellationToken)
    {
        await _turn.WaitAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            await PaceAsync(cancellationToken).ConfigureAwait(false);
            using var deadline = new CancellationTokenSource(options.RestTimeout, time);
            using var either = CancellationTokenSource.CreateLinkedTokenSource(deadline.Token, cancellationToken);
            try
            {
                onSent?.Invoke(time.GetUtcNow());
                return await ExchangeAsync(call, either.Token).ConfigureAwait(false);
            }
            catch (Exception exception) when (!cancellationToken.IsCancellationRequested)
            {
                var cause = deadline.IsCancellationRequested ? "no reply within RestTimeout" : redactor.Line(HttpHandlers.Describe(exception));
                return new(null, [], $"GET {call.Path} failed: {cause}", MayHeal: true);
            }
            catch (Exception exception) when (exception is not OperationCanceledException)
            {
                throw new OperationCanceledException(cancellationToken);
            }
        }
        finally
        {
            _turn.Release();
        }
    }

    // The semaphore holds no handle, and a request may still be leaving it.
    public void Dispose() => _http.Dispose();

    private async Task PaceAsync(CancellationToken cancellationToken)
    {
        var now = time.GetUtcNow();
        var spacing = TimeSpan.FromSeconds(1) / options.RestRequestsPerSecond;
        var earliest = now - TimeSpan.FromSeconds(1) + spacing;

        // The upper bound keeps a clock that was set back from stalling us.
        var slot = _nextSlot < earliest ? earliest : _nextSlot > now + spacing ? now + spacing : _nextSlot;
        _nextSlot = slot + spacing;
        var wait = (slot > _blockedUntil ? slot : _blockedUntil) - now;
        if (wait > TimeSpan.Zero)
        {
            await Task.Delay(wait, time, cancellationToken).ConfigureAwait(false);
        }
    }

    private async Task<RestReply> ExchangeAsync(RestCall call, CancellationToken cancellationToken)
    {
        var (sentAt, offset) = (time.GetUtcNow(), clock.Offset);
        using var request = await sign(call, cancellationToken).AsTask().WaitAsync(cancellationToken).ConfigureAwait(false);
        using var response = await _http.SendAsync(request, cancellationToken).ConfigureAwait(false);
        if (response.Headers.Date is { } date)
        {
            clock.Observe(date, VenueClock.DateHeaderResolution, sentAt);
        }

        var status = response.StatusCode;
        try
        {
            await response.Content.LoadIntoBufferAsync(options.MaximumMessageBytes, cancellationToken).ConfigureAwait(false);
        }
        catch (HttpRequestException exception) when (exception.HttpRequestError == HttpRequestError.ConfigurationLimitExceeded)
        {
            return new(status, [], $"GET {call.Path} gave a reply larger than MaximumMessageBytes");
        }

        var body = await response.Content.ReadAsByteArrayAsync(cancellationToken).ConfigureAwait(false);
        if (response.IsSuccessStatusCode)
        {
            return new(status, body);
        }

        // The wait binds every later request too: carrying on after a 429 gets an address banned.
        var retryAfter = Backoff.RetryAfter(response.Headers.RetryAfter?.ToString(), clock.Now);
        _blockedUntil = time.GetUtcNow() + (retryAfter ?? ((int)status is 429 or 418 ? options.RetryDelay : TimeSpan.Zero));
        var excerpt = redactor.Line(Encoding.UTF8.GetString(body.AsSpan(0, Math.Min(body.Length, 2048))), 200);
        var mayHeal = (int)status is 408 or 429 or >= 500 || clock.Offset != offset;
        return new(status, [], FormattableString.Invariant($"GET {call.Path} gave HTTP {(int)status} {excerpt}").TrimEnd(), mayHeal);
    }
}
