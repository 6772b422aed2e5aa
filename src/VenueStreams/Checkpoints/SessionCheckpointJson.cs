using System.Globalization;
using System.IO.Hashing;
using System.Text;
using System.Text.Json;
using VenueStreams.Time;

namespace VenueStreams;

/// <summary>
/// The stored form of one session's checkpoint. Each version only adds to the one before, so one reader serves all.
/// Version 2 has the members <c>folded</c> and <c>open</c>, and after a fact's position a <c>p</c> if it is not final, then
/// the digest of its amounts. Version 3 follows that with the digest of its side and fee, and its time in Unix seconds,
/// and puts an <c>a</c> before the position of a fact that is ahead of the marks.
/// </summary>
internal static class SessionCheckpointJson
{
    private const char NotFinal = 'p';
    private const char AheadOfMarks = 'a';
    private const string WoundBack = "woundBack";

    private static CultureInfo Invariant => CultureInfo.InvariantCulture;

    public static SessionCheckpoint Read(JsonElement json) => new(Text(json.GetProperty("name")), Text(json.GetProperty("venue")))
    {
        Accounts = [.. json.GetProperty("accounts").EnumerateArray().Select(Text)],
        Marks = json.GetProperty("marks").EnumerateObject()
            .ToDictionary(mark => mark.Name, mark => decimal.Parse(Text(mark.Value), Invariant)),
        Facts = [.. json.GetProperty("delivered").EnumerateObject().SelectMany(ReadFacts)],
        Ranges = [.. Members(json, "folded").SelectMany(ReadRanges)],
        Open = [.. Members(json, "open").Select(item => new OpenItem(item.Name, Text(item.Value)))],
    };

    public static void Write(Utf8JsonWriter json, SessionCheckpoint session)
    {
        json.WriteStartObject();
        json.WriteString("name", session.Name);
        json.WriteString("venue", session.Venue);
        WriteArray(json, "accounts", session.Accounts);
        WriteObject(json, "marks", session.Marks.Select(mark => (mark.Key, KeyText.Of(mark.Value))));
        json.WriteStartObject("delivered");
        foreach (var history in session.Facts.GroupBy(fact => fact.History))
        {
            WriteObject(json, history.Key, history.Select(fact => (fact.Hash.ToString("x32", Invariant), PositionOf(fact))));
        }

        json.WriteEndObject();
        if (session.Ranges.Count > 0)
        {
            json.WriteStartObject("folded");
            foreach (var history in session.Ranges.GroupBy(item => item.History, item => TextOf(item.Range)))
            {
                WriteArray(json, history.Key, history);
            }

            json.WriteEndObject();
        }

        if (session.Open.Count > 0)
        {
            WriteObject(json, "open", session.Open.Select(item => (item.Name, item.Json)));
        }

        json.WriteEndObject();
    }

    /// <summary>Detects damage that is still valid JSON. It is a sum over the entries, so their order does not matter.</summary>
    public static ulong Checksum(SessionCheckpoint session) => session.Accounts.Select(account => $"account {account}")
        .Concat(session.Marks.Select(mark => $"mark {mark.Key} {KeyText.Of(mark.Value)}"))
        .Concat(session.Facts.Select(fact => string.Create(Invariant, $"fact {fact.History} {PositionOf(fact)} {fact.Hash}")))
        .Concat(session.Ranges.Select(item => $"folded {item.History} {TextOf(item.Range)}"))
        .Concat(session.Open.Select(item => $"open {item.Name} {item.Json}"))
        .Append($"venue {session.Venue}")
        .Select(entry => XxHash3.HashToUInt64(Encoding.UTF8.GetBytes($"{session.Name} {entry}")))
        .Aggregate(0UL, (sum, hash) => unchecked(sum + hash));

    private static string PositionOf(DeliveredFact fact)
    {
        var position = fact.IsFinal ? fact.Position.ToString(Invariant) : string.Create(Invariant, $"{fact.Position}{NotFinal}");
        position = fact.IsAheadOfMarks ? AheadOfMarks + position : position;
        var amounts = fact.Figures.Amounts == 0 ? position : string.Create(Invariant, $"{position} {fact.Figures.Amounts:x8}");
        return fact is { Figures.Amounts: not 0, Time: { } time }
            ? string.Create(Invariant, $"{amounts} {fact.Figures.Details:x} {time.UnixMilliseconds / 1000}")
            : amounts;
    }

    private static string TextOf(FoldedRange range) => range.IsWoundBack
        ? string.Create(Invariant, $"{range.First} {range.Last} {WoundBack}")
        : string.Create(Invariant, $"{range.First} {range.Last} {range.Sum:x16}");

    private static IEnumerable<DeliveredFact> ReadFacts(JsonProperty history)
    {
        var name = history.Name;
        foreach (var fact in history.Value.EnumerateObject())
        {
            var parts = Text(fact.Value).Split(' ', 4);
            var position = parts[0].TrimStart(AheadOfMarks);
            var figures = new Figures(Hex(parts.ElementAtOrDefault(1)), Hex(parts.ElementAtOrDefault(2)));
            VenueTime? time = parts is [_, _, _, var seconds] ? VenueTime.FromUnixMilliseconds(1000L * uint.Parse(seconds, Invariant)) : null;
            var hash = UInt128.Parse(fact.Name, NumberStyles.HexNumber, Invariant);
            yield return new(name, long.Parse(position.TrimEnd(NotFinal), Invariant), hash, !position.EndsWith(NotFinal), figures, time)
            {
                IsAheadOfMarks = parts[0].StartsWith(AheadOfMarks),
            };
        }

        static int Hex(string? digits) => int.Parse(digits ?? "0", NumberStyles.HexNumber, Invariant);
    }

    private static IEnumerable<(string, FoldedRange)> ReadRanges(JsonProperty history) =>
        history.Value.EnumerateArray().Select(range => (history.Name, ReadRange(Text(range))));

    private static FoldedRange ReadRange(string text) => text.Split(' ') is [var first, var last, var sum]
        ? new()
        {
            First = long.Parse(first, Invariant),
            Last = long.Parse(last, Invariant),
            IsWoundBack = sum == WoundBack,
            Sum = sum == WoundBack ? 0 : ulong.Parse(sum, NumberStyles.HexNumber, Invariant),
        }
        : throw new FormatException("A folded range does not have three parts.");

    private static IEnumerable<JsonProperty> Members(JsonElement json, string name) =>
        json.TryGetProperty(name, out var value) ? value.EnumerateObject() : Enumerable.Empty<JsonProperty>();

    private static string Text(JsonElement json) => json.GetString() ?? throw new FormatException("A value is null.");

    private static void WriteArray(Utf8JsonWriter json, string name, IEnumerable<string> items)
    {
        json.WriteStartArray(name);
        foreach (var item in items)
        {
            json.WriteStringValue(item);
        }

        json.WriteEndArray();
    }

    private static void WriteObject(Utf8JsonWriter json, string name, IEnumerable<(string Name, string Value)> members)
    {
        json.WriteStartObject(name);
        foreach (var member in members)
        {
            json.WriteString(member.Name, member.Value);
        }

        json.WriteEndObject();
    }
}
