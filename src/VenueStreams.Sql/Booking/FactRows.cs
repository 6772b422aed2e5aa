namespace VenueStreams.Sql;

/// <summary>Adds the fills, or the movements, that the table does not have under any key.</summary>
/// <remarks>Writers take turns, so no other adds a row between the search and the insert.</remarks>
internal sealed class FactRows<T>(Table<T> table, params string[] figureNames)
    where T : AccountEvent
{
    private readonly Column<T>[] _figures = Array.ConvertAll(figureNames, table.Column);

    /// <summary>Returns each fact that is new, and the same with the key of its row.</summary>
    public async Task<List<Change>> AddAsync(Transaction transaction, List<T> facts)
    {
        var baseKeys = facts.ConvertAll(fact => SqlText.Key(FactKey.Base(fact.Key!)));
        var known = await FindAsync(transaction, baseKeys).ConfigureAwait(false);
        var added = new Dictionary<T, T>(facts.Count, ReferenceEqualityComparer.Instance);
        var earlier = new Dictionary<string, T>(facts.Count);
        foreach (var (fact, baseKey) in facts.Zip(baseKeys))
        {
            if (!known.TryGetValue(baseKey, out var namesakes))
            {
                // Nearly every fact is alone with its key, and is spared the comparison.
                if (earlier.TryAdd(baseKey, fact))
                {
                    added.Add(fact, fact);
                    continue;
                }

                known[baseKey] = namesakes = [IdentityOf(earlier[baseKey])];
            }

            if (RowFor(fact, namesakes) is { } row && added.TryAdd(fact, row))
            {
                namesakes.Add(IdentityOf(row));
            }
        }

        var written = await transaction.InsertAsync(table, [.. added.Values], OnConflict.Skip).ConfigureAwait(false);
        var rows = new HashSet<T>(written, ReferenceEqualityComparer.Instance);
        return [.. added.Where(pair => rows.Contains(pair.Value)).Select(pair => new Change(pair.Key, pair.Value))];
    }

    /// <summary>Null for a repeat.</summary>
    private T? RowFor(T fact, List<FactIdentity> namesakes)
    {
        var identity = IdentityOf(fact);
        if (namesakes.Exists(other => identity.IsSameFact(other, fact.Venue)))
        {
            return null;
        }

        return namesakes.Exists(other => other.Key == identity.Key)
            ? (T)((AccountEvent)fact with { Key = FactKey.ForReuse(fact.Key!, fact.Time!.Value) })
            : fact;
    }

    private FactIdentity IdentityOf(T fact) =>
        new(SqlText.Key(fact.Key!), FactIdentity.TimeOf(fact), Array.ConvertAll(_figures, figure => figure.Read(fact)));

    private async Task<Dictionary<string, List<FactIdentity>>> FindAsync(Transaction transaction, List<string> baseKeys)
    {
        var dialect = transaction.Dialect;
        var figures = string.Join(", ", _figures.Select(figure => $"CAST({figure.Name} AS text)"));
        var query = $"SELECT base_key, key, {dialect.SelectTime("time")}, {figures} FROM {table.Name} WHERE";
        List<string?[]> rows =
        [
            .. await transaction.FindAsync($"{query} key", baseKeys).ConfigureAwait(false),
            .. await transaction.FindAsync($"{query} base_key", baseKeys).ConfigureAwait(false),
        ];
        return rows
            .GroupBy(row => row[0] ?? row[1]!, row => new FactIdentity(row[1]!, dialect.ReadTime(row[2]), row[3..]))
            .ToDictionary(namesakes => namesakes.Key, namesakes => namesakes.ToList());
    }
}
