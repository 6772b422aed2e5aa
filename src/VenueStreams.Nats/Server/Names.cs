using System.Buffers;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace VenueStreams.Nats;

/// <summary>
/// What things are called on the server. Any text is escaped so that it stays one token, and different texts stay
/// different.
/// </summary>
internal sealed class Names(string stream)
{
    public const string EveryCheckpointKey = "publisher.*";

    // A server hangs up on a protocol line above 4 KiB, and a consumer's name becomes a folder's.
    private const int LongestToken = 200;
    private const int LongestMessageId = 1024;

    private static readonly SearchValues<char> PlainInToken =
        PrintableAscii(character => char.IsAsciiLetterOrDigit(character) || character == '-');

    private static readonly SearchValues<char> PlainInId = PrintableAscii(character => character != '=');

    public string Stream => stream;

    public string Bucket => stream + "_CHECKPOINTS";

    /// <summary>The first token of every event's subject. Two streams cannot share subjects.</summary>
    public string Root { get; } = stream.ToLowerInvariant();

    public string Subjects => Root + ".>";

    /// <summary>Outside <see cref="Subjects"/>, so that it is never stored and only those who ask get it.</summary>
    public string Liveness => Root + "-live";

    public static string MessageId(string key) => Escape(key, LongestMessageId, PlainInId);

    public static string CheckpointKey(string name) => "publisher." + Token(name);

    public static string HandoverKey(string checkpointKey) => "handover." + checkpointKey;

    public static string BookmarkKey(string name) => "reader." + Token(name);

    public static string StreamEndKey(string venue) => "end." + Token(venue);

    /// <summary>Valid in a subject, a key and a consumer's name alike.</summary>
    public static string Token(string? text) =>
        string.IsNullOrEmpty(text) ? "_" : Escape(text, LongestToken, PlainInToken);

    public string Subject(AccountEvent accountEvent) =>
        $"{Root}.{Token(accountEvent.Venue)}.{Token(accountEvent.Account)}.{accountEvent.TypeName}";

    private static SearchValues<char> PrintableAscii(Func<char, bool> isPlain) =>
        SearchValues.Create([.. Enumerable.Range('!', '~' - ' ').Select(code => (char)code).Where(isPlain)]);

    private static string Escape(string text, int longest, SearchValues<char> plain)
    {
        if (text.Length <= longest && !text.AsSpan().ContainsAnyExcept(plain))
        {
            return text;
        }

        var bytes = Encoding.UTF8.GetBytes(text);
        var escaped = new StringBuilder(bytes.Length);
        foreach (var value in bytes)
        {
            _ = plain.Contains((char)value)
                ? escaped.Append((char)value)
                : escaped.Append(CultureInfo.InvariantCulture, $"={value:X2}");
        }

        return escaped.Length <= longest ? escaped.ToString() : "==" + Convert.ToHexStringLower(SHA256.HashData(bytes));
    }
}
