using System.Data;
using System.Data.Common;
using System.Diagnostics;
using System.Globalization;

namespace VenueStreams.Sql;

internal sealed class PostgreSqlDialect : Dialect
{
    private const string ReadOnlyTransaction = "25006";

    // The driver's timer is coarse, and may fire a little before its time.
    private const double SafePartOfTimeout = 0.95;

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

    public override string UsualPlanning => """
        SET LOCAL enable_seqscan TO DEFAULT;
        SET LOCAL jit TO DEFAULT;
        SET LOCAL max_parallel_workers_per_gather TO DEFAULT
        """;

    /// <summary>
    /// The server ends the transaction of a process that has frozen or been cut off, so that another goes on. Each of
    /// our searches has an index, but with no statistics the planner takes a list of keys for most of the table.
    /// </summary>
    public override async Task<object?> LockVersionAsync(Transaction transaction)
    {
        using var command = transaction.CreateCommand($"""
            SET LOCAL lock_timeout = '5s';
            SET LOCAL idle_in_transaction_session_timeout = '30s';
            SET LOCAL enable_seqscan = off;
            SET LOCAL jit = off;
            SET LOCAL max_parallel_workers_per_gather = 0;
            SELECT version FROM {Schema.VersionTable} FOR UPDATE
            """);
        return await command.ExecuteScalarAsync(transaction.CancellationToken).ConfigureAwait(false);
    }

    public override bool IsLockWait(DbException failure) => failure.SqlState == "55P03";

    /// <summary>
    /// A commit that is cancelled while it waits for a synchronous standby is reported as a success. So one that the
    /// driver may have cancelled, for the token or for its timeout, has failed. The next commit waits for both.
    /// </summary>
    public override async Task CommitAsync(Transaction transaction)
    {
        using var anyCommand = transaction.CreateCommand("");
        var timeout = TimeSpan.FromSeconds(anyCommand.CommandTimeout);

        // The driver runs on the system's clock, whichever the options name.
        var began = Stopwatch.GetTimestamp();
        await base.CommitAsync(transaction).ConfigureAwait(false);
        transaction.CancellationToken.ThrowIfCancellationRequested();
        if (timeout > TimeSpan.Zero && Stopwatch.GetElapsedTime(began) >= timeout * SafePartOfTimeout)
        {
            throw new TimeoutException("A commit was not confirmed in time. A synchronous standby may be away.");
        }
    }

    /// <summary>
    /// After a failover, the pool would give out a sound connection to the read-only node again and again. It drops
    /// one that the server has ended, and ADO.NET has no other way to make it do so.
    /// </summary>
    public override async Task KeepFromPoolAsync(
        DbConnection connection, DbException failure, CancellationToken cancellationToken)
    {
        if (failure.SqlState == ReadOnlyTransaction)
        {
            using var command = connection.CreateCommand();
            command.CommandText = "SELECT pg_terminate_backend(pg_backend_pid())";
            await command.ExecuteNonQueryAsync(cancellationToken).ConfigureAwait(false);
        }
    }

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
