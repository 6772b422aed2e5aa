namespace VenueStreams.Sql;

/// <summary>What tells a fill or a movement from another with the same <see cref="FactKey.Base"/>.</summary>
/// <remarks>
/// A venue that is reset uses its ids again, and a key's suffix counts only the resets that one process saw. So two
/// reports are one fact when their times agree, and either their keys or their figures do.
/// </remarks>
/// <param name="Key">As in the table.</param>
/// <param name="Time">Since 1970.</param>
/// <param name="Figures">As in the table. One that is null differs from none.</param>
internal readonly record struct FactIdentity(string Key, TimeSpan? Time, string?[] Figures)
{
    /// <summary>A venue's socket and its REST may differ so much, since one may give whole seconds.</summary>
    public static readonly TimeSpan StampTolerance = TimeSpan.FromSeconds(1);

    /// <summary>These two name their facts by codes, which no reset starts again.</summary>
    public static bool MayReuseIds(string venue) => venue is not ("dlt" or "signalplus");

    public static TimeSpan? TimeOf(AccountEvent fact) => fact.Time - DateTimeOffset.UnixEpoch;

    public bool IsSameFact(FactIdentity other, string venue)
    {
        var hasSameKey = FactKey.Given(Key) == FactKey.Given(other.Key);
        if (!MayReuseIds(venue) || Time - other.Time is not { } apart)
        {
            return hasSameKey;
        }

        return apart.Duration() <= StampTolerance && (hasSameKey || HasFiguresOf(other));
    }

    private bool HasFiguresOf(FactIdentity other) => Figures.Zip(other.Figures)
        .All(pair => pair.First is null || pair.Second is null || pair.First == pair.Second);
}
