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

    /// <summary>It says that the fact with this <see cref="Number"/> needs no second delivery.</summary>
    public bool IsFact => _markOrChange is null;

    /// <summary>The mark that it sets to <see cref="Number"/>, if it sets one.</summary>
    public string? Mark => _markOrChange as string;

    public CheckpointChange? Change => _markOrChange as CheckpointChange;

    public decimal Number { get; }

    public static Note OfFact(long number) => new(null, number);

    public static Note OfMark(string name, decimal value) => new(name, value);

    public static Note Of(CheckpointChange change) => new(change, 0);
}

internal abstract record CheckpointChange;

internal sealed record MarkRemoved(string Name) : CheckpointChange;

internal sealed record CursorMoved(HistoryRecord History, long Position) : CheckpointChange;

/// <summary>An order or a position has opened or closed.</summary>
internal sealed record ItemChanged(StateEvent Item) : CheckpointChange;

/// <summary>The gap that is stored under this name has opened, or with none has closed.</summary>
internal sealed record GapChanged(string Name, Gap? Gap) : CheckpointChange;

/// <summary>Events were left out or left unfinished, so no mark may move again in this run.</summary>
internal sealed record Frozen : CheckpointChange;

/// <summary>The last events of an account, or with an empty name of the session, have been queued.</summary>
internal sealed record RemovalFinished(string Account, decimal Removal) : CheckpointChange;

/// <summary>A session's first note, by which its progress takes the place of an earlier one with its name.</summary>
internal sealed record TookOver : CheckpointChange;
