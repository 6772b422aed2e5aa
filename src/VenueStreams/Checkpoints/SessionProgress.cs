namespace VenueStreams;

/// <summary>How far the reader has finished with one session: named marks, and the facts delivered beyond their history's cursor.</summary>
internal sealed class SessionProgress(SessionCheckpoint start, int factsKept)
{
    private readonly Dictionary<string, decimal> _marks = new(start.Marks);
    private readonly Queue<DeliveredFact> _facts = new(start.Facts);
    private bool _frozen;

    public static string CursorMark(string history) => "cursor/" + history;

    public void Apply(in Note note)
    {
        switch (note.Kind)
        {
            case NoteKind.SetMark when !_frozen:
                _marks[note.Name] = note.Value;
                break;
            case NoteKind.RemoveMark when !_frozen:
                _marks.Remove(note.Name);
                break;
            case NoteKind.Freeze:
                _frozen = true;
                break;
            case NoteKind.Fact:
                if (_facts.Count >= factsKept)
                {
                    _facts.Dequeue();
                }

                _facts.Enqueue(new(note.Name, (long)note.Value, note.Hash));
                break;
        }
    }

    /// <summary>The checkpoint as it would be after <paramref name="more"/>, which are not applied.</summary>
    public SessionCheckpoint Capture(IReadOnlyCollection<Note> more)
    {
        DropFactsBehindCursors();
        var captured = start with { Marks = new Dictionary<string, decimal>(_marks), Facts = [.. _facts] };
        if (more.Count == 0)
        {
            return captured;
        }

        var copy = new SessionProgress(captured, factsKept) { _frozen = _frozen };
        foreach (var note in more)
        {
            copy.Apply(note);
        }

        return copy.Capture([]);
    }

    private void DropFactsBehindCursors()
    {
        var cursors = new Dictionary<string, decimal>();
        for (var left = _facts.Count; left > 0; left--)
        {
            var fact = _facts.Dequeue();
            if (!cursors.TryGetValue(fact.History, out var cursor))
            {
                cursor = cursors[fact.History] = _marks.GetValueOrDefault(CursorMark(fact.History), decimal.MinValue);
            }

            if (fact.Position > cursor)
            {
                _facts.Enqueue(fact);
            }
        }
    }
}
