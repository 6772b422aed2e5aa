namespace VenueStreams;

/// <summary>
/// A change to the checkpoint, which holds once the reader has finished the first <see cref="After"/> events of its
/// batch. Facts and the values of marks are by far the commonest, and so cost no object.
/// </summary>
internal readonly struct Note
{
    private readonly object? _markOrChange;

    private Note(object? markOrChange, decimal number)
    {
        _markOrChange = markOrChange;
        Number = number;
    }

    public int After { get; init; }

    public MarkUse Use { get; private init; }

    /// <summary>What is left of it when the event before it stays unfinished.</summary>
    public Note? IfUnfinished => Use switch
    {
        MarkUse.Sum => this,
        MarkUse.Share => this with { Use = MarkUse.LostShare },
        _ => null,
    };

    /// <summary>It says that the fact with this <see cref="Number"/> needs no second delivery.</summary>
    public bool IsFact => _markOrChange is null;

    /// <summary>The mark that it sets to <see cref="Number"/>, if it sets one.</summary>
    public string? Mark => _markOrChange as string;

    public CheckpointChange? Change => _markOrChange as CheckpointChange;

    public decimal Number { get; }

    public static Note OfFact(long number) => new(null, number);

    public static Note OfMark(string name, decimal value, MarkUse use = MarkUse.Value) => new(name, value) { Use = use };

    public static Note Of(CheckpointChange change) => new(change, 0);
}

/// <summary>What a note's number is to its mark.</summary>
internal enum MarkUse
{
    /// <summary>Its value, unless an earlier event is unfinished.</summary>
    Value,

    /// <summary>Its value, less the shares that have been lost.</summary>
    Sum,

    /// <summary>The part of a sum that rests on the event before the note.</summary>
    Share,

    LostShare,
}

internal abstract record CheckpointChange;

internal sealed record MarkRemoved(string Name) : CheckpointChange;

internal sealed record CursorMoved(HistoryRecord History, long Position) : CheckpointChange;

/// <summary>An order or a position has opened or closed.</summary>
internal sealed record ItemChanged(StateEvent Item) : CheckpointChange;

/// <summary>The gap that is stored under this name has opened or closed.</summary>
internal sealed record GapChanged(string Name, Gap Gap, bool IsOpen) : CheckpointChange
{
    public bool IsUnread => Gap.Kind == GapKind.Unread;
}

/// <summary>Until that gap's next change is finished, the application may lack it, and a later run emits it again.</summary>
internal sealed record GapInDoubt(string Name, Gap Gap) : CheckpointChange
{
    public const string Prefix = "inDoubt/";
}

/// <summary>An account's <see cref="AccountProgress"/> has changed, or with none the account has left.</summary>
internal sealed record AccountProven(string Account, AccountProgress? Progress) : CheckpointChange;

/// <summary>Events were left out or left unfinished, so no mark may move again in this run.</summary>
internal sealed record Frozen : CheckpointChange;

/// <summary>The last events of an account, or with an empty name of the session, have been queued.</summary>
internal sealed record RemovalFinished(string Account, decimal Removal) : CheckpointChange;

/// <summary>A session's first note, by which its progress takes the place of an earlier one with its name.</summary>
internal sealed record TookOver : CheckpointChange;
