using System.Globalization;

namespace VenueStreams;

internal static class KeyText
{
    /// <summary>The same text for equal numbers in any culture: no exponent and no trailing zeros.</summary>
    public static string Of(decimal? value) => value?.ToString("0.############################", CultureInfo.InvariantCulture) ?? "";
}
