using System.Data;
using System.Data.Common;
using System.Globalization;
using System.Text.Json.Nodes;

namespace VenueStreams.Sql;

internal sealed class SqliteDialect : Dialect
{
    // The driver's wait for a lock can be neither cancelled nor reported, so it is kept short and repeated.
    private const int LockWaitSeconds = 1;

    /// <summary>This makes the driver leave the lock to the first statement, whose wait can be limited.</summary>
    public override IsolationLevel Isolation => IsolationLevel.ReadUncommitted;

    /// <summary>Readers never hold up booking, and a commit survives a power cut. The cache is 64 MB at most.</summary>
    public override string ConnectionSetup =>
        "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA cache_size = -65536";

    public override string FindTable => "SELECT 1 FROM sqlite_master WHERE type = 'table' AND name = $1";

    /// <summary>This makes the driver take the lock as the transaction begins.</summary>
    public override IsolationLevel CreationIsolation => IsolationLevel.Serializable;

    public override string? LockForCreation => null;

    public override string? Tuning => null;

    public override string? UsualPlanning => null;

    /// <summary>A statement that may write takes the lock, also when it finds nothing to do.</summary>
    public override async Task<object?> LockVersionAsync(Transaction transaction)
    {
        using var command = transaction.CreateCommand(
            $"DELETE FROM {Schema.VersionTable} WHERE 0; SELECT version FROM {Schema.VersionTable}");
        command.CommandTimeout = LockWaitSeconds;
        return await command.ExecuteScalarAsync(transaction.CancellationToken).ConfigureAwait(false);
    }

    /// <summary>Only the driver's own type has the error's number.</summary>
    public override bool IsLockWait(DbException failure) =>
        failure.Message.Contains("is locked", StringComparison.Ordinal);

    /// <summary>SQLite's own numbers are binary fractions, so amounts are text.</summary>
    public override string NameOf(ColumnType type) => type is ColumnType.Integer or ColumnType.Flag
        ? "INTEGER"
        : "TEXT";

    public override string ParameterName(int number) => FormattableString.Invariant($"${number}");

    public override string Cast(string parameter, ColumnType type) => parameter;

    public override string SelectTime(string column) => $"\"{column}\"";

    public override TimeSpan? ReadTime(string? selected) =>
        selected is null ? null : DateTimeOffset.Parse(selected, CultureInfo.InvariantCulture) - DateTimeOffset.UnixEpoch;

    public override (string Condition, object List) IsAmong(string[] values) =>
        ("IN (SELECT value FROM json_each($1))",
            new JsonArray([.. values.Select(value => (JsonNode)value)]).ToJsonString());

    public override async Task<bool[]> InsertAsync(Transaction transaction, Rows rows)
    {
        var parameters = string.Join(", ", rows.Columns.Select((_, index) => ParameterName(index + 1)));
        using var command = transaction.CreateCommand(
            rows.Insert($"VALUES ({parameters})"), new object?[rows.Columns.Count]);
        var isWritten = new bool[rows.Identities.Length];
        for (var row = 0; row < isWritten.Length; row++)
        {
            for (var column = 0; column < rows.Columns.Count; column++)
            {
                command.Parameters[column].Value = rows.Columns[column].Values[row] ?? (object)DBNull.Value;
            }

            isWritten[row] = await command.ExecuteNonQueryAsync(transaction.CancellationToken)
                .ConfigureAwait(false) > 0;
        }

        return isWritten;
    }
}
