using System.Globalization;
using System.Text.Json;

namespace VenueStreams.Cli;

/// <summary>Values as people read them.</summary>
internal static class Text
{
    /// <summary>Spells out control characters, line breaks and invisible marks, such as those that reverse the writing direction.</summary>
    public static string Printable(string text) => text.Any(IsHidden)
        ? string.Concat(text.Select(character => IsHidden(character) ? $"\\u{(int)character:x4}" : character.ToString()))
        : text;

    public static string Number(decimal? value) => value?.ToString("0.############################", CultureInfo.InvariantCulture) ?? "";

    /// <summary>As in an event's JSON form.</summary>
    public static string Name(Enum? value) => value is null ? "" : JsonNamingPolicy.CamelCase.ConvertName(value.ToString());

    /// <summary>Shortens an address or a hash to its two ends.</summary>
    public static string Short(string? id) => id is { Length: > 20 } ? $"{id[..8]}..{id[^6..]}" : id ?? "";

    private static bool IsHidden(char character) => char.GetUnicodeCategory(character)
        is UnicodeCategory.Control or UnicodeCategory.Format or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator;
}
