using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace VenueStreams.Nats;

/// <summary>What things are called on the server. Any text is escaped so that it stays one token, and different texts stay different.</summary>
internal static class Names
{
    public const string Stream = "VENUESTREAMS";
    public const string Subjects = "venuestreams.>";
    public const string Bucket = "VENUESTREAMS_CHECKPOINTS";

    // A server hangs up on a protocol line above 4 KiB, and a consumer's name becomes a folder's.
    private const int LongestToken = 200;
    private const int LongestMessageId = 1024;

    public static string Subject(AccountEvent accountEvent) => $"venuestreams.{Token(accountEvent.Venue)}.{Token(accountEvent.Account)}.{accountEvent.TypeName}";

    public static string MessageId(string key) => Escape(key, LongestMessageId, static character => character is > ' ' and <= '~' and not '=');

    public static string CheckpointKey(string name) => "publisher." + Token(name);

    public static string BookmarkKey(string name) => "reader." + Token(name);

    /// <summary>Valid in a subject, a key and a consumer's name alike.</summary>
    public static string Token(string? text) =>
        string.IsNullOrEmpty(text) ? "_" : Escape(text, LongestToken, static character => char.IsAsciiLetterOrDigit(character) || character == '-');

    private static string Escape(string text, int longest, Func<char, bool> isPlain)
    {
        var bytes = Encoding.UTF8.GetBytes(text);
        var escaped = new StringBuilder(bytes.Length);
        foreach (var value in bytes)
        {
            _ = isPlain((char)value) ? escaped.Append((char)value) : escaped.Append(CultureInfo.InvariantCulture, $"={value:X2}");
        }

        return escaped.Length <= longest ? escaped.ToString() : "==" + Convert.ToHexStringLower(SHA256.HashData(bytes));
    }
}
