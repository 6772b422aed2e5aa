using System.Runtime.CompilerServices;

namespace VenueStreams.Delivery;

/// <summary>Hands events to the application, and keeps count of those it has finished with.</summary>
/// <remarks>
/// <see cref="TryRead"/> gives events straight from their batch. <see cref="Take"/> moves them to a line of held
/// events, which they leave only when finished, so that <see cref="PutBack"/> can offer them again. Held events
/// come before all others, and no note overtakes one. Asking for more, either way, finishes what is in hand.
/// </remarks>
internal sealed class EventReader(EventQueue queue)
{
    private readonly Lock _gate = new();
    private readonly List<SessionProgress> _sessions = [];
    private readonly Queue<HeldEvent> _held = [];
    private HeldEvent? _lastHeld;
    private int _heldInHand;
    private Batch? _batch;
    private int _notesApplied;
    private volatile int _finished;
    private int _delivered;
    private VenueEvent? _current;
    private long _changes;
    private Task? _savingAhead;

    /// <summary>
    /// Saves a checkpoint. It is called before a batch that opens or closes an <c>unread</c> gap is handed out, since a run
    /// that was killed just after could otherwise leave that gap open for good. It must end soon, and not fail.
    /// </summary>
    public Func<Task>? SaveAhead { get; set; }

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
            if (_sessions.Find(other => other.Name == progress.Name) is { } removed)
            {
                progress.Succeed(removed);
                _sessions.Remove(removed);
            }

