namespace VenueStreams.Sql;

/// <summary>What version 2 adds to the tables of version 1. New tables are made as version 1 and then upgraded.</summary>
internal static class Upgrade
{
    public static IEnumerable<string> ToVersion2(Dialect dialect) =>
    [
        .. EventTables.Fills.Additions(dialect, version: 2),
        .. EventTables.Movements.Additions(dialect, version: 2),
        .. EventTables.Gaps.Additions(dialect, version: 2),
        $"ALTER TABLE {EventTables.Gaps.Name} ADD COLUMN last_closed_at {dialect.NameOf(ColumnType.Time)}",
        .. RunTable.Definition,
        .. EventTables.Orders.With(RunTable.Columns<Order>()).Additions(dialect, version: 2),
        .. EventTables.Positions.With(RunTable.Columns<Position>()).Additions(dialect, version: 2),
        .. EventTables.Balances.With(RunTable.Columns<Balance>()).Additions(dialect, version: 2),
        .. BaseKeys(EventTables.Fills.Name),
        .. BaseKeys(EventTables.Movements.Name),
    ];

    /// <summary>Only a key with a suffix has a base of its own, so the index is empty until a venue is reset.</summary>
    private static string[] BaseKeys(string table)
    {
        const string BeforeNumber = $"rtrim(key, '{FactKey.Digits}')";
        return
        [
            $"""
            UPDATE {table} SET base_key = substr(key, 1, length({BeforeNumber}) - length('{FactKey.Restart}'))
            WHERE key LIKE '%{FactKey.Restart}_%' AND {BeforeNumber} LIKE '%{FactKey.Restart}'
            """,
            $"CREATE INDEX {table}_by_base_key ON {table} (base_key) WHERE base_key IS NOT NULL",
        ];
    }
}
