using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;

namespace VenueStreams;

/// <summary>How far an application has got. A client that resumes from it delivers what came after. It is immutable and holds no secret.</summary>
public sealed class Checkpoint
{
    private const string Format = "venuestreams-checkpoint";
    private const int Version = 3;

    // One that was read keeps its version, so that copying it does not shut out the release that wrote it.
    private readonly int _version;

    internal Checkpoint(IReadOnlyList<SessionCheckpoint> sessions, int version = Version)
    {
        Sessions = sessions;
        _version = version;
    }

    internal IReadOnlyList<SessionCheckpoint> Sessions { get; }

    /// <summary>Reads the text that <see cref="ToJson"/> wrote. White space and member order may have changed, as in a JSON column.</summary>
    /// <exception cref="CheckpointException">It is damaged, or from a newer version.</exception>
    public static Checkpoint FromJson(string json)
    {
        ArgumentNullException.ThrowIfNull(json);
        try
        {
            using var document = JsonDocument.Parse(json.TrimStart('\uFEFF'));
            var root = document.RootElement;
            if (!root.TryGetProperty("format", out var format) || !format.ValueEquals(Format))
            {
                throw new CheckpointException("This is not a VenueStreams checkpoint.");
            }

            var version = root.GetProperty("version").GetInt32();
            if (version > Version)
            {
                throw new CheckpointException(FormattableString.Invariant(
                    $"The checkpoint has format version {version}, and this release reads up to {Version}. Upgrade VenueStreams."));
            }

            var sessions = root.GetProperty("sessions").EnumerateArray().Select(SessionCheckpointJson.Read);
            var checkpoint = new Checkpoint([.. sessions], version);
            return root.GetProperty("checksum").ValueEquals(checkpoint.Checksum())
                ? checkpoint
                : throw new FormatException("Its checksum does not match its contents.");
        }
        catch (Exception exception) when (exception
            is JsonException or InvalidOperationException or KeyNotFoundException or FormatException or OverflowException
            or ArgumentException or InvalidDataException)
        {
            throw new CheckpointException($"The checkpoint is damaged. {exception.Message} Restore it from a backup, or remove it to start afresh.", exception);
        }
    }

    /// <summary>The accounts that it follows in a session, or null when it has no session of that name.</summary>
    public IReadOnlyList<string>? AccountsOf(string session) =>
        Sessions.FirstOrDefault(saved => saved.Name == session && !saved.IsDropped)?.Accounts;

    /// <summary>The checkpoint as one line of versioned JSON.</summary>
    public string ToJson()
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            json.WriteString("format", Format);
            json.WriteNumber("version", _version);
            json.WriteStartArray("sessions");
            foreach (var session in Sessions)
            {
                SessionCheckpointJson.Write(json, session);
            }

            json.WriteEndArray();
            json.WriteString("checksum", Checksum());
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }

    /// <summary>Refuses a checkpoint that covers something which the client leaves out, unless that is on purpose.</summary>
    internal void EnsureCoveredBy(
        IReadOnlyList<(string Name, string Venue, IReadOnlyList<string> Accounts)> sessions, IEnumerable<string> dropped)
    {
        var onPurpose = dropped.ToHashSet(StringComparer.OrdinalIgnoreCase);
        foreach (var saved in Sessions.Where(saved => !saved.IsDropped))
        {
            var match = sessions.FirstOrDefault(session => session.Name == saved.Name && session.Venue == saved.Venue);
            if (match.Name is null && !onPurpose.Contains(saved.Name))
            {
                throw Refusal($"the session '{saved.Name}', which this client does not have", saved.Name);
            }

            var missing = saved.Accounts.Except(match.Accounts ?? saved.Accounts).Where(each => !onPurpose.Contains(each));
            if (missing.FirstOrDefault() is { } account)
            {
                throw Refusal($"the account {account} of '{saved.Name}', which this client does not name", account);
            }
        }

        static CheckpointException Refusal(string missing, string name) => new(
            $"The checkpoint is for other accounts: it covers {missing}. Add that again, or use another checkpoint. "
            + $"To drop it on purpose, put '{name}' in the client's {nameof(VenueClientOptions.DropFromCheckpoint)}, "
            + "which is the tool's --drop.");
    }

    private string Checksum() => Sessions
        .Aggregate(0UL, (sum, session) => unchecked(sum + SessionCheckpointJson.Checksum(session)))
        .ToString("x16", CultureInfo.InvariantCulture);
}

/// <summary>A checkpoint is damaged, from a newer version or for other accounts. What is stored has been left untouched.</summary>
public sealed class CheckpointException : Exception
{
    /// <summary>Creates the exception with a message that names the cause.</summary>
    public CheckpointException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }
}
