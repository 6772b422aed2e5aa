using System.Data;
using System.Data.Common;
using System.Globalization;

namespace VenueStreams.Sql;

/// <summary>A transaction and its statements. Values go in as the parameters <c>$1</c>, <c>$2</c> and so on.</summary>
internal sealed class Transaction(DbTransaction inner, Dialect dialect, CancellationToken cancellationToken)
    : IAsyncDisposable
{
    // Few enough for one statement's memory, and enough to hide a round trip.
    private const int RowsAtOnce = 2_000;

    public DbTransaction Inner => inner;

    public Dialect Dialect => dialect;

    public CancellationToken CancellationToken => cancellationToken;

    public static Task<Transaction> BeginAsync(DbConnection connection, CancellationToken cancellationToken) =>
        BeginAsync(connection, Dialect.Of(connection).Isolation, cancellationToken);

    public static async Task<Transaction> BeginAsync(
        DbConnection connection,
        IsolationLevel isolation,
        CancellationToken cancellationToken)
    {
        var inner = await connection.BeginTransactionAsync(isolation, cancellationToken).ConfigureAwait(false);
        return new(inner, Dialect.Of(connection), cancellationToken);
    }

    public DbCommand CreateCommand(string text, params ReadOnlySpan<object?> values)
    {
        var connection = inner.Connection
            ?? throw new InvalidOperationException("The transaction has been ended early.");
        var command = connection.CreateCommand();
        command.Transaction = inner;
        command.CommandText = text;
        foreach (var value in values)
        {
            var parameter = command.CreateParameter();
            parameter.ParameterName = dialect.ParameterName(command.Parameters.Count + 1);
            parameter.Value = value ?? DBNull.Value;
            command.Parameters.Add(parameter);
        }

        return command;
    }

    public async Task<int> ExecuteAsync(string text, params object?[] values)
    {
        using var command = CreateCommand(text, values);
        return await command.ExecuteNonQueryAsync(cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Runs a statement whose time grows with the tables, so that the driver's limit cannot apply.</summary>
    public async Task ExecuteWithoutLimitAsync(string text)
    {
        using var command = CreateCommand(text);
        command.CommandTimeout = 0;
        await command.ExecuteNonQueryAsync(cancellationToken).ConfigureAwait(false);
    }

    public async Task<List<string?[]>> QueryAsync(string text, params object?[] values)
    {
        using var command = CreateCommand(text, values);
        using var reader = await command.ExecuteReaderAsync(cancellationToken).ConfigureAwait(false);
        var rows = new List<string?[]>();
        while (await reader.ReadAsync(cancellationToken).ConfigureAwait(false))
        {
            rows.Add([.. Enumerable.Range(0, reader.FieldCount).Select(TextOf)]);
        }

        return rows;

        string? TextOf(int column) =>
            reader.IsDBNull(column) ? null : Convert.ToString(reader.GetValue(column), CultureInfo.InvariantCulture);
    }

    /// <summary>Runs a query that ends with a column's name, for the rows in which it has one of the values.</summary>
    public async Task<List<string?[]>> FindAsync(string query, IEnumerable<string> values)
    {
        var rows = new List<string?[]>();
        foreach (var some in values.Distinct().Chunk(RowsAtOnce))
        {
            var (condition, list) = dialect.IsAmong(some);
            rows.AddRange(await QueryAsync($"{query} {condition}", [list]).ConfigureAwait(false));
        }

        return rows;
    }

    /// <summary>Returns the events that were written.</summary>
    public async Task<List<T>> InsertAsync<T>(Table<T> table, IReadOnlyList<T> events, OnConflict onConflict)
    {
        var written = new List<T>(events.Count);
        foreach (var some in events.Chunk(RowsAtOnce))
        {
            var isWritten = await dialect.InsertAsync(this, table.ToRows(some, onConflict)).ConfigureAwait(false);
            written.AddRange(some.Where((_, row) => isWritten[row]));
        }

        return written;
    }

    public Task CommitAsync() => dialect.CommitAsync(this);

    /// <summary>A rollback that fails must not hide the failure that called for it.</summary>
    public async ValueTask DisposeAsync()
    {
        try
        {
            await inner.DisposeAsync().ConfigureAwait(false);
        }
        catch (DbException)
        {
            // The connection is dropped next, which ends the transaction too.
        }
    }
}
