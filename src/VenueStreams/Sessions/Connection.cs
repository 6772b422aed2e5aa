using System.Diagnostics;
using VenueStreams.Adapters;
using VenueStreams.Diagnostics;
using VenueStreams.Transport;

namespace VenueStreams.Sessions;

/// <summary>How an attempt ended. The reason may still hold secrets.</summary>
internal sealed record ConnectionEnd(string Reason, bool CredentialsRefused, bool LoginFailed, bool WasStable, TimeSpan? RetryAfter);

/// <summary>One attempt, from signing to the socket's end. When it returns, its socket and all its tasks are gone.</summary>
internal sealed class Connection(SessionParts parts, HttpMessageInvoker http)
{
    private readonly TaskCompletionSource _settled = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Null until the handshake has succeeded.</summary>
    public Conversation? Conversation { get; private set; }

    /// <summary>Completes once every topic has an answer and one catch-up has ended.</summary>
    public Task Settled => _settled.Task;

    public async Task<ConnectionEnd> RunAsync(bool lastLoginFailed, CancellationToken cancellationToken)
    {
        using var link = new SocketLink(parts.Options, protocolPings: parts.Adapter.CreateHeartbeat() is null);
        var cause = await OpenAsync(link, cancellationToken).ConfigureAwait(false);
        var openedAt = parts.Time.GetTimestamp();
        cause ??= await ConverseAsync(link, lastLoginFailed, cancellationToken).ConfigureAwait(false);
        cancellationToken.ThrowIfCancellationRequested();
        var refused = cause is LoginException { WasRefused: true } || (cause is LinkException { Status: { } status } && parts.Adapter.IsCredentialsRefusal(status));
        return new(
            HttpHandlers.Describe(cause),
            CredentialsRefused: refused && parts.Adapter.CredentialsAdvice is not null,
            LoginFailed: cause is LoginException,
            WasStable: Conversation is { IsLoggedIn: true } && parts.Time.GetElapsedTime(openedAt) >= parts.Options.StableAfter,
            (cause as LinkException)?.RetryAfter);
    }

    private async Task<Exception?> OpenAsync(SocketLink link, CancellationToken cancellationToken)
    {
        using var span = Telemetry.StartSpan("venuestreams.connect", parts.Adapter.Venue.Name);
        using var deadline = new CancellationTokenSource(parts.Options.ConnectTimeout, parts.Time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(deadline.Token, cancellationToken);
        parts.Logger.Connecting(parts.Name, parts.Adapter.SocketHost);
        try
        {
            var url = await parts.Adapter.CreateSocketUrlAsync(either.Token).AsTask().WaitAsync(either.Token).ConfigureAwait(false);
            parts.Adapter.Redactor.PinSignatures();
            await link.ConnectAsync(url, http, parts.Adapter.Clock, parts.Time, either.Token).ConfigureAwait(false);
            span?.SetStatus(ActivityStatusCode.Ok);
            return null;
        }
        catch (Exception exception)
        {
            var cause = deadline.IsCancellationRequested ? new LinkException("no connection within ConnectTimeout") : exception;
            span?.SetStatus(ActivityStatusCode.Error, parts.Adapter.Redactor.Line(HttpHandlers.Describe(cause)));
            return cause;
        }
    }

    private async Task<Exception> ConverseAsync(SocketLink link, bool lastLoginFailed, CancellationToken cancellationToken)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        var reading = new ReadLoop(parts, link);
        var conversation = Conversation = new(parts, link, reading, _settled);
        parts.Feed.Context.Listener = conversation;
        parts.Apply(parts.Input(InputKind.Connected) with { ClockOffset = parts.Adapter.Clock.Offset });
        Task[] loops =
        [
            Task.Run(() => reading.RunAsync(stop.Token), CancellationToken.None),
            Task.Run(() => conversation.RunAsync(lastLoginFailed, stop.Token), CancellationToken.None),
            Task.Run(() => conversation.CatchUp.RunAsync(stop.Token), CancellationToken.None),
        ];
        var first = await Task.WhenAny(loops).ConfigureAwait(false);

        await stop.CancelAsync().ConfigureAwait(false);
        await link.CloseAsync(parts.Time).ConfigureAwait(false);
        link.Dispose();
        await Task.WhenAll(loops).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        parts.Subscriptions.Detach();
        lock (parts.Feed.Gate)
        {
            conversation.Topics.Close();
            parts.Feed.Apply(parts.Input(InputKind.Disconnected));
        }

        // The socket cancels a receive when its pings go unanswered.
        return conversation.Refusal ?? first.Exception?.InnerException ?? new LinkException("nothing was heard within DeadSocketTimeout");
    }
}
