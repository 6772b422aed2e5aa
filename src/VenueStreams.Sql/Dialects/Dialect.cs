using System.Data;
using System.Data.Common;

namespace VenueStreams.Sql;

/// <summary>All that differs between the databases. Values reach both as text, which is exact.</summary>
internal abstract class Dialect
{
    private static readonly Dialect Sqlite = new SqliteDialect();
    private static readonly Dialect PostgreSql = new PostgreSqlDialect();

    public abstract IsolationLevel Isolation { get; }

    /// <summary>Runs on each new connection, outside any transaction.</summary>
    public abstract string? ConnectionSetup { get; }

    /// <summary>Gives a row when the table <c>$1</c> exists.</summary>
    public abstract string FindTable { get; }

    /// <summary>With <see cref="LockForCreation"/>, it waits until no other process is creating or upgrading the tables.</summary>
    public abstract IsolationLevel CreationIsolation { get; }

    public abstract string? LockForCreation { get; }

    /// <summary>Runs after the tables have been created.</summary>
    public abstract string? Tuning { get; }

    /// <summary>Undoes what <see cref="LockVersionAsync"/> sets for our own queries, before the application's run.</summary>
    public abstract string? UsualPlanning { get; }

    /// <summary>
    /// Gives the schema's version, once no other writer has it. It fails within seconds if one keeps it.
    /// </summary>
    public abstract Task<object?> LockVersionAsync(Transaction transaction);

    public abstract bool IsLockWait(DbException failure);

    /// <summary>Returns only when the commit is as safe as the database was set up to make it.</summary>
    public virtual Task CommitAsync(Transaction transaction) =>
        transaction.Inner.CommitAsync(transaction.CancellationToken);

    /// <summary>Sees to it that a connection which would fail again is not given out again. It may throw.</summary>
    public virtual Task KeepFromPoolAsync(
        DbConnection connection, DbException failure, CancellationToken cancellationToken) => Task.CompletedTask;

    /// <exception cref="IOException">The database could not store every text that a venue may send.</exception>
    public virtual Task RequireUnicodeAsync(Transaction transaction) => Task.CompletedTask;

    public static Dialect Of(DbConnection connection) => connection.GetType().FullName switch
    {
        "Microsoft.Data.Sqlite.SqliteConnection" => Sqlite,
        "Npgsql.NpgsqlConnection" => PostgreSql,
        var other => throw new VenueConfigurationException(
            "database", "The data source", $"must be from Microsoft.Data.Sqlite or Npgsql, but it gives a {other}"),
    };

    public abstract string NameOf(ColumnType type);

    public abstract string ParameterName(int number);

    /// <summary>Turns a parameter that holds text into a column's type.</summary>
    public abstract string Cast(string parameter, ColumnType type);

    /// <summary>Selects a column of times, in the form that <see cref="ReadTime"/> takes.</summary>
    public abstract string SelectTime(string column);

    /// <summary>The time since 1970. A database may round the last date that .NET has up to one that it has not.</summary>
    public abstract TimeSpan? ReadTime(string? selected);

    /// <summary>
    /// What follows a column's name to test it against a list, and that list as the parameter <c>$1</c>.
    /// </summary>
    public abstract (string Condition, object List) IsAmong(string[] values);

    /// <summary>Says for each row whether it was written. Of rows with one identity, at most the first is.</summary>
    public abstract Task<bool[]> InsertAsync(Transaction transaction, Rows rows);
}
