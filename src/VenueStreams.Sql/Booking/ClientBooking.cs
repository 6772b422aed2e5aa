using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;

namespace VenueStreams.Sql;

/// <summary>Moves a client's events into the database, and is that client's checkpoint store.</summary>
/// <remarks>
/// <para>
/// One loop fills an <see cref="Intake"/> while another commits what it held before. The client therefore counts
/// events as finished that are only in memory, and the checkpoints that it offers on its timer must not be stored.
/// They only say that there is progress. What is stored is taken together with a batch.
/// </para>
/// <para>
/// A checkpoint grows with the facts that REST has not confirmed, to megabytes. The larger it is, the longer the rest
/// after a commit, so that its cost is shared by more events and stays a small part of the whole.
/// </para>
/// </remarks>
[SuppressMessage("Design", "CA1001", Justification = "The semaphore holds no handle.")]
internal sealed class ClientBooking(DatabaseLink link, BatchWriter writer, DatabaseOptions options) : ICheckpointStore
{
    private const double CheckpointCharactersPerSecond = 5_000_000;
    private static readonly TimeSpan ShortestRest = TimeSpan.FromMilliseconds(10);
    private static readonly TimeSpan LongestRest = TimeSpan.FromSeconds(1);

    private readonly SemaphoreSlim _turn = new(1);
    private readonly ConcurrentQueue<List<VenueEvent>> _unannounced = [];
    private volatile Intake? _intake;
    private volatile Checkpoint? _stored;
    private int _runs;

    public async ValueTask<Checkpoint?> LoadAsync(CancellationToken cancellationToken)
    {
        if (_intake is not null && Volatile.Read(ref _runs) > 0)
        {
            throw new InvalidOperationException("The database is booking another client. Open it once for each.");
        }

        _intake = null;
        long run = 0;
        string? saved = null;
        await link.TransactAsync(ReadAsync, cancellationToken).ConfigureAwait(false);
        writer.Run = run;
        return saved is null ? null : Checkpoint.FromJson(saved);

        async Task ReadAsync(Transaction transaction)
        {
            run = await RunTable.StartAsync(transaction).ConfigureAwait(false);
            saved = await CheckpointTable.ReadAsync(transaction, options.CheckpointName).ConfigureAwait(false);
        }
    }

    public async ValueTask SaveAsync(Checkpoint checkpoint, CancellationToken cancellationToken)
    {
        if (_intake is { } intake)
        {
            intake.NoteProgress();
            if (intake.Client?.Sessions.All(IsStored) == false)
            {
                // Whoever adds an account waits for this, and may be AfterCommit, so the loop cannot be waited for.
                await Task.Run(() => CommitAsync(intake, cancellationToken), cancellationToken).ConfigureAwait(false);
                intake.NoteProgress();
            }

            return;
        }

        // The first one comes before any event, and holds the moment from which the accounts are watched.
        await writer.CommitAsync([], checkpoint.ToJson(), cancellationToken).ConfigureAwait(false);
        _stored = checkpoint;
        _intake = new(options.MaximumBatchSize);
    }

    public async Task RunAsync(VenueClient client, CancellationToken cancellationToken)
    {
        await client.StartAsync(cancellationToken).ConfigureAwait(false);
        if (_intake is not { } intake || !intake.TryBind(client))
        {
            throw new InvalidOperationException(
                "Create the client with this database's CheckpointStore, or a restart would lose events.");
        }

        try
        {
            if (Interlocked.Increment(ref _runs) > 1)
            {
                throw new InvalidOperationException("The database is booking this client already.");
            }

            await BookAsync(intake, cancellationToken).ConfigureAwait(false);
        }
        finally
        {
            Interlocked.Decrement(ref _runs);
        }
    }

    private async Task BookAsync(Intake intake, CancellationToken cancellationToken)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        var filling = intake.FillAsync(stop.Token);
        try
        {
            // SQLite's driver blocks its thread, which must not be the caller's.
            await Task.Run(() => KeepCommittingAsync(intake, cancellationToken), cancellationToken)
                .ConfigureAwait(false);
        }
        finally
        {
            await stop.CancelAsync().ConfigureAwait(false);
            await filling.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        cancellationToken.ThrowIfCancellationRequested();
        await filling.ConfigureAwait(false);
    }

    private async Task KeepCommittingAsync(Intake intake, CancellationToken cancellationToken)
    {
        var isLast = false;
        while (!isLast)
        {
            await intake.WaitForWorkAsync(cancellationToken).ConfigureAwait(false);
            isLast = intake.HasEnded;
            var began = options.TimeProvider.GetTimestamp();
            var checkpoint = await CommitAsync(intake, cancellationToken).ConfigureAwait(false);
            while (_unannounced.TryDequeue(out var events))
            {
                await writer.AnnounceAsync(events, cancellationToken).ConfigureAwait(false);
            }

            var rest = RestAfter(checkpoint) - options.TimeProvider.GetElapsedTime(began);
            if (rest >= ShortestRest)
            {
                await intake.Urgent.WaitAsync(rest, options.TimeProvider, cancellationToken)
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    /// <summary>Commits what waits, and returns the checkpoint that went with it.</summary>
    private async Task<string?> CommitAsync(Intake intake, CancellationToken cancellationToken)
    {
        await _turn.WaitAsync(cancellationToken).ConfigureAwait(false);
        Batch? batch = null;
        try
        {
            batch = intake.Take();
            var checkpoint = batch.Checkpoint?.ToJson();
            await writer.CommitAsync(batch.Events, checkpoint, cancellationToken).ConfigureAwait(false);
            _stored = batch.Checkpoint ?? _stored;
            _unannounced.Enqueue(batch.Events);
            return checkpoint;
        }
        catch when (batch is not null)
        {
            intake.PutBack(batch);
            throw;
        }
        finally
        {
            _turn.Release();
        }
    }

    private bool IsStored(VenueSession session) =>
        _stored?.AccountsOf(session.Name) is { } accounts && !session.Accounts.Except(accounts).Any();

    private static TimeSpan RestAfter(string? checkpoint)
    {
        var rest = TimeSpan.FromSeconds((checkpoint?.Length ?? 0) / CheckpointCharactersPerSecond);
        return rest < LongestRest ? rest : LongestRest;
    }
}
