namespace VenueStreams.Sql;

/// <summary>The parts of a fill's or a movement's key that a reset of the venue's ids adds.</summary>
internal static class FactKey
{
    /// <summary>A client adds it, with the number of resets that it saw.</summary>
    public const string Restart = ":restart-";

    public const string Digits = "0123456789";

    /// <summary>The database adds it, with the fact's time, when another fact has the key.</summary>
    private const string Reused = ":reused-at-";

    /// <summary>The key as its client gave it.</summary>
    public static string Given(string key) => Without(Reused, key);

    /// <summary>The part that every process gives alike.</summary>
    public static string Base(string key) => Without(Restart, Given(key));

    /// <summary>Null when the key is its own base.</summary>
    public static string? BaseIfOther(string key) => Base(key) is var stem && stem.Length < key.Length ? stem : null;

    /// <summary>Facts with one key are over a second apart, so their times make them unique.</summary>
    public static string ForReuse(string key, DateTimeOffset time) =>
        FormattableString.Invariant($"{key}{Reused}{time.UtcDateTime:yyyyMMddHHmmssfff}");

    private static string Without(string suffix, string key)
    {
        var beforeNumber = key.AsSpan().TrimEnd(Digits);
        return beforeNumber.Length < key.Length && beforeNumber.EndsWith(suffix, StringComparison.Ordinal)
            ? key[..(beforeNumber.Length - suffix.Length)]
            : key;
    }
}
