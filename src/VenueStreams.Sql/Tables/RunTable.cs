using System.Globalization;

namespace VenueStreams.Sql;

/// <summary>
/// Numbers the starts of clients. A row of state holds the run that wrote it, and the latest that had started by then.
/// That tells, with no clock, whether the row is a client's own or from before its start.
/// </summary>
internal static class RunTable
{
    private const string Name = "venuestreams_runs";

    public static string[] Definition =>
        [$"CREATE TABLE {Name} (latest bigint PRIMARY KEY)", $"INSERT INTO {Name} VALUES (0)"];

    public static Task<long> StartAsync(Transaction transaction) =>
        NumberAsync(transaction, $"UPDATE {Name} SET latest = latest + 1 RETURNING latest");

    public static Task<long> LatestAsync(Transaction transaction) => NumberAsync(transaction, $"SELECT latest FROM {Name}");

    /// <summary>The columns that a table of state has beyond its event's, with their values in one transaction.</summary>
    public static Column<T>[] Columns<T>(long? run = null, long? latestRun = null) =>
    [
        new("run", ColumnType.Integer, _ => SqlText.Of(run), Version: 2),
        new("latest_run", ColumnType.Integer, _ => SqlText.Of(latestRun), Version: 2),
    ];

    private static async Task<long> NumberAsync(Transaction transaction, string query) =>
        await transaction.QueryAsync(query).ConfigureAwait(false) is [[{ } number]]
            ? long.Parse(number, CultureInfo.InvariantCulture)
            : throw new DatabaseSchemaException($"The table {Name} is damaged: it must hold one number.");
}
