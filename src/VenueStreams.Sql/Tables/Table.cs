namespace VenueStreams.Sql;

internal enum ColumnType
{
    /// <summary>Text that is indexed.</summary>
    Key,
    Text,
    Amount,
    Integer,
    Flag,
    Time,
    Date,
}

internal enum OnConflict
{
    Skip,
    Replace,
}

internal sealed record Column<T>(string Name, ColumnType Type, Func<T, string?> Read, int Version);

internal sealed record ColumnValues(string Name, ColumnType Type, string?[] Values);

/// <summary>Rows that are ready to be written, by column. The first column is the identity.</summary>
internal sealed record Rows(string Table, IReadOnlyList<ColumnValues> Columns, string ConflictAction)
{
    public string?[] Identities => Columns[0].Values;

    public string Names => string.Join(", ", Columns.Select(column => $"\"{column.Name}\""));

    public string Insert(string source) =>
        $"INSERT INTO {Table} ({Names}) {source} ON CONFLICT (\"{Columns[0].Name}\") DO {ConflictAction}";
}

/// <summary>A table of events. Its first column is the primary key.</summary>
internal sealed class Table<T>(string name, IReadOnlyList<Column<T>> columns)
{
    public string Name => name;

    public Column<T> Identity => columns[0];

    public Column<T> Column(string columnName) => columns.Single(column => column.Name == columnName);

    public Table<T> With(Column<T>[] more) => new(name, [.. columns, .. more]);

    /// <summary>Creates it as version 1 of the schema has it.</summary>
    public string Definition(Dialect dialect) =>
        $"CREATE TABLE {name} ({string.Join(", ", Definitions(dialect, version: 1))}, PRIMARY KEY (\"{Identity.Name}\"))";

    public IEnumerable<string> Additions(Dialect dialect, int version) =>
        Definitions(dialect, version).Select(column => $"ALTER TABLE {name} ADD COLUMN {column}");

    /// <summary>A column with no value in any of the rows is left out, since each parameter costs time.</summary>
    public Rows ToRows(T[] events, OnConflict onConflict)
    {
        var given = columns
            .Select(column => new ColumnValues(column.Name, column.Type, [.. events.Select(column.Read)]))
            .Where(column => Array.Exists(column.Values, value => value is not null));
        var assignments = columns.Skip(1).Select(column => $"\"{column.Name}\" = excluded.\"{column.Name}\"");
        var action = onConflict == OnConflict.Skip ? "NOTHING" : $"UPDATE SET {string.Join(", ", assignments)}";
        return new(name, [.. given], action);
    }

    private IEnumerable<string> Definitions(Dialect dialect, int version) => columns
        .Where(column => column.Version == version)
        .Select(column => $"\"{column.Name}\" {dialect.NameOf(column.Type)}");
}
