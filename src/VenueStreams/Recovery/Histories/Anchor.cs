using VenueStreams.Adapters;
using VenueStreams.Time;

namespace VenueStreams.Recovery;

/// <summary>The last row of a history that REST has confirmed. Each read must find it again.</summary>
/// <param name="Id">Null when the list has lost it. The next read then has to begin no later than its time.</param>
/// <param name="Time">Null when the row had none, or comes from a checkpoint of version 1.</param>
internal sealed record Anchor(long? Id, VenueTime? Time)
{
    private const string IdMarks = "anchor/";
    private const string TimeMarks = "cursorTime/";
    private const decimal Lost = 0.5m;

    /// <summary>Before version 3 of the checkpoint, the row at the cursor served.</summary>
    public static Anchor? Load(Marks marks, string history, long? idAtCursor)
    {
        var time = marks.FindTime(TimeMarks + history);
        return (marks.Find(IdMarks + history) ?? idAtCursor) is { } id ? new(id == Lost ? null : (long)id, time) : null;
    }

    public static void Save(Marks marks, string history, Anchor? anchor)
    {
        marks.SetOrRemove(IdMarks + history, anchor is null ? null : anchor.Id ?? Lost);
        marks.SetOrRemove(TimeMarks + history, anchor?.Time?.UnixMilliseconds);
    }
}
