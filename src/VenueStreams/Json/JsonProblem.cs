using System.Text;
using System.Text.Json;

namespace VenueStreams.Json;

internal sealed class JsonReadException(string message, int offset) : FormatException(message)
{
    public int Offset => offset;
}

/// <summary>A text or a row that could not be read. Both members may still hold secrets.</summary>
internal sealed record JsonProblem(string Reason, string Text)
{
    public const int MostReported = 20;

    /// <summary>Each bad row costs an exception, so past this many the whole text counts as unreadable.</summary>
    public const int MostTolerated = 2_000;

    // Well above the excerpt's length, so that a secret is removed whole before the excerpt is cut.
    private const int BytesKept = 4096;

    public static JsonProblem Describe(ReadOnlySpan<byte> text, Range part, Exception cause)
    {
        var kept = text[part];
        return new(
            cause is JsonReadException error ? $"{PathAt(text, error.Offset)}: {error.Message}" : cause.Message,
            Encoding.UTF8.GetString(kept[..Math.Min(kept.Length, BytesKept)]).TrimStart());
    }

    /// <summary>Works the path out after the fact, so that reading good frames pays nothing for it.</summary>
    private static string PathAt(ReadOnlySpan<byte> text, int offset)
    {
        var steps = new List<(string? Name, int Index)>();
        var reader = new Utf8JsonReader(text);
        try
        {
            while (reader.Read() && reader.TokenStartIndex <= offset)
            {
                if (reader.TokenType is JsonTokenType.EndArray or JsonTokenType.EndObject)
                {
                    steps.RemoveAt(steps.Count - 1);
                    continue;
                }

                if (steps.Count > 0)
                {
                    var name = reader.TokenType == JsonTokenType.PropertyName ? Encoding.UTF8.GetString(reader.ValueSpan) : steps[^1].Name;
                    steps[^1] = (name, steps[^1].Index + 1);
                }

                if (reader.TokenType is JsonTokenType.StartArray or JsonTokenType.StartObject)
                {
                    steps.Add((null, -1));
                }
            }
        }
        catch (JsonException)
        {
            // The text is broken here, and the steps so far lead to the place.
        }

        var path = steps.Where(step => step.Index >= 0).Take(12)
            .Select(step => step.Name is null ? FormattableString.Invariant($"[{step.Index}]") : "." + step.Name);
        return "$" + string.Concat(path);
    }
}
