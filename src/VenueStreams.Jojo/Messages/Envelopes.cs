using VenueStreams.Json;

namespace VenueStreams.Jojo;

/// <summary>The frame around an order or a trade, whose members go into the payload.</summary>
internal static class UpdateFrame
{
    public static JsonShape<T> Around<T>(string member, JsonShape<T> payload)
        where T : JojoUpdate, new() => new JsonShape<T>()
        .Label("event", (_, _) => { })
        .Inline(member, payload).Required()
        .Count("index", (update, value) => update.Index = value).Lenient()
        .Time("timestamp", (update, value) => update.Timestamp = value).Lenient();
}
