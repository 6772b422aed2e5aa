using VenueStreams.Diagnostics;
using VenueStreams.Transport;

namespace VenueStreams.Sessions;

/// <summary>The owner of a session: one connection after another, until it is stopped or retrying cannot help.</summary>
internal sealed class ReconnectLoop(SessionParts parts)
{
    // Enough to correct the clock and then try each of two login forms.
    public const int MostRefusals = 4;

    // REST being down must not hold up the socket for long.
    private static readonly TimeSpan LongestClockProbe = TimeSpan.FromSeconds(2);

    private ConnectionEnd? _last;
    private int _refusals;

    /// <summary>Never throws.</summary>
    public async Task RunAsync(CancellationToken cancellationToken)
    {
        try
        {
            using var http = HttpHandlers.Create(parts.Options);
            var retries = Backoff.Create<ConnectionEnd>(
                parts.Options, parts.Time, int.MaxValue, end => !end.WasStable && _refusals < MostRefusals, end => end.RetryAfter);
            parts.Report(SessionState.Connecting);
            while (_refusals < MostRefusals)
            {
                // Leaving the pipeline after a stable connection is what resets its backoff.
                await retries.ExecuteAsync(token => AttemptAsync(http, token), cancellationToken).ConfigureAwait(false);
            }

            parts.Report(SessionState.Faulted, FormattableString.Invariant(
                $"The credentials were refused {MostRefusals} times in a row ({parts.Adapter.Redactor.Line(_last!.Reason, 200)}; {parts.Adapter.Clock.Describe()}). {parts.Adapter.CredentialsAdvice}"));
        }
        catch (OperationCanceledException) when (cancellationToken.IsCancellationRequested)
        {
            parts.Report(SessionState.Closed);
        }
        catch (Exception exception)
        {
            parts.Report(SessionState.Faulted, $"The session stopped on an error in its adapter: {exception.GetType().Name}: {exception.Message}");
        }
    }

    private async ValueTask<ConnectionEnd> AttemptAsync(HttpMessageInvoker http, CancellationToken cancellationToken)
    {
        if (_last is not null)
        {
            Telemetry.Reconnects.Add(1, Telemetry.Venue(parts.Adapter.Venue.Name));
        }

        if (_last is { CredentialsRefused: true } || (_last is not { WasStable: true } && parts.Adapter.CreateTimeCall() is not null))
        {
            await parts.Adapter.CompareClocksAsync(Alarm.Earlier(parts.Options.ConnectTimeout, LongestClockProbe), cancellationToken).ConfigureAwait(false);
        }

        var connection = new Connection(parts, http);
        _last = await connection.RunAsync(_last is { LoginFailed: true }, cancellationToken).ConfigureAwait(false);
        _refusals = _last is { CredentialsRefused: true, WasStable: false } ? _refusals + 1 : connection.Conversation is { IsLoggedIn: true } ? 0 : _refusals;
        if (_refusals < MostRefusals)
        {
            parts.Report(SessionState.Reconnecting, _last.CredentialsRefused ? $"{_last.Reason}; {parts.Adapter.Clock.Describe()}" : _last.Reason);
        }

        return _last;
    }
}
