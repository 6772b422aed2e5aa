namespace VenueStreams;

/// <summary>A session's marks and open items, as the notes that have been applied leave them.</summary>
internal sealed class Standing(Dictionary<string, decimal> marks, Dictionary<OpenKey, OpenItem> open)
{
    public Dictionary<string, decimal> Marks => marks;

    public Dictionary<OpenKey, OpenItem> Open => open;

    public bool IsFrozen { get; set; }

    public Standing Copy() => new(new(marks), new(open)) { IsFrozen = IsFrozen };

    public void Apply(in Note note)
    {
        switch (note.Change)
        {
            case null when note.Mark is { } name && !IsFrozen:
                marks[name] = note.Number;
                break;
            case MarkRemoved removed when !IsFrozen:
                marks.Remove(removed.Name);
                break;
            case CursorMoved moved when !IsFrozen:
                marks[moved.History.CursorMark] = moved.Position;
                break;
            case ItemChanged { Item.IsActive: true } opened:
                open[OpenKey.Of(opened.Item)] = new(opened.Item);
                break;
            case ItemChanged closed:
                open.Remove(OpenKey.Of(closed.Item));
                break;
            case GapChanged { Gap: { } gap } opened:
                open[OpenKey.OfGap(opened.Name)] = new(opened.Name, gap);
                break;
            case GapChanged closed:
                open.Remove(OpenKey.OfGap(closed.Name));
                break;
            case RemovalFinished left when !IsFrozen && IsLatest(left):
                marks.Remove(AccountMarks.Leaving + left.Account);
                break;
            case Frozen:
                IsFrozen = true;
                break;
        }
    }

    /// <summary>The account may have come back and gone again since.</summary>
    private bool IsLatest(RemovalFinished left) =>
        marks.GetValueOrDefault(AccountMarks.Leaving + left.Account) == left.Removal;
}
