using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace VenueStreams.Diagnostics;

/// <summary>Makes a venue's text safe to show or store. A server may echo a request, signature and all.</summary>
internal sealed partial class Redactor
{
    // Shorter text would match ordinary words and ids, and corrupt what is recorded.
    private const int ShortestSecret = 6;
    private const int ShortestFragment = 10;
    private const int PieceLength = 16;
    private const int SignaturesKept = 64;

    // Building the search takes about as long as scanning this much text for each secret in turn.
    private const int CharactersWorthASearch = 8192;

    private readonly Lock _gate = new();
    private readonly List<string> _secrets = [];
    private readonly Queue<string[]> _signatures = [];
    private string[] _pinned = [];
    private SearchValues<string>? _search;
    private long _charactersSinceChange;

    private IEnumerable<string> All => _secrets.Concat(_pinned).Concat(_signatures.SelectMany(spellings => spellings));

    public void AddSecret(string secret)
    {
        lock (_gate)
        {
            _secrets.AddRange(Spellings(secret));
            DropSearch();
        }
    }

    public void AddSignature(string signature)
    {
        lock (_gate)
        {
            _signatures.Enqueue(Spellings(signature));
            DropSearch();
            if (_signatures.Count > SignaturesKept)
            {
                _signatures.Dequeue();
            }
        }
    }

    /// <summary>Keeps the latest signatures until the next call. A socket can echo its own long after REST calls have pushed it out.</summary>
    public void PinSignatures()
    {
        lock (_gate)
        {
            _pinned = [.. _signatures.TakeLast(4).SelectMany(spellings => spellings)];
            DropSearch();
        }
    }

    public string Redact(string text)
    {
        lock (_gate)
        {
            return MayHoldSecret(text)
                ? All.Aggregate(text, (safe, secret) => safe.Replace(secret, "***", StringComparison.OrdinalIgnoreCase))
                : text;
        }
    }

    /// <summary>One bounded line with no secret and nothing that a terminal would act on.</summary>
    public string Line(string text, int longest = 400)
    {
        // Secrets go first: cutting could leave half of one unrecognised.
        var safe = Redact(text.Length > longest * 8 ? text[..(longest * 8)] : text);
        var line = new StringBuilder();
        foreach (var rune in safe.EnumerateRunes())
        {
            if (line.Length >= longest)
            {
                return line.Append("...").ToString();
            }

            var hidden = Rune.GetUnicodeCategory(rune)
                is UnicodeCategory.Control or UnicodeCategory.Format or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator;
            line.Append(hidden ? FormattableString.Invariant($"\\u{rune.Value:x4}") : rune.ToString());
        }

        return line.ToString();
    }

    /// <summary>Every recorded frame needs a quick answer. A line between two signed requests is not worth a new search.</summary>
    private bool MayHoldSecret(string text)
    {
        _charactersSinceChange += text.Length;
        if (_charactersSinceChange < CharactersWorthASearch)
        {
            return true;
        }

        _search ??= SearchValues.Create([.. All], StringComparison.OrdinalIgnoreCase);
        return text.AsSpan().ContainsAny(_search);
    }

    private void DropSearch()
    {
        _search = null;
        _charactersSinceChange = 0;
    }

    /// <summary>The fragments between punctuation survive URL and JSON escaping, so they catch an echo in any encoding.</summary>
    private static string[] Spellings(string secret) => secret.Length < ShortestSecret
        ? []
        : [.. Word().Matches(secret.StartsWith("0x", StringComparison.Ordinal) ? secret[2..] : secret).Select(match => match.Value)
            .Where(word => word.Length >= ShortestFragment && !word.All(char.IsAsciiDigit))
            .SelectMany(word => Pieces(word).Prepend(word))
            .Prepend(Uri.EscapeDataString(secret)).Prepend(secret).Distinct()];

    /// <summary>An echo may be cut short: a close reason holds only 123 bytes. Digits alone could be part of an id, and are left.</summary>
    private static IEnumerable<string> Pieces(string word) => word.Chunk(PieceLength).Select(piece => new string(piece))
        .Where(piece => piece.Length >= ShortestFragment && !piece.All(char.IsAsciiDigit));

    [GeneratedRegex("[A-Za-z0-9]+")]
    private static partial Regex Word();
}
