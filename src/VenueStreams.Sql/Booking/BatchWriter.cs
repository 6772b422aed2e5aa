namespace VenueStreams.Sql;

/// <summary>What one transaction holds: the rows, the application's writes, and the checkpoint.</summary>
internal sealed class BatchWriter(DatabaseLink link, DatabaseOptions options)
{
    private static readonly FactRows<Fill> Fills = new(EventTables.Fills, "side", "price", "quantity", "fee");
    private static readonly FactRows<Movement> Movements = new(EventTables.Movements, "amount", "fee");

    /// <summary>The <see cref="RunTable"/>'s number for the client that is being booked. Null for other sources.</summary>
    public long? Run { get; set; }

    public Task CommitAsync(
        IReadOnlyList<VenueEvent> events, string? checkpoint, CancellationToken cancellationToken) =>
        checkpoint is null && !events.Any(HasTable)
            ? Task.CompletedTask
            : link.TransactAsync(transaction => WriteAsync(transaction, events, checkpoint), cancellationToken);

    public Task AnnounceAsync(IReadOnlyList<VenueEvent> events, CancellationToken cancellationToken) =>
        events.Count > 0 && options.AfterCommit is { } announce
            ? announce(events, cancellationToken)
            : Task.CompletedTask;

    private static bool HasTable(VenueEvent next) =>
        next is Fill or Movement or Gap or GapClosed or Order or Position or Balance;

    private static List<AccountEvent> InOrderOf(IReadOnlyList<VenueEvent> events, List<Change> changes)
    {
        var unlisted = new Dictionary<VenueEvent, AccountEvent>(changes.Count, ReferenceEqualityComparer.Instance);
        changes.ForEach(change => unlisted[change.Given] = change.Booked);
        return [.. events.Select(next => unlisted.Remove(next, out var booked) ? booked : null).OfType<AccountEvent>()];
    }

    private async Task WriteAsync(Transaction transaction, IReadOnlyList<VenueEvent> events, string? checkpoint)
    {
        var movements = await LateAnnouncements.LeaveOutAsync(transaction, [.. events.OfType<Movement>()])
            .ConfigureAwait(false);
        List<Change> changes =
        [
            .. await Fills.AddAsync(transaction, [.. events.OfType<Fill>()]).ConfigureAwait(false),
            .. await Movements.AddAsync(transaction, movements).ConfigureAwait(false),
        ];
        var state = new StateRows(transaction, Run, options.TimeProvider);
        List<AccountEvent> others =
        [
            .. await GapRows.ApplyAsync(transaction, events).ConfigureAwait(false),
            .. await state.ApplyAsync(EventTables.Orders, events).ConfigureAwait(false),
            .. await state.ApplyAsync(EventTables.Positions, events).ConfigureAwait(false),
            .. await state.ApplyAsync(EventTables.Balances, events).ConfigureAwait(false),
        ];
        changes.AddRange(others.Select(Change.Of));
        if (changes.Count > 0 && options.BeforeCommit is { } addOwnWrites)
        {
            if (transaction.Dialect.UsualPlanning is { } restore)
            {
                await transaction.ExecuteAsync(restore).ConfigureAwait(false);
            }

            await addOwnWrites(transaction.Inner, InOrderOf(events, changes), transaction.CancellationToken)
                .ConfigureAwait(false);
        }

        if (checkpoint is not null)
        {
            await CheckpointTable.WriteAsync(transaction, options.CheckpointName, checkpoint).ConfigureAwait(false);
        }
    }
}