            _sessions.Add(progress);
            _changes++;
        }
    }

    /// <summary>Changes a session's progress at once, ahead of the events that are queued.</summary>
    public void Amend(Action change)
    {
        lock (_gate)
        {
            change();
            _changes++;
        }
    }

    public List<SessionCheckpoint> CaptureOthersOfVenue(string name, string venue)
    {
        lock (_gate)
        {
            return [.. _sessions.Where(other => other.Venue == venue && other.Name != name).Select(other => other.Capture([]))];
        }
    }

    /// <summary>A removed session's checkpoint as it will be once all its queued events are finished.</summary>
    public SessionCheckpoint? CaptureQueued(string name)
    {
        lock (_gate)
        {
            var session = _sessions.Find(other => other.Name == name);
            return session?.Capture(
            [
                .. _held.SelectMany(held => held.NotesOf(session)),
                .. _batch?.Progress == session ? _batch.Notes.Skip(_notesApplied) : [],
                .. queue.NotesOf(session),
            ]);
        }
    }

    public async IAsyncEnumerable<VenueEvent> ReadAllAsync(
        Func<CancellationToken, Task> start,
        Func<Task> end,
        [EnumeratorCancellation] CancellationToken cancellationToken)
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
            while (await WaitAsync(cancellationToken).ConfigureAwait(false));

            await end().ConfigureAwait(false);
        }
        finally
        {
            queue.DetachReader();
        }
    }

    /// <summary>False when no event will come any more.</summary>
    public ValueTask<bool> WaitAsync(CancellationToken cancellationToken) =>
        _savingAhead is { } saving ? WaitForSaveAsync(saving, cancellationToken) : queue.Batches.WaitToReadAsync(cancellationToken);

    public VenueEvent? TryRead(CancellationToken cancellationToken)
    {
        _finished = _delivered;
        _current = null;
        if (_lastHeld is not null && TryReadHeld(cancellationToken) is { } held)
        {
            return held;
        }

        cancellationToken.ThrowIfCancellationRequested();
        while (_batch is null || _delivered == _batch.Items.Count || _savingAhead is not null)
        {
            if (!NextBatch())
            {
                return null;
            }
        }

        return _current = _batch.Resolve(_delivered++);
    }

    /// <summary>Gives the events that were put back, or else those that are waiting. It may give none.</summary>
    public VenueEvent[] Take(int most, CancellationToken cancellationToken)
    {
        Finish();
        cancellationToken.ThrowIfCancellationRequested();
        if (_held.Count == 0)
        {
            Hold(most);
        }

        return HandOut(most);
    }

    /// <summary>Declares the events in hand finished.</summary>
    public void Finish()
    {
        lock (_gate)
        {
            _finished = _delivered;
            _current = null;
            for (; _heldInHand > 0; _heldInHand--)
            {
                _changes += _held.Dequeue().Finish();
            }

            if (_held.Count == 0)
            {
                _lastHeld = null;
            }
        }
    }

    /// <summary>Leaves the events that <see cref="Take"/> gave unfinished, and first in line.</summary>
    public void PutBack()
    {
        lock (_gate)
        {
            _heldInHand = 0;
            _current = null;
        }
    }

    public Checkpoint TakeCheckpoint(VenueEvent? including)
    {
        lock (_gate)
        {
            EnsureCurrent(including);
            ApplyNotes(_finished);
            return new([.. _sessions.Select(each => each.InForce(More)).Select(each => each.Capture(More(each)))]);
        }

        Note[] More(SessionProgress session) => including is null ? [] : NotesInHand(session);
    }

    public void MarkUnfinished(VenueEvent venueEvent)
    {
        lock (_gate)
        {
            if (_held.Take(_heldInHand).FirstOrDefault(held => ReferenceEquals(held.Event, venueEvent)) is { } failed)
            {
                failed.Progress.Freeze();
                failed.DropOwnNotes();
                return;
            }

            EnsureCurrent(venueEvent);
            ApplyNotes(_finished);
            _batch!.Progress.Freeze();
            while (_notesApplied < _batch.Notes.Count && _batch.Notes[_notesApplied].After <= _delivered)
            {
                if (_batch.Notes[_notesApplied++].IfUnfinished is { } left)
                {
                    _batch.Progress.Apply(left);
                    _changes++;
                }
            }
        }
    }

    private VenueEvent? TryReadHeld(CancellationToken cancellationToken)
    {
        Finish();
        cancellationToken.ThrowIfCancellationRequested();
        return HandOut(1).FirstOrDefault();
    }

    private void Hold(int most)
    {
        while (_held.Count < most)
        {
            if (_batch is not null && _delivered < _batch.Items.Count && _savingAhead is null)
            {
                // Resolving takes the session's lock, so it must not happen under ours.
                Hold(new HeldEvent(_batch.Resolve(_delivered), _batch.Progress));
            }
            else if (!NextBatch())
            {
                return;
            }
        }
    }

    private void Hold(HeldEvent next)
    {
        lock (_gate)
        {
            ApplyNotes(_delivered);
            _held.Enqueue(next);
            _lastHeld = next;
            _delivered++;
            ApplyNotes(_delivered);
        }
    }

    private VenueEvent[] HandOut(int most)
    {
        lock (_gate)
        {
            VenueEvent[] events = [.. _held.Take(most).Select(held => held.Event)];
            _heldInHand = events.Length;
            _current = events.LastOrDefault();
            return events;
        }
    }

    private Note[] NotesInHand(SessionProgress session)
    {
        if (_heldInHand > 0)
        {
            return [.. _held.Take(_heldInHand).SelectMany(held => held.NotesOf(session))];
        }

        return session == _batch?.Progress
            ? [.. _batch.Notes.Skip(_notesApplied).TakeWhile(note => note.After <= _delivered)]
            : [];
    }

    private void EnsureCurrent(VenueEvent? venueEvent)
    {
        if (venueEvent is not null && !ReferenceEquals(venueEvent, _current))
        {
            throw new ArgumentException("This is not the event that the reader received last.", nameof(venueEvent));
        }
    }

    private async ValueTask<bool> WaitForSaveAsync(Task saving, CancellationToken cancellationToken)
    {
        await saving.WaitAsync(cancellationToken).ConfigureAwait(false);
        _savingAhead = null;
        return true;
    }

    /// <summary>False when there is none, or when it has to wait for a save.</summary>
    private bool NextBatch()
    {
        if (_savingAhead is not null)
        {
            return false;
        }

        lock (_gate)
        {
            ApplyNotes(int.MaxValue);
            _batch?.Recycle();
            _batch = queue.Dequeue();
            _finished = _delivered = _notesApplied = 0;
            if (_batch is not { ChangesUnreadGaps: true } || SaveAhead is null)
            {
                return _batch is not null;
            }

            foreach (var changed in _batch.Notes.Select(note => note.Change).OfType<GapChanged>().Where(change => change.IsUnread))
            {
                _batch.Progress.Apply(Note.Of(new GapInDoubt(changed.Name, changed.Gap)));
                _changes++;
            }
        }

        _savingAhead = SaveAhead() is { IsCompleted: false } saving ? saving : null;
        return _savingAhead is null;
    }

    /// <summary>Applies the notes of the batch's first events, or leaves them with the held event before them.</summary>
    private void ApplyNotes(int events)
    {
        while (_batch is not null && _notesApplied < _batch.Notes.Count && _batch.Notes[_notesApplied].After <= events)
        {
            var note = _batch.Notes[_notesApplied++];
            if (_lastHeld is null)
            {
                _batch.Progress.Apply(note);
                _changes++;
            }
            else
            {
                _lastHeld.Keep(_batch.Progress, note);
            }
        }
    }
}
