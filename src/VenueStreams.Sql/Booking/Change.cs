namespace VenueStreams.Sql;

/// <summary>An event that changed a table.</summary>
/// <param name="Given">As it came.</param>
/// <param name="Booked">The same, but for the key of a fact whose own was taken.</param>
internal readonly record struct Change(AccountEvent Given, AccountEvent Booked)
{
    public static Change Of(AccountEvent given) => new(given, given);
}
