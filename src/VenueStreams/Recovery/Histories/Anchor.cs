using VenueStreams.Adapters;
using VenueStreams.Time;

namespace VenueStreams.Recovery;

/// <summary>The last row of a history that REST has confirmed. Each read must find it again.</summary>
/// <param name="Id">Null when the list has lost it. The next read then has to begin no later than its time.</param>
/// <param name="Time">Null when the row had none, or comes from a checkpoint of version 1.</param>
internal sealed record Anchor(long? Id, VenueTime? Time)
{
    private const string IdMarks = "anchor/";
    private const string TimeMarks = "anchorTime/";

    /// <summary>Before version 3 of the checkpoint, the row at the cursor served.</summary>
    public static Anchor? Load(Marks marks, string history, Anchor? atCursor) =>
        new Anchor((long?)marks.Find(IdMarks + history), marks.FindTime(TimeMarks + history)) is { } stored and not (null, null)
            ? stored
            : atCursor;

    public static void Save(Marks marks, string history, Anchor? anchor)
    {
        marks.SetOrRemove(IdMarks + history, anchor?.Id);
        marks.SetOrRemove(TimeMarks + history, anchor?.Time?.UnixMilliseconds);
    }
}
