using System.Runtime.CompilerServices;
using Microsoft.Extensions.Logging;
using VenueStreams.Diagnostics;

namespace VenueStreams.Delivery;

/// <summary>
/// Writes the reader's progress to a store: at the start, on a timer while there is any, and at the end.
/// </summary>
/// <remarks>
/// A save keeps its turn until the store returns, even when nobody waits for it any more, so two never overlap.
/// A failure at the start is thrown. Later ones are logged and tried again.
/// </remarks>
[System.Diagnostics.CodeAnalysis.SuppressMessage(
    "Design", "CA1001", Justification = "The semaphore holds no handle, and a save may outlive the client.")]
internal sealed class CheckpointSaver(
    ICheckpointStore store,
    EventReader reader,
    VenueClientOptions options,
    ILogger logger)
{
    // Disposal must end even when the store hangs.
    private static readonly TimeSpan LongestLastSave = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan LongestSaveAhead = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LongestHealthySave = TimeSpan.FromSeconds(20);

    private readonly SemaphoreSlim _turn = new(1);
    private volatile StoreClaim _claim = new();
    private volatile bool _hasStarted;
    private volatile Exception? _error;
    private volatile StrongBox<long>? _savingSince;
    private long _savedChanges;
    private CancellationToken _stopping;

    public Exception? Error => _error ?? (IsHanging ? new TimeoutException("Saving the checkpoint hangs.") : null);

    private bool IsHanging =>
        _savingSince is { } since && options.TimeProvider.GetElapsedTime(since.Value) >= LongestHealthySave;

    /// <summary>Begins an attempt to start. If that fails at any step, call <see cref="ReleaseAsync"/>.</summary>
    public async Task<Checkpoint?> LoadAsync(CancellationToken cancellationToken)
    {
        _claim = new();
        using var call = _claim.BeginCall();
        return await store.LoadAsync(cancellationToken).ConfigureAwait(false);
    }

    public Task SaveFirstAsync(Checkpoint first, CancellationToken cancellationToken) =>
        WriteAsync(first, cancellationToken);

    /// <summary><paramref name="isSaved"/> says that the reader's progress is that of the first save.</summary>
    public void KeepSaving(bool isSaved, CancellationToken cancellationToken)
    {
        _savedChanges = isSaved ? reader.Changes : -1;
        _stopping = cancellationToken;
        _hasStarted = true;
        _ = KeepSavingAsync(cancellationToken);
    }

    /// <summary>Saves out of turn. A failure is reported as for the timer's saves.</summary>
    public Task SaveNowAsync() =>
        _hasStarted ? ReportAsync(SaveChangesAsync(_stopping), _stopping) : Task.CompletedTask;

    /// <summary>The same for a reader that waits. A gap is urgent, so a store that hangs delays it only for a moment.</summary>
    public async Task SaveAheadAsync() =>
        await Task.Run(SaveNowAsync).WaitAsync(LongestSaveAhead).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    /// <summary>Lets another client have the store.</summary>
    public Task ReleaseAsync() => _claim.EndAsync();

    /// <summary>
    /// Saves what is new and releases the store. Cancel the token given to <see cref="KeepSaving"/> first. It may be
    /// called again. A store that was refused at the start is left untouched.
    /// </summary>
    public async Task StopAsync()
    {
        using var deadline = new CancellationTokenSource(LongestLastSave, options.TimeProvider);
        var token = deadline.Token;
        if (_hasStarted)
        {
            // A store may block its thread, which must not be the one that watches the deadline.
            var saving = Task.Run(() => SaveChangesAsync(token), CancellationToken.None);
            await ReportAsync(saving.WaitAsync(token), CancellationToken.None).ConfigureAwait(false);
        }

        await ReleaseAsync().WaitAsync(token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task KeepSavingAsync(CancellationToken cancellationToken)
    {
        using var timer = new PeriodicTimer(options.CheckpointInterval, options.TimeProvider);
        using var stopping = cancellationToken.Register(timer.Dispose);
        while (await timer.WaitForNextTickAsync(CancellationToken.None).ConfigureAwait(false))
        {
            await ReportAsync(SaveChangesAsync(cancellationToken), cancellationToken).ConfigureAwait(false);
        }
    }

    private async Task ReportAsync(Task save, CancellationToken stopping)
    {
        try
        {
            await save.ConfigureAwait(false);
        }
        catch (Exception) when (stopping.IsCancellationRequested)
        {
            // The last save follows, and reports for itself.
        }
        catch (Exception exception)
        {
            _error = exception;
            logger.StorageFailed("checkpoint", exception);
        }
    }

    private async Task SaveChangesAsync(CancellationToken cancellationToken)
    {
        await _turn.WaitAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            var changes = reader.Changes;
            if (changes != _savedChanges)
            {
                _savingSince = new(options.TimeProvider.GetTimestamp());
                await WriteAsync(reader.TakeCheckpoint(null), cancellationToken).ConfigureAwait(false);
                _savedChanges = changes;
                _error = null;
            }
        }
        finally
        {
            _savingSince = null;
            _turn.Release();
        }
    }

    private async Task WriteAsync(Checkpoint checkpoint, CancellationToken cancellationToken)
    {
        using var call = _claim.BeginCall();
        await store.SaveAsync(checkpoint, cancellationToken).ConfigureAwait(false);
    }
}
