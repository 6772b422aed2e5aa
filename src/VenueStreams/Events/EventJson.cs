using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace VenueStreams;

/// <summary>The JSON form of events, one object a line, as the command line prints it and NATS carries it.</summary>
public static class EventJson
{
    private const int Version = 1;

    private static readonly JsonTypeInfo<VenueEvent> Reading =
        (JsonTypeInfo<VenueEvent>)new JsonSerializerOptions(EventJsonContext.Default.Options)
        {
            TypeInfoResolver = EventJsonContext.Default.WithAddedModifier(AllowUnknownQuantity),
        }.GetTypeInfo(typeof(VenueEvent));

    /// <summary>Writes one event as a line of JSON, without the line break.</summary>
    public static string Serialize(VenueEvent venueEvent) => Encoding.UTF8.GetString(SerializeToUtf8(venueEvent));

    /// <summary>Writes one event as UTF-8 JSON.</summary>
    public static byte[] SerializeToUtf8(VenueEvent venueEvent)
    {
        ArgumentNullException.ThrowIfNull(venueEvent);
        var buffer = new ArrayBufferWriter<byte>(512);
        using (var writer = new Utf8JsonWriter(buffer))
        {
            JsonSerializer.Serialize(writer, venueEvent, EventJsonContext.Default.VenueEvent);
        }

        // The version belongs to the format, not to the event, so it is no property of the records.
        return [.. buffer.WrittenSpan[..^1], .. Encoding.UTF8.GetBytes(FormattableString.Invariant($",\"version\":{Version}}}"))];
    }

    /// <summary>Reads one event. Its <see cref="AccountEvent.Message"/> is null.</summary>
    /// <exception cref="InvalidDataException">The text is no event, or was written by a newer version.</exception>
    public static VenueEvent Deserialize(string json) => Deserialize(Encoding.UTF8.GetBytes(json));

    /// <inheritdoc cref="Deserialize(string)" />
    public static VenueEvent Deserialize(ReadOnlySpan<byte> json)
    {
        try
        {
            if (JsonSerializer.Deserialize(json, EventJsonContext.Default.FormatVersion)?.Version is > Version and var version)
            {
                throw new InvalidDataException(FormattableString.Invariant(
                    $"The event has format version {version}, and this release reads up to {Version}. Upgrade VenueStreams."));
            }

            return JsonSerializer.Deserialize(json, Reading) switch
            {
                null or { Venue: null } => throw new JsonException("It names no venue."),
                Portfolio portfolio when portfolio.Legs.Contains(null) || portfolio.Fees.Contains(null) => throw new JsonException("A leg or a fee is null."),
                var venueEvent => venueEvent,
            };
        }
        catch (Exception exception) when (exception is JsonException or NotSupportedException or InvalidOperationException)
        {
            throw new InvalidDataException($"The text is not a VenueStreams event: {exception.Message}", exception);
        }
    }

    internal static string SerializeProgress(AccountProgress account) =>
        JsonSerializer.Serialize(account, EventJsonContext.Default.AccountProgress);

    /// <summary>C# requires a position's quantity to be given, but it may be null, and is then left out.</summary>
    private static void AllowUnknownQuantity(JsonTypeInfo type)
    {
        if (type.Type == typeof(Position))
        {
            type.Properties.Single(property => property.Name == "quantity").IsRequired = false;
        }
    }
}

internal sealed record FormatVersion(int? Version);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    RespectNullableAnnotations = true,
    AllowOutOfOrderMetadataProperties = true,
    Converters =
    [
        typeof(DecimalAsText), typeof(LongAsText), typeof(UtcTime),
        typeof(CamelCase<Origin>), typeof(CamelCase<Side>), typeof(CamelCase<Liquidity>), typeof(CamelCase<SettlementStatus>),
        typeof(CamelCase<OrderStatus>), typeof(CamelCase<PortfolioStatus>), typeof(CamelCase<PriceKind>), typeof(CamelCase<MovementKind>),
        typeof(CamelCase<MovementStatus>), typeof(CamelCase<BookDepth>), typeof(CamelCase<SessionState>), typeof(CamelCase<GapScope>),
        typeof(CamelCase<InstrumentKind>), typeof(CamelCase<OptionType>), typeof(CamelCase<FillCause>),
        typeof(CamelCase<OrderType>), typeof(CamelCase<TimeInForce>), typeof(CamelCase<RiskState>), typeof(CamelCase<GapKind>),
    ])]
[JsonSerializable(typeof(VenueEvent))]
[JsonSerializable(typeof(FormatVersion))]
[JsonSerializable(typeof(AccountProgress))]
internal sealed partial class EventJsonContext : JsonSerializerContext;

internal sealed class CamelCase<T>() : JsonStringEnumConverter<T>(JsonNamingPolicy.CamelCase)
    where T : struct, Enum;

/// <summary>Text, because readers in other languages would pass a bare number through a double.</summary>
internal sealed class DecimalAsText : JsonConverter<decimal>
{
    public override decimal Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        decimal.TryParse(reader.GetString(), NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : throw new JsonException();

    public override void Write(Utf8JsonWriter writer, decimal value, JsonSerializerOptions options) => writer.WriteStringValue(KeyText.Of(value));
}

internal sealed class LongAsText : JsonConverter<long>
{
    public override long Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        long.TryParse(reader.GetString(), NumberStyles.Integer, CultureInfo.InvariantCulture, out var value) ? value : throw new JsonException();

    public override void Write(Utf8JsonWriter writer, long value, JsonSerializerOptions options) =>
        writer.WriteStringValue(value.ToString(CultureInfo.InvariantCulture));
}

internal sealed class UtcTime : JsonConverter<DateTimeOffset>
{
    public override DateTimeOffset Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => reader.GetDateTimeOffset();

    public override void Write(Utf8JsonWriter writer, DateTimeOffset value, JsonSerializerOptions options) => writer.WriteStringValue(value.UtcDateTime);
}
