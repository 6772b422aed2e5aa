using VenueStreams.Adapters;
using VenueStreams.Time;

namespace VenueStreams.Recovery;

/// <summary>A row of a history with ids. Its time is unknown when it had none, or comes from a checkpoint of version 1.</summary>
internal readonly record struct KnownRow(long Id, VenueTime? Time);

/// <summary>
/// Rows that REST must still have, as they were. When it does not, its history has been cut, or reset, or is paged in
/// another way than we assume.
/// </summary>
internal sealed class KnownRows
{
    private readonly Marks _marks;
    private readonly string _cursorTimeMark;
    private readonly string _firstRowMark;
    private readonly string _firstRowTimeMark;

    // The row that shows a reset may be a match that has not settled, so a fill is the better one to know.
    private bool _firstRowMayChange;

    public KnownRows(Marks marks, string history, Moment runBegan)
    {
        _marks = marks;
        _cursorTimeMark = "cursorTime/" + history;
        _firstRowMark = "firstRow/" + history;
        _firstRowTimeMark = "firstRowTime/" + history;
        FirstSeen = marks.Find(_firstRowMark) is { } id ? Stored((long)id, _firstRowTimeMark) : null;
        AnchoredAt = runBegan;
    }

    /// <summary>The highest row that REST has given in this run.</summary>
    public KnownRow? LastRead { get; private set; }

    /// <summary>
    /// The first row known of the present ids, which stands in until there is a cursor. It is stored, since the lowest id
    /// that a checkpoint has may be one from after a reset.
    /// </summary>
    public KnownRow? FirstSeen { get; private set; }

    /// <summary>When the row that <see cref="Anchor"/> gives became known.</summary>
    public Moment AnchoredAt { get; private set; }

    /// <summary>Where paging last ended though later rows were there. If it ends there again, it cannot reach them.</summary>
    public long? SeemedToGrowPast { get; set; }

    public KnownRow? AtCursor(long? cursor) => cursor is { } id ? Stored(id, _cursorTimeMark) : null;

    /// <summary>The highest id that REST is known to have had. A venue that pages backwards gives only rows below the cursor.</summary>
    public long? Anchor(long? cursor) => LastRead?.Id < cursor ? cursor : LastRead?.Id ?? cursor ?? FirstSeen?.Id;

    public void OnRead(KnownRow row, Moment now)
    {
        if (LastRead is not { } last || row.Id > last.Id)
        {
            LastRead = row;
            AnchoredAt = now;
        }
    }

    public void OnDelivered(KnownRow row, Moment now)
    {
        if (FirstSeen is not { } first || (_firstRowMayChange && row.Id >= first.Id))
        {
            _firstRowMayChange = false;
            AnchoredAt = LastRead is null ? now : AnchoredAt;
            StoreFirst(row);
        }
    }

    /// <summary>A checkpoint of version 1 names no first row, so its lowest fact serves. It was no later than its time.</summary>
    public void OnRestored(KnownRow row) => FirstSeen ??= row;

    public void OnCursorAt(KnownRow row)
    {
        StoreTime(_cursorTimeMark, row.Time);
        _marks.Remove(_firstRowMark);
        _marks.Remove(_firstRowTimeMark);
    }

    public void StartAgain(KnownRow first, Moment now)
    {
        LastRead = null;
        SeemedToGrowPast = null;
        AnchoredAt = now;
        _firstRowMayChange = true;
        _marks.Remove(_cursorTimeMark);
        StoreFirst(first);
    }

    private void StoreFirst(KnownRow row)
    {
        FirstSeen = row;
        _marks.Set(_firstRowMark, row.Id);
        StoreTime(_firstRowTimeMark, row.Time);
    }

    private void StoreTime(string mark, VenueTime? time)
    {
        if (time is { } known)
        {
            _marks.Set(mark, known.UnixMilliseconds);
        }
        else
        {
            _marks.Remove(mark);
        }
    }

    private KnownRow Stored(long id, string timeMark) =>
        new(id, _marks.Find(timeMark) is { } time ? VenueTime.FromUnixMilliseconds((long)time) : null);
}
