using System.Globalization;

namespace VenueStreams.Sql;

/// <summary>Keeps one row for each order, position or balance.</summary>
/// <param name="transaction">The one to write in.</param>
/// <param name="run">The <see cref="RunTable"/>'s number for the client that is being booked. Null for other sources.</param>
/// <param name="time">This machine's clock.</param>
internal sealed class StateRows(Transaction transaction, long? run, TimeProvider time)
{
    private long? _latestRun;

    /// <summary>Returns the events that were newer than their row.</summary>
    public async Task<List<T>> ApplyAsync<T>(Table<T> table, IReadOnlyList<VenueEvent> events)
        where T : StateEvent
    {
        var updates = events.OfType<T>().Select(next => (Item: table.Identity.Read(next)!, Event: next)).ToList();
        var rows = await transaction.FindAsync(
            $"SELECT item, json, run, latest_run FROM {table.Name} WHERE item",
            updates.Select(update => update.Item)).ConfigureAwait(false);
        var stored = rows.ToDictionary(
            row => row[0]!,
            row => new StoredState((T)EventJson.Deserialize(row[1]!), WriterOf(NumberOf(row[2]), NumberOf(row[3]))));
        var now = time.GetUtcNow();
        var changed = new Dictionary<string, T>();
        var accepted = new List<T>();
        foreach (var (item, next) in updates)
        {
            var value = stored.TryGetValue(item, out var present) ? Precedence.Successor(next, present, now) : next;
            if (value is not null)
            {
                stored[item] = new(value, run is null ? Writer.Other : Writer.ThisRun);
                changed[item] = (T)value;
                accepted.Add(next);
            }
        }

        if (changed.Count > 0)
        {
            _latestRun ??= await RunTable.LatestAsync(transaction).ConfigureAwait(false);
            var withRuns = table.With(RunTable.Columns<T>(run, _latestRun));
            await transaction.InsertAsync(withRuns, [.. changed.Values], OnConflict.Replace).ConfigureAwait(false);
        }

        return accepted;
    }

    private static long NumberOf(string? text) => text is null ? 0 : long.Parse(text, CultureInfo.InvariantCulture);

    private Writer WriterOf(long rowsRun, long latestRunThen) =>
        rowsRun == run ? Writer.ThisRun
        : latestRunThen < run ? Writer.BeforeThisRun
        : Writer.Other;
}
