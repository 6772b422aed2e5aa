using VenueStreams;
using VenueStreams.Adapters;

namespace TinyVenue;

internal sealed class TinyOptions : VenueOptions;

internal sealed class TinyAdapter(TinyOptions options, TimeProvider time)
    : VenueAdapter(Definition, options, accounts: [], ("wss://tiny.invalid", "https://tiny.invalid"), time)
{
    public static VenueDefinition Definition { get; } = new("tiny", context => new TinyReader(context));

    public override IEnumerable<Topic> CreateTopics() =>
        [new("trades", id => $$"""{"id":"{{id}}","join":"trades"}""", id => $$"""{"id":"{{id}}","leave":"trades"}""")];
}
