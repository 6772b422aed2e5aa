using Microsoft.Extensions.Hosting;

namespace VenueStreams.Hosting;

/// <summary>Starts the client with the host. On shutdown the event in hand finishes first, so that the last checkpoint covers it.</summary>
internal sealed class VenueStreamsService(VenueClient client, EventDispatcher dispatcher, IEnumerable<SessionSetup> setups, IServiceProvider services)
    : IHostedService, IAsyncDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly CancellationTokenSource _abort = new();
    private Task _reading = Task.CompletedTask;

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        foreach (var session in client.Sessions)
        {
            foreach (var setup in setups)
            {
                await setup.RunAsync(session, services, cancellationToken).ConfigureAwait(false);
            }
        }

        await client.StartAsync(cancellationToken).ConfigureAwait(false);
        _reading = Task.Run(() => dispatcher.RunAsync(_stop.Token, _abort.Token), CancellationToken.None);
    }

    public async Task StopAsync(CancellationToken cancellationToken)
    {
        await _stop.CancelAsync().ConfigureAwait(false);
        await _reading.WaitAsync(cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await _abort.CancelAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        // Not cut short by the host's timeout: it has deadlines of its own, and it saves the checkpoint.
        await client.DisposeAsync().ConfigureAwait(false);
    }

    /// <summary>A host may be disposed without being stopped. No handler should start on a container that is going away.</summary>
    public ValueTask DisposeAsync() => new(StopAsync(new(canceled: true)));
}
