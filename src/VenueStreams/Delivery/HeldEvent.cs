namespace VenueStreams.Delivery;

/// <summary>An event that has left its batch unfinished, with the notes that must wait for it.</summary>
internal sealed class HeldEvent(VenueEvent venueEvent, SessionProgress progress)
{
    private List<(SessionProgress Progress, Note Note)>? _notes;

    public VenueEvent Event => venueEvent;

    public SessionProgress Progress => progress;

    /// <summary>Keeps a note of any session that comes after this event and before the next.</summary>
    public void Keep(SessionProgress session, Note note) => (_notes ??= []).Add((session, note));

    public IEnumerable<Note> NotesOf(SessionProgress session) =>
        _notes?.Where(kept => kept.Progress == session).Select(kept => kept.Note) ?? [];

    /// <summary>Drops the notes that vouch for this event. Those that open a later batch do not.</summary>
    public void DropOwnNotes() => _notes =
    [
        .. from kept in _notes ?? []
           let left = kept.Note.After > 0 ? kept.Note.IfUnfinished : kept.Note
           where left is not null
           select (kept.Progress, left.Value with { After = 0 }),
    ];

    /// <summary>Applies the notes, and returns how many there were.</summary>
    public int Finish()
    {
        _notes?.ForEach(kept => kept.Progress.Apply(kept.Note));
        return _notes?.Count ?? 0;
    }
}
