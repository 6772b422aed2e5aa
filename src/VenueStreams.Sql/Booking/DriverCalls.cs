using System.Diagnostics.CodeAnalysis;

namespace VenueStreams.Sql;

/// <summary>Keeps a driver that is slow to cancel from holding up a stop.</summary>
/// <remarks>
/// Npgsql cancels by asking the server, on the thread that cancels. On a silent link that takes as long as all its
/// timeouts together. So the driver gets a token of its own, and work that does not end soon is left to end by itself.
/// </remarks>
internal static class DriverCalls
{
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(500);

    [SuppressMessage("Reliability", "CA2000", Justification = "The work may outlive the call, and no timer is held.")]
    public static async Task RunAsync(
        Func<CancellationToken, Task> work, TimeProvider time, CancellationToken cancellationToken)
    {
        var forDriver = new CancellationTokenSource();
        using var passingOn = cancellationToken.Register(() => Forget(forDriver.CancelAsync()));
        var running = work(forDriver.Token);
        await running.WaitAsync(cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (cancellationToken.IsCancellationRequested)
        {
            // This method may have been resumed by the cancellation before the registration had its turn.
            Forget(forDriver.CancelAsync());
            Forget(running);
            await running.WaitAsync(Grace, time, CancellationToken.None)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (!running.IsCompletedSuccessfully)
            {
                throw new OperationCanceledException(cancellationToken);
            }
        }

        await running.ConfigureAwait(false);
    }

    private static void Forget(Task task) => _ = task.ContinueWith(
        failed => failed.Exception, CancellationToken.None, TaskContinuationOptions.OnlyOnFaulted, TaskScheduler.Default);
}
