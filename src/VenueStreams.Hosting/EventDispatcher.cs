using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace VenueStreams.Hosting;

/// <summary>Reads the client and runs the handlers. A failure stays on record, because the checkpoint stays behind it until a restart.</summary>
internal sealed partial class EventDispatcher(VenueClient client, IEnumerable<HandlerRegistration> handlers, IServiceScopeFactory scopes, ILogger<EventDispatcher> logger)
{
    // A handler added twice would see each fill twice.
    private readonly HandlerRegistration[] _handlers = [.. handlers.DistinctBy(handler => (handler.Handler, handler.Event))];
    private volatile string? _handlerFailure;
    private volatile string? _readingFailure;
    private long _failures;

    /// <summary>Names types only: the exception's message is the application's, and a health page may be public.</summary>
    public string? HandlerFailure => _handlerFailure;

    public string? ReadingFailure => _readingFailure;

    /// <summary><paramref name="stop"/> ends it between two events. <paramref name="abort"/> is passed to the handlers.</summary>
    public async Task RunAsync(CancellationToken stop, CancellationToken abort)
    {
        if (_handlers.Length == 0)
        {
            return;
        }

        try
        {
            await foreach (var next in client.ReadAllAsync(stop).ConfigureAwait(false))
            {
                await DispatchAsync(next, abort).ConfigureAwait(false);
            }
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // The client has counted the last event as finished.
        }
        catch (Exception exception)
        {
            _readingFailure = $"Events are no longer read, because of {exception.GetType().Name}.";
            ReadingFailed(logger, exception);
        }
    }

    [LoggerMessage(1, LogLevel.Error, "{Handler} failed on a {Type} event of {Venue} (key {Key}). The session's checkpoint stays before it until a restart.")]
    private static partial void HandlerFailed(ILogger logger, string handler, string type, string venue, string? key, Exception exception);

    [LoggerMessage(2, LogLevel.Critical, "Events are no longer read.")]
    private static partial void ReadingFailed(ILogger logger, Exception exception);

    private async ValueTask DispatchAsync(VenueEvent next, CancellationToken cancellationToken)
    {
        AsyncServiceScope? scope = null;
        foreach (var handler in _handlers)
        {
            if (handler.Event.IsInstanceOfType(next))
            {
                try
                {
                    scope ??= scopes.CreateAsyncScope();
                    await handler.HandleAsync(scope.Value.ServiceProvider, next, cancellationToken).ConfigureAwait(false);
                }
                catch (Exception exception)
                {
                    Fail(handler.Handler.Name, next, exception);
                }
            }
        }

        try
        {
            if (scope is { } used)
            {
                await used.DisposeAsync().ConfigureAwait(false);
            }
        }
        catch (Exception exception)
        {
            // A unit of work may commit when it is disposed.
            Fail("Disposing the handlers' scope", next, exception);
        }
    }

    private void Fail(string handler, VenueEvent next, Exception exception)
    {
        client.MarkUnfinished(next);
        _handlerFailure = FormattableString.Invariant(
            $"{handler} threw {exception.GetType().Name} on a {next.TypeName} event of {next.Venue} (failure {++_failures}). The checkpoint is held back until a restart.");
        var key = (next as AccountEvent)?.Key is { } text ? string.Concat(text.Select(character => char.IsControl(character) ? ' ' : character)) : null;
        HandlerFailed(logger, handler, next.TypeName, next.Venue, key, exception);
    }
}
