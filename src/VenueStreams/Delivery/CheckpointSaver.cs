using Microsoft.Extensions.Logging;
using VenueStreams.Diagnostics;

namespace VenueStreams.Delivery;

/// <summary>Writes the reader's progress to a store: once at the start, on a timer while there is any, and once at the end.</summary>
internal sealed class CheckpointSaver(ICheckpointStore store, EventReader reader, VenueClientOptions options, ILogger logger)
{
    // Disposal must end even when the store hangs.
    private static readonly TimeSpan LongestLastSave = TimeSpan.FromSeconds(5);

    private volatile Task? _saving;
    private volatile Exception? _error;
    private long _savedChanges = -1;

    public Exception? Error => _error;

    public ValueTask<Checkpoint?> LoadAsync(CancellationToken cancellationToken) => store.LoadAsync(cancellationToken);

    /// <summary>A failure of this first save is thrown. Later ones are logged and tried again.</summary>
    public async Task StartAsync(CancellationToken cancellationToken)
    {
        await SaveAsync(cancellationToken).ConfigureAwait(false);
        _saving = KeepSavingAsync(cancellationToken);
    }

    /// <summary>Call it after cancelling the token given to <see cref="StartAsync"/>. A store that was refused at the start is left untouched.</summary>
    public async Task StopAsync()
    {
        if (_saving is { } saving)
        {
            using var deadline = new CancellationTokenSource(LongestLastSave, options.TimeProvider);
            await TryAsync(SaveLastAsync(saving, deadline.Token).WaitAsync(deadline.Token), CancellationToken.None).ConfigureAwait(false);
        }
    }

    private async Task SaveLastAsync(Task saving, CancellationToken cancellationToken)
    {
        await saving.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await SaveAsync(cancellationToken).ConfigureAwait(false);
    }

    private async Task KeepSavingAsync(CancellationToken cancellationToken)
    {
        using var timer = new PeriodicTimer(options.CheckpointInterval, options.TimeProvider);
        while (await timer.WaitForNextTickAsync(cancellationToken).ConfigureAwait(false))
        {
            await TryAsync(SaveAsync(cancellationToken), cancellationToken).ConfigureAwait(false);
        }
    }

    private async Task TryAsync(Task save, CancellationToken cancellationToken)
    {
        try
        {
            await save.ConfigureAwait(false);
        }
        catch (Exception exception) when (!cancellationToken.IsCancellationRequested)
        {
            _error = exception;
            logger.StorageFailed("checkpoint", exception);
        }
    }

    private async Task SaveAsync(CancellationToken cancellationToken)
    {
        if (reader.Changes is var changes && changes != _savedChanges)
        {
            await store.SaveAsync(reader.TakeCheckpoint(null), cancellationToken).ConfigureAwait(false);
            (_savedChanges, _error) = (changes, null);
        }
    }
}
