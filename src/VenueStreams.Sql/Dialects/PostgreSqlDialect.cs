using System.Data;
using System.Data.Common;
using System.Globalization;

namespace VenueStreams.Sql;

internal sealed class PostgreSqlDialect : Dialect
{
    /// <summary>
    /// Each statement must see what the writer before us committed, whatever the server's default is.
    /// </summary>
    public override IsolationLevel Isolation => IsolationLevel.ReadCommitted;

    public override string? ConnectionSetup => null;

    public override string FindTable =>
        "SELECT 1 FROM pg_tables WHERE tablename = $1 AND schemaname = ANY (current_schemas(false))";

    public override IsolationLevel CreationIsolation => Isolation;

    /// <summary>An upgrade that waits for a long query holds up all other users of the table, so it gives up.</summary>
    public override string LockForCreation => $"""
        SET LOCAL idle_in_transaction_session_timeout = '30s';
        SELECT pg_advisory_xact_lock(hashtext('{Schema.VersionTable}'));
        SET LOCAL lock_timeout = '35s'
        """;

    /// <summary>A checkpoint is mostly hashes, and compressing it would take longer than writing it.</summary>
    public override string Tuning => $"ALTER TABLE {CheckpointTable.Name} ALTER COLUMN checkpoint SET STORAGE EXTERNAL";

    /// <summary>
    /// The server ends the transaction of a process that has frozen or been cut off, so that another goes on.
    /// </summary>
    public override async Task<object?> LockVersionAsync(Transaction transaction)
    {
        using var command = transaction.CreateCommand($"""
            SET LOCAL lock_timeout = '5s';
            SET LOCAL idle_in_transaction_session_timeout = '30s';
            SELECT version FROM {Schema.VersionTable} FOR UPDATE
            """);
        return await command.ExecuteScalarAsync(transaction.CancellationToken).ConfigureAwait(false);
    }

    public override bool IsLockWait(DbException failure) => failure.SqlState == "55P03";

    /// <summary><c>SQL_ASCII</c> stores any bytes as they come.</summary>
    public override async Task RequireUnicodeAsync(Transaction transaction)
    {
        var rows = await transaction.QueryAsync("SHOW server_encoding").ConfigureAwait(false);
        if (rows[0][0] is not ("UTF8" or "SQL_ASCII") and var encoding)
        {
            throw new IOException($"The database has the encoding {encoding}. Create one with UTF8.");
        }
    }

    public override string NameOf(ColumnType type) => type switch
    {
        ColumnType.Key => "text COLLATE \"C\"",
        ColumnType.Amount => "numeric",
        ColumnType.Integer => "bigint",
        ColumnType.Flag => "boolean",
        ColumnType.Time => "timestamptz",
        ColumnType.Date => "date",
        _ => "text",
    };

    /// <summary>The driver takes parameters with no name by their position.</summary>
    public override string ParameterName(int number) => "";

    public override string Cast(string parameter, ColumnType type) =>
        type is ColumnType.Key or ColumnType.Text ? parameter : $"{parameter}::{NameOf(type)}";

    public override string SelectTime(string column) => $"(extract(epoch FROM \"{column}\") * 1000000)::bigint";

    public override TimeSpan? ReadTime(string? selected) =>
        selected is null ? null : TimeSpan.FromMicroseconds(long.Parse(selected, CultureInfo.InvariantCulture));

    public override (string Condition, object List) IsAmong(string[] values) => ("= ANY ($1)", values);

    /// <summary>One statement takes all the rows, as an array for each column.</summary>
    public override async Task<bool[]> InsertAsync(Transaction transaction, Rows rows)
    {
        var arrays = rows.Columns.Select((_, index) => FormattableString.Invariant($"${index + 1}"));
        var values = rows.Columns.Select(column => Cast($"\"{column.Name}\"", column.Type));
        var source =
            $"SELECT {string.Join(", ", values)} FROM unnest({string.Join(", ", arrays)}) AS given ({rows.Names})";
        var written = await transaction.QueryAsync(
            $"{rows.Insert(source)} RETURNING \"{rows.Columns[0].Name}\"",
            [.. rows.Columns.Select(column => column.Values)]).ConfigureAwait(false);
        var identities = written.Select(row => row[0]).ToHashSet();
        return Array.ConvertAll(rows.Identities, identities.Remove);
    }
}
