using System.Text.Json;
using System.Text.Json.Serialization;
using NATS.Client.Core;
using NATS.Client.JetStream;
using NATS.Client.JetStream.Models;

namespace VenueStreams.Nats;

/// <summary>The server's answer to a message that it was to store.</summary>
internal sealed record Acknowledgement(
    [property: JsonPropertyName("seq")] ulong Sequence,
    [property: JsonPropertyName("duplicate")] bool IsCopy,
    ApiError? Error)
{
    /// <summary>Why the message is not stored. Null when it is, now or as an earlier copy.</summary>
    public static NatsException? FailureOf(in NatsMsg<byte[]> answer, out Acknowledgement? acknowledgement)
    {
        acknowledgement = answer.HasNoResponders ? null : Parse(answer.Data);
        return acknowledgement switch
        {
            { Error: { } error } => new NatsJSApiException(error),
            { Sequence: > 0 } => null,
            _ when answer.HasNoResponders =>
                new NatsJSException("No stream takes the subject, as while a leader is elected."),

            // Some servers call a message a copy while its first is still on its way, and that may yet be lost.
            _ => new NatsJSException("The answer names no place in the stream."),
        };
    }

    private static Acknowledgement? Parse(byte[]? body)
    {
        try
        {
            return JsonSerializer.Deserialize(body ?? [], NatsJson.Default.Acknowledgement);
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
