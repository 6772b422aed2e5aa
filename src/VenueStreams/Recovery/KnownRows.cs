using VenueStreams.Adapters;
using VenueStreams.Time;

namespace VenueStreams.Recovery;

/// <summary>A row of a history with ids. Its time is unknown when it had none, or comes from a checkpoint of version 1.</summary>
internal readonly record struct KnownRow(long Id, VenueTime? Time);

/// <summary>
/// Rows that REST must still have, as they were. When it does not, its history has been cut, or reset, or is paged in
/// another way than we assume.
/// </summary>
internal sealed class KnownRows(Marks marks, string history, Moment runBegan)
{
    private readonly string _cursorTimeMark = "cursorTime/" + history;
    private readonly string _eraRowMark = "eraRow/" + history;
    private readonly string _eraRowTimeMark = "eraRowTime/" + history;
    private KnownRow? _firstDelivered;

    /// <summary>The highest row that REST has given in this run.</summary>
    public KnownRow? LastRead { get; private set; }

    /// <summary>
    /// A fill or a movement that was delivered before REST had given any in this run, or else the row that showed the ids
    /// to have started again. It was no later than its time.
    /// </summary>
    public KnownRow? FirstSeen => _firstDelivered ?? (marks.Find(_eraRowMark) is { } id ? Stored((long)id, _eraRowTimeMark) : null);

    /// <summary>When the row that <see cref="Anchor"/> gives became known.</summary>
    public Moment AnchoredAt { get; private set; } = runBegan;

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
        if (_firstDelivered is null && LastRead is null)
        {
            _firstDelivered = row;
            AnchoredAt = now;
        }
    }

    public void OnCursorAt(KnownRow row)
    {
        if (row.Time is { } time)
        {
            marks.Set(_cursorTimeMark, time.UnixMilliseconds);
        }
        else
        {
            marks.Remove(_cursorTimeMark);
        }
    }

    /// <summary>The first row of the new ids is stored, since a venue that has just been reset may well be reset again.</summary>
    public void StartAgain(long id, VenueTime time, Moment now)
    {
        LastRead = null;
        _firstDelivered = null;
        AnchoredAt = now;
        marks.Remove(_cursorTimeMark);
        marks.Set(_eraRowMark, id);
        marks.Set(_eraRowTimeMark, time.UnixMilliseconds);
    }

    private KnownRow Stored(long id, string timeMark) =>
        new(id, marks.Find(timeMark) is { } time ? VenueTime.FromUnixMilliseconds((long)time) : null);
}
