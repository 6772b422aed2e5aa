using VenueStreams.Diagnostics;
using VenueStreams.Transport;

namespace VenueStreams.Sessions;

/// <summary>
/// The owner of a session: one connection after another, with the catch-up beside them, until it is stopped or retrying
/// cannot help.
/// </summary>
internal sealed class ReconnectLoop(SessionParts parts)
{
    // REST being down must not hold up the socket for long.
    internal static readonly TimeSpan LongestClockProbe = TimeSpan.FromSeconds(2);

    private readonly CredentialWatch _credentials = new(parts.Adapter);
    private ConnectionEnd? _last;

    /// <summary>Never throws.</summary>
    public async Task RunAsync(CancellationToken cancellationToken)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        Task[] loops = [ConnectUntilRefusedAsync(stop.Token), new CatchUpLoop(parts).RunAsync(stop.Token)];
        var first = await Task.WhenAny(loops).ConfigureAwait(false);
        await stop.CancelAsync().ConfigureAwait(false);
        await Task.WhenAll(loops).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        var isClosed = cancellationToken.IsCancellationRequested && !_credentials.HasGivenUp;
        var reason = isClosed ? null : DescribeFault(first);
        parts.Tell((feed, now) => feed.OnEnded(isClosed ? SessionState.Closed : SessionState.Faulted, reason, now));
    }

    /// <summary>Whether an attempt begins by asking the venue for its time.</summary>
    internal static bool ProbesClock(Adapters.VenueAdapter adapter, ConnectionEnd? last) =>
        last is { CredentialsRefused: true } || (last is not { WasStable: true } && adapter.CreateTimeCall() is not null);

    private string DescribeFault(Task ended)
    {
        var adapter = parts.Adapter;
        if (_credentials.HasGivenUp)
        {
            var cause = $"{adapter.Redactor.Line(_last!.Reason, 200)}; {adapter.Clock.Describe()}";
            return FormattableString.Invariant(
                $"The credentials were refused {_credentials.Refusals} times in a row ({cause}). {adapter.CredentialsAdvice}");
        }

        var error = ended.Exception?.InnerException ?? new OperationCanceledException();
        return $"The session stopped on an error in its adapter: {error.GetType().Name}: {error.Message}";
    }

    private async Task ConnectUntilRefusedAsync(CancellationToken cancellationToken)
    {
        using var http = HttpHandlers.Create(parts.Options, readsAhead: true);
        var retries = Backoff.Create<ConnectionEnd>(
            parts.Options, parts.Time, int.MaxValue, end => !end.WasStable && !_credentials.HasGivenUp, end => end.RetryAfter);
        while (!_credentials.HasGivenUp)
        {
            // Leaving the pipeline after a stable connection is what resets its backoff.
            await retries.ExecuteAsync(token => AttemptAsync(http, token), cancellationToken).ConfigureAwait(false);
        }
    }

    private async ValueTask<ConnectionEnd> AttemptAsync(HttpMessageInvoker http, CancellationToken cancellationToken)
    {
        if (_last is not null)
        {
            Telemetry.Reconnects.Add(1, Telemetry.Venue(parts.Adapter.Venue.Name));
        }

        if (ProbesClock(parts.Adapter, _last))
        {
            var timeout = parts.Options.ConnectTimeout < LongestClockProbe ? parts.Options.ConnectTimeout : LongestClockProbe;
            await parts.Adapter.CompareClocksAsync(timeout, cancellationToken).ConfigureAwait(false);
        }

        var connection = new Connection(parts, http);
        lock (parts.Feed.Gate)
        {
            _credentials.OnAttempt(parts.Feed.CatchUp.Schedule.AllReadSince);
        }

        _last = await connection.RunAsync(_last is { LoginFailed: true }, cancellationToken).ConfigureAwait(false);
        _credentials.OnEnded(_last, parts.Clock.Moment);
        if (!_credentials.HasGivenUp)
        {
            var reason = _last.CredentialsRefused ? $"{_last.Reason}; {parts.Clock.Describe()}" : _last.Reason;
            parts.Tell((feed, now) => feed.OnReconnecting(reason, now));
        }

        return _last;
    }
}
