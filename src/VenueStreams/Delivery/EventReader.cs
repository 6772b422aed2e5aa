using System.Runtime.CompilerServices;

namespace VenueStreams.Delivery;

/// <summary>Hands events to the application, and keeps count of those it has finished with. Asking for the next event finishes the last.</summary>
internal sealed class EventReader(EventQueue queue)
{
    private readonly Lock _gate = new();
    private readonly List<SessionProgress> _sessions = [];
    private Batch? _batch;
    private int _notesApplied;
    private volatile int _finished;
    private int _delivered;
    private VenueEvent? _current;
    private long _changes;

    /// <summary>Grows whenever a checkpoint would differ from the last one.</summary>
    public long Changes
    {
        get
        {
            lock (_gate)
            {
                ApplyNotes(_finished);
                return _changes;
            }
        }
    }

    public void Track(SessionProgress progress)
    {
        lock (_gate)
        {
            _sessions.Add(progress);
            _changes++;
        }
    }

    public async IAsyncEnumerable<VenueEvent> ReadAllAsync(Func<CancellationToken, Task> start, Func<Task> end, [EnumeratorCancellation] CancellationToken cancellationToken)
    {
        queue.AttachReader();
        try
        {
            await start(cancellationToken).ConfigureAwait(false);
            do
            {
                while (TryRead(cancellationToken) is { } next)
                {
                    yield return next;
                }
            }
            while (await queue.Batches.WaitToReadAsync(cancellationToken).ConfigureAwait(false));

            await end().ConfigureAwait(false);
        }
        finally
        {
            queue.DetachReader();
        }
    }

    public VenueEvent? TryRead(CancellationToken cancellationToken)
    {
        _finished = _delivered;
        _current = null;
        cancellationToken.ThrowIfCancellationRequested();
        while (_batch is null || _delivered == _batch.Items.Count)
        {
            if (!NextBatch())
            {
                return null;
            }
        }

        return _current = _batch.Resolve(_delivered++);
    }

    public Checkpoint TakeCheckpoint(VenueEvent? including)
    {
        lock (_gate)
        {
            EnsureCurrent(including);
            ApplyNotes(_finished);
            Note[] more = including is null ? [] : [.. _batch!.Notes.Skip(_notesApplied).TakeWhile(note => note.After <= _delivered)];
            return new([.. _sessions.Select(session => session.Capture(session == _batch?.Progress ? more : []))]);
        }
    }

    public void MarkUnfinished(VenueEvent current)
    {
        lock (_gate)
        {
            EnsureCurrent(current);
            ApplyNotes(_finished);
            _batch!.Progress.Apply(new(0, NoteKind.Freeze, ""));
            while (_notesApplied < _batch.Notes.Count && _batch.Notes[_notesApplied].After <= _delivered)
            {
                _notesApplied++;
            }
        }
    }

    private void EnsureCurrent(VenueEvent? venueEvent)
    {
        if (venueEvent is not null && !ReferenceEquals(venueEvent, _current))
        {
            throw new ArgumentException("This is not the event that the reader received last.", nameof(venueEvent));
        }
    }

    private bool NextBatch()
    {
        lock (_gate)
        {
            ApplyNotes(int.MaxValue);
            _batch?.Recycle();
            _batch = queue.Dequeue();
            _finished = _delivered = _notesApplied = 0;
            return _batch is not null;
        }
    }

    private void ApplyNotes(int finished)
    {
        for (; _batch is not null && _notesApplied < _batch.Notes.Count && _batch.Notes[_notesApplied].After <= finished; _notesApplied++)
        {
            _batch.Progress.Apply(_batch.Notes[_notesApplied]);
            _changes++;
        }
    }
}
