using System.Globalization;
using System.Text.Json;

namespace VenueStreams;

/// <summary>One session's part of a <see cref="Checkpoint"/>, and its JSON form.</summary>
internal sealed record SessionCheckpoint(
    string Name, string Venue, IReadOnlyList<string> Accounts, IReadOnlyDictionary<string, decimal> Marks, IReadOnlyList<DeliveredFact> Facts)
{
    /// <summary>The mark for when watching began, in Unix milliseconds by the local clock. The empty account stands for the session.</summary>
    public static string StartMark(string account) => "start/" + account;

    public static SessionCheckpoint Read(JsonElement json) => new(
        Text(json.GetProperty("name")),
        Text(json.GetProperty("venue")),
        [.. json.GetProperty("accounts").EnumerateArray().Select(Text)],
        json.GetProperty("marks").EnumerateObject().ToDictionary(mark => mark.Name, mark => decimal.Parse(Text(mark.Value), CultureInfo.InvariantCulture)),
        [.. json.GetProperty("delivered").EnumerateObject().SelectMany(history => history.Value.EnumerateObject().Select(fact => new DeliveredFact(
            history.Name,
            long.Parse(Text(fact.Value), CultureInfo.InvariantCulture),
            UInt128.Parse(fact.Name, NumberStyles.HexNumber, CultureInfo.InvariantCulture))))]);

    /// <summary>Accounts that are new to the checkpoint are watched from <paramref name="now"/>.</summary>
    public SessionCheckpoint Watching(IReadOnlyList<string> accounts, DateTimeOffset now)
    {
        var marks = new Dictionary<string, decimal>(Marks);

        // A session that named no account was already watching them all.
        var since = Accounts.Count == 0 && marks.TryGetValue(StartMark(""), out var start) ? start : now.ToUnixTimeMilliseconds();
        foreach (var account in accounts.Append(""))
        {
            marks.TryAdd(StartMark(account), since);
        }

        return this with { Accounts = accounts, Marks = marks };
    }

    public void Write(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        json.WriteString("name", Name);
        json.WriteString("venue", Venue);
        json.WriteStartArray("accounts");
        foreach (var account in Accounts)
        {
            json.WriteStringValue(account);
        }

        json.WriteEndArray();
        json.WriteStartObject("marks");
        foreach (var (name, value) in Marks)
        {
            json.WriteString(name, KeyText.Of(value));
        }

        json.WriteEndObject();
        json.WriteStartObject("delivered");
        foreach (var history in Facts.DistinctBy(fact => fact.Hash).GroupBy(fact => fact.History))
        {
            json.WriteStartObject(history.Key);
            foreach (var fact in history)
            {
                json.WriteString(fact.Hash.ToString("x32", CultureInfo.InvariantCulture), fact.Position.ToString(CultureInfo.InvariantCulture));
            }

            json.WriteEndObject();
        }

        json.WriteEndObject();
        json.WriteEndObject();
    }

    private static string Text(JsonElement json) => json.GetString() ?? throw new FormatException("A value is null.");
}
