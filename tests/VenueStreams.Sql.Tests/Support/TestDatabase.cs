using System.Data.Common;
using System.Globalization;
using Microsoft.Data.Sqlite;
using Npgsql;

namespace VenueStreams.Sql.Tests;

public enum Engine
{
    Sqlite,
    PostgreSql,
}

/// <summary>An empty database: a file, or a schema of its own on a server.</summary>
internal sealed class TestDatabase : IAsyncDisposable
{
    private readonly DirectoryInfo? _folder;

    private TestDatabase(DbDataSource source, string address, DirectoryInfo? folder = null)
    {
        Source = source;
        Address = address;
        _folder = folder;
    }

    public DbDataSource Source { get; }

    /// <summary>The file's path, or the connection string.</summary>
    public string Address { get; }

    public static async Task<TestDatabase> CreateAsync(Engine engine)
    {
        if (engine == Engine.PostgreSql)
        {
            return Create(await SharedServer.GetAsync());
        }

        var folder = Directory.CreateTempSubdirectory("venuestreams-sql-");
        var path = Path.Combine(folder.FullName, "books.db");
        return new(SqliteFactory.Instance.CreateDataSource($"Data Source={path};Pooling=False"), path, folder);
    }

    public static TestDatabase Create(PostgreSqlServer server)
    {
        var schema = $"test_{Guid.NewGuid():N}";
        var address = server.ConnectionString(schema);
        var database = new TestDatabase(NpgsqlDataSource.Create($"{address};Pooling=False"), address);
        database.Query($"CREATE SCHEMA {schema}");
        return database;
    }

    public static async Task ExecuteAsync(DbTransaction transaction, string text)
    {
        await using var command = transaction.Connection.CreateCommand();
        command.Transaction = transaction;
        command.CommandText = text;
        await command.ExecuteNonQueryAsync();
    }

    /// <summary>The same tables in PostgreSQL, through a pool and with further settings.</summary>
    public TestDatabase With(string settings) =>
        new(NpgsqlDataSource.Create($"{Address};{settings}"), $"{Address};{settings}");

    public Task<VenueDatabase> OpenAsync(DatabaseOptions? options = null)
    {
        options ??= new();
        options.RetryDelay = TimeSpan.FromMilliseconds(5);
        options.MaximumRetryDelay = TimeSpan.FromMilliseconds(50);
        return VenueDatabase.OpenAsync(Source, options);
    }

    /// <summary>Each row as its values, with spaces between.</summary>
    public List<string> Query(string text)
    {
        using var connection = Source.OpenConnection();
        using var command = connection.CreateCommand();
        command.CommandText = text;
        using var reader = command.ExecuteReader();
        var rows = new List<string>();
        while (reader.Read())
        {
            var values = Enumerable.Range(0, reader.FieldCount).Select(reader.GetValue);
            rows.Add(string.Join(' ', values.Select(value => Convert.ToString(value, CultureInfo.InvariantCulture))));
        }

        return rows;
    }

    public int Count(string table) =>
        int.Parse(Query($"SELECT count(*) FROM {table}")[0], CultureInfo.InvariantCulture);

    public List<string> ColumnsOf(string table)
    {
        using var connection = Source.OpenConnection();
        using var command = connection.CreateCommand();
        command.CommandText = $"SELECT * FROM {table}";
        using var reader = command.ExecuteReader();
        return [.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetName)];
    }

    public async ValueTask DisposeAsync()
    {
        await Source.DisposeAsync();
        _folder?.Delete(recursive: true);
    }
}
