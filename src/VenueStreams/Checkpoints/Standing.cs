namespace VenueStreams;

/// <summary>A session's marks and open items, as the notes that have been applied leave them.</summary>
internal sealed class Standing(Dictionary<string, decimal> marks, Dictionary<OpenKey, OpenItem> open)
{
    /// <summary>A gap that is about to close. That holds whatever has been left unfinished.</summary>
    public const string ClosingMarks = "closing/";

    private Dictionary<string, decimal> _lostShares = [];

    public Dictionary<string, decimal> Marks => marks;

    public Dictionary<OpenKey, OpenItem> Open => open;

    public bool IsFrozen { get; set; }

    public Standing Copy() => new(new(marks), new(open)) { IsFrozen = IsFrozen, _lostShares = new(_lostShares) };

    public void Apply(in Note note)
    {
        switch (note.Change)
        {
            case null when note.Mark is { } name:
                ApplyToMark(name, note);
                break;
            case MarkRemoved removed when MayMove(removed.Name):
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
            case GapChanged changed:
                open.Remove(OpenKey.OfGap(GapInDoubt.Prefix + changed.Name));
                open.Remove(OpenKey.OfGap(changed.Name));
                if (changed.IsOpen)
                {
                    open[OpenKey.OfGap(changed.Name)] = new(changed.Name, changed.Gap);
                }

                break;
            case GapInDoubt doubted:
                open[OpenKey.OfGap(GapInDoubt.Prefix + doubted.Name)] = new(GapInDoubt.Prefix + doubted.Name, doubted.Gap);
                break;
            case RemovalFinished left when !IsFrozen && IsLatest(left):
                marks.Remove(AccountMarks.Leaving + left.Account);
                break;
            case Frozen:
                IsFrozen = true;
                break;
        }
    }

    private bool MayMove(string mark) => !IsFrozen || mark.StartsWith(ClosingMarks, StringComparison.Ordinal);

    private void ApplyToMark(string name, in Note note)
    {
        switch (note.Use)
        {
            case MarkUse.Value when MayMove(name):
                marks[name] = note.Number;
                break;
            case MarkUse.Sum:
                marks[name] = _lostShares.Count == 0 ? note.Number : note.Number - _lostShares.GetValueOrDefault(name);
                break;
            case MarkUse.LostShare:
                _lostShares[name] = _lostShares.GetValueOrDefault(name) + note.Number;
                marks[name] = marks.GetValueOrDefault(name) - note.Number;
                break;
        }
    }

    /// <summary>The account may have come back and gone again since.</summary>
    private bool IsLatest(RemovalFinished left) =>
        marks.GetValueOrDefault(AccountMarks.Leaving + left.Account) == left.Removal;
}
