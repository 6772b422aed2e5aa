namespace VenueStreams.Sql;

/// <summary>A process that lags may bring a pending movement whose outcome another has booked.</summary>
internal static class LateAnnouncements
{
    public static async Task<List<Movement>> LeaveOutAsync(Transaction transaction, List<Movement> movements)
    {
        var dialect = transaction.Dialect;
        var rows = await transaction.FindAsync(
            $"""
            SELECT venue, account, movement_id, coalesce(base_key, key), {dialect.SelectTime("time")}
            FROM {EventTables.Movements.Name} WHERE status IN ('completed', 'cancelled') AND movement_id
            """,
            movements.Where(IsPending).Select(movement => SqlText.Key(movement.MovementId))).ConfigureAwait(false);
        var outcomes = rows.ToLookup(row => (row[0], row[1], row[2]), row => new Outcome(row[3]!, dialect.ReadTime(row[4])));
        return movements.FindAll(movement => !IsPending(movement) || !HasEnded(movement));

        bool HasEnded(Movement pending) => outcomes[(pending.Venue, pending.Account, SqlText.Key(pending.MovementId))]
            .Any(outcome => outcome.Ends(pending));
    }

    private static bool IsPending(Movement movement) => movement.Status == MovementStatus.Pending;

    private sealed record Outcome(string BaseKey, TimeSpan? Time)
    {
        /// <summary>
        /// After a reset, the id may be another movement's. A movement's own outcome has a key of its own, and does
        /// not come before the announcement.
        /// </summary>
        public bool Ends(Movement pending)
        {
            var hasOwnKey = BaseKey != SqlText.Key(FactKey.Base(pending.Key!));
            var isEarlier = FactIdentity.TimeOf(pending) - Time > FactIdentity.StampTolerance;
            return !FactIdentity.MayReuseIds(pending.Venue) || (hasOwnKey && !isEarlier);
        }
    }
}
