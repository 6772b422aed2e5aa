namespace VenueStreams.Simulation;

/// <summary>Puts back the causes that lie in what a client says, by changing its events on their way to the books.</summary>
internal sealed class Distortion(Stage stage)
{
    private const int FillsForOneDropped = 10;

    private int _fills;
    private bool _hasBlanket;

    public static bool Handles(Cause cause) => cause is Cause.BlanketGap or Cause.DroppedFills or Cause.EarlyClose;

    public VenueEvent[] Apply(VenueEvent next) => (stage.Cause, next) switch
    {
        (Cause.BlanketGap, Gap gap) when !_hasBlanket => [Blanket(gap)],
        (Cause.BlanketGap, Gap or GapClosed) => [],
        (Cause.DroppedFills, Fill fill) when ++_fills % FillsForOneDropped == 0 => [InPlaceOf(fill)],
        (Cause.EarlyClose, Gap { Kind: GapKind.Unread } gap) => [gap, new GapClosed { Venue = gap.Venue, GapKey = gap.Key! }],
        _ => [next],
    };

    private static Gap InPlaceOf(Fill fill) => new()
    {
        Venue = fill.Venue,
        Account = fill.Account,
        Key = $"{fill.Key}:dropped",
        Kind = GapKind.Unavailable,
        Scope = GapScope.Fills,
        Reason = "A fill was dropped.",
        From = fill.Time,
        To = fill.Time,
    };

    private Gap Blanket(Gap first)
    {
        _hasBlanket = true;
        return new()
        {
            Venue = first.Venue,
            Key = $"{first.Venue}:gap:blanket",
            Kind = GapKind.Unavailable,
            Scope = GapScope.Account,
            Reason = "Anything may be missing.",
            From = stage.Timeline.GetUtcNow().AddYears(-1),
            To = stage.Timeline.GetUtcNow().AddYears(1),
        };
    }
}
