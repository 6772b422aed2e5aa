using System.Runtime.InteropServices;

namespace VenueStreams.Cli;

/// <summary>Asks a command to stop on Ctrl+C, on SIGTERM or after a time. A second signal ends the process at once.</summary>
internal sealed class StopSignal : IDisposable
{
    private readonly CancellationTokenSource _source;
    private readonly PosixSignalRegistration[] _registrations;
    private int _signals;

    public StopSignal(CancellationToken cancellationToken)
    {
        _source = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        Token = _source.Token;
        _registrations = [PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal), PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal)];
    }

    public CancellationToken Token { get; }

    /// <summary>Null sets no limit.</summary>
    public void StopAfter(TimeSpan? duration) => _source.CancelAfter(duration ?? Timeout.InfiniteTimeSpan);

    public void Stop() => _source.Cancel();

    public async Task WaitAsync() => await Task.Delay(Timeout.InfiniteTimeSpan, Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    public void Dispose()
    {
        Array.ForEach(_registrations, registration => registration.Dispose());
        _source.Dispose();
    }

    private void OnSignal(PosixSignalContext context)
    {
        context.Cancel = Interlocked.Increment(ref _signals) == 1;
        try
        {
            Stop();
        }
        catch (ObjectDisposedException)
        {
            // The command ended while the signal was on its way.
        }
    }
}
