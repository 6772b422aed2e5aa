namespace VenueStreams.Adapters;

/// <summary>A row of a venue's list, as far as paging cares.</summary>
/// <param name="Id">What tells it from the others. In a list that goes by time, any number that stands for its name.</param>
/// <param name="Time">Its stamp.</param>
/// <param name="IsSettled">False while it can still change, or leave the list.</param>
public readonly record struct ListedRow(long Id, DateTimeOffset? Time, bool IsSettled = true);

/// <summary>
/// One read of a list, for the catch-up or for a past period. A pager delivers the rows, and says here what it has shown.
/// It emits no gap. A read that does not end in <see cref="Prove"/> has proven nothing.
/// </summary>
public abstract class ListReading
{
    private protected ListReading()
    {
    }

    /// <summary>
    /// The row that the read must begin with, and find if it is settled. With none, it begins before <see cref="Since"/>, or
    /// where the list does.
    /// </summary>
    public abstract ListedRow? Anchor { get; }

    /// <summary>No earlier row is wanted. Null when all are.</summary>
    public abstract DateTimeOffset? Since { get; }

    /// <summary>The venue's time when the read began.</summary>
    public abstract DateTimeOffset Present { get; }

    /// <summary>True when a list that runs oldest first can stop at a page whose rows are all as late as this.</summary>
    public abstract bool IsPast(DateTimeOffset? time);

    /// <summary>These rows have been delivered, and follow those confirmed before with none between. Give them oldest first.</summary>
    public abstract void Confirm(IReadOnlyList<ListedRow> rows);

    /// <summary>What the venue lists does not join what has been confirmed.</summary>
    /// <param name="reason">What was seen.</param>
    /// <param name="reachable">The rows that it gave instead, oldest first.</param>
    /// <returns>True to go on from the first of those that is new, behind a gap. False to stop, and be asked again.</returns>
    public abstract bool Break(string reason, IReadOnlyList<ListedRow> reachable);

    /// <summary>The read has been shown to reach the end of what is wanted.</summary>
    public abstract void Prove();

    /// <summary>The venue has no such list, and the reader answers for its rows in another way.</summary>
    public virtual void Waive()
    {
    }

    /// <summary>A read with no anchor is about to deliver this page. Its first rows may be from before what is wanted.</summary>
    internal virtual void Begin(IReadOnlyList<ListedRow> firstPage, int oldRows)
    {
    }

    /// <summary>A break in this read has been taken for a reset of the ids.</summary>
    internal bool HasNewIds { get; private protected set; }

    /// <summary>The highest id that has been delivered.</summary>
    internal virtual long? HighestKnown => null;

    /// <summary>True when the rows cannot be of the same ids as those that have been delivered.</summary>
    internal virtual bool ShowsNewIds(IReadOnlyList<ListedRow> rows) => false;
}
