using System.Globalization;
using System.Text;

namespace VenueStreams.Nats;

/// <summary>
/// A place in the stream, and when the server stored the last message seen up to there. A consumer's own position is not enough:
/// the server moves it past the messages that it discards, and nothing then shows whether they had been read.
/// </summary>
internal readonly record struct Bookmark(ulong Sequence, DateTimeOffset? StoredAt)
{
    private const string Version = "v1";

    public static Bookmark Parse(byte[] value, string key, string bucket) =>
        Encoding.UTF8.GetString(value).Split(' ') is [Version, var first, var second]
        && ulong.TryParse(first, NumberStyles.None, CultureInfo.InvariantCulture, out var sequence)
        && (DateTimeOffset.TryParseExact(second, "O", CultureInfo.InvariantCulture, DateTimeStyles.None, out var storedAt) || second.Length == 0)
            ? new(sequence, second.Length == 0 ? null : storedAt)
            : throw new CheckpointException(
                $"Key {key} of the bucket {bucket} is damaged, or from a newer version. "
                + "Upgrade VenueStreams, or remove it. A reader then goes on from its consumer's position.");

    public byte[] ToBytes() => Encoding.UTF8.GetBytes(FormattableString.Invariant($"{Version} {Sequence} {StoredAt:O}"));
}
