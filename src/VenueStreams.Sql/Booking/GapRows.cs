namespace VenueStreams.Sql;

/// <summary>Opens and closes gaps in the order of their events, and returns those that changed a row.</summary>
/// <remarks>A clock can step back, so a time of receipt serves only to know an event that is booked twice.</remarks>
internal static class GapRows
{
    public static async Task<List<AccountEvent>> ApplyAsync(Transaction transaction, IReadOnlyList<VenueEvent> events)
    {
        var changes = new List<AccountEvent>();
        foreach (var next in events)
        {
            var hasChanged = next switch
            {
                Gap gap => await OpenAsync(transaction, gap).ConfigureAwait(false),
                GapClosed closed => await CloseAsync(transaction, closed).ConfigureAwait(false),
                _ => false,
            };
            if (hasChanged)
            {
                changes.Add((AccountEvent)next);
            }
        }

        return changes;
    }

    /// <summary>
    /// A closed gap that is reported again stands again, unless that is the very event which opened it. An unread one
    /// does even then, since a client repeats it after a crash. An open gap changes only by getting its final kind.
    /// </summary>
    private static async Task<bool> OpenAsync(Transaction transaction, Gap gap)
    {
        var table = EventTables.Gaps;
        var time = transaction.Dialect.Cast("$2", ColumnType.Time);
        var isCopy = $"closed_at IS NOT NULL AND received_at = {time}";
        var isNoNews = gap.Kind switch
        {
            GapKind.Unread => "closed_at IS NULL",
            null => $"closed_at IS NULL OR ({isCopy})",
            _ => $"(closed_at IS NULL AND kind <> 'unread') OR ({isCopy})",
        };
        var rows = await transaction.QueryAsync(
            $"SELECT 1 FROM {table.Name} WHERE key = $1 AND ({isNoNews})",
            table.Identity.Read(gap),
            SqlText.Of(gap.ReceivedAt)).ConfigureAwait(false);
        if (rows.Count > 0)
        {
            return false;
        }

        await transaction.InsertAsync(table, [gap], OnConflict.Replace).ConfigureAwait(false);
        return true;
    }

    /// <summary>Only a copy of the last closing leaves open what has opened since.</summary>
    private static async Task<bool> CloseAsync(Transaction transaction, GapClosed closed)
    {
        var time = transaction.Dialect.Cast("$2", ColumnType.Time);
        var rows = await transaction.ExecuteAsync(
            $"""
            UPDATE {EventTables.Gaps.Name} SET closed_at = {time}, last_closed_at = {time}
            WHERE key = $1 AND closed_at IS NULL AND (last_closed_at = {time} AND received_at > {time}) IS NOT TRUE
            """,
            SqlText.Key(closed.GapKey),
            SqlText.Of(closed.ReceivedAt)).ConfigureAwait(false);
        return rows > 0;
    }
}
