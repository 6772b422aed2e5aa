using System.Collections.Concurrent;
using VenueStreams.Diagnostics;

namespace VenueStreams.Delivery;

/// <summary>Gathers one session's events into batches, so that the reader is woken once for many. Callers hold the session's lock.</summary>
internal sealed class Outlet(EventQueue queue, StateStore store, SessionProgress progress)
{
    private const int LargestSpareBatch = 1024;
    private const int SpareBatches = 64;

    private readonly ConcurrentQueue<Batch> _spare = [];
    private Batch? _batch;
    private bool _leavingOut;

    public QueueShare Share { get; } = new();

    /// <summary>Makes the gap that stands in for events which are left out.</summary>
    public required Func<Gap> OpenBacklogGap { get; init; }

    /// <summary>Called when events are queued again.</summary>
    public required Action EndBacklogGap { get; init; }

    /// <summary>Hears of each event but market data, as it is queued.</summary>
    public Action<VenueEvent>? Observer { get; set; }

    /// <summary>Hears how far an account is complete, behind the events that this vouches for.</summary>
    public Action<AccountProgress>? ProgressObserver { get; set; }

    private Batch Open => _batch ??= _spare.TryDequeue(out var spare) ? spare : new(store.Gate, progress, Share, Keep);

    public void Add(VenueEvent venueEvent)
    {
        Observer?.Invoke(venueEvent);
        if (!LeavesOut())
        {
            Open.Items.Add(new(venueEvent));
            Open.Lasting++;
        }
    }

    public void Add(VenueEvent update, MarketItem item)
    {
        if (!item.IsCollapsed && !queue.CollapsesMarketData)
        {
            Open.Items.Add(new(update));
            return;
        }

        Telemetry.Collapsed.Add(1, Telemetry.Venue(store.Venue));
        AddLatest(item);
    }

    /// <summary>Queues a book or a mark price as it will stand when the reader gets there.</summary>
    public void AddLatest(MarketItem item)
    {
        if (!item.IsCollapsed)
        {
            item.IsCollapsed = true;
            Open.Items.Add(new(null, item));
        }
    }

    /// <summary>A note takes effect with the events before it, so add it after those it vouches for.</summary>
    public void Add(in Note note)
    {
        if (!_leavingOut && (_batch is not null || !LeavesOut()))
        {
            Open.Notes.Add(note with { After = Open.Items.Count });

            // Notes without events must not pile up unseen.
            Open.Lasting = Math.Max(Open.Lasting, 1);
        }
    }

    public void Add(CheckpointChange change)
    {
        Add(Note.Of(change));
        _batch?.ChangesUnreadGaps |= change is GapChanged { IsUnread: true };
        if (change is AccountProven { Progress: { } proven })
        {
            ProgressObserver?.Invoke(proven);
        }
    }

    /// <summary>Notices that a reader has come, also when there is no event to queue.</summary>
    public void Review() => _ = _leavingOut && LeavesOut();

    public void Flush()
    {
        if (_batch is not { } batch)
        {
            return;
        }

        if (Telemetry.Events.Enabled)
        {
            Count(batch.Items);
        }

        _batch = null;
        queue.Enqueue(batch);
    }

    private void Keep(Batch batch)
    {
        // One huge message must not pin its memory for good.
        if (_spare.Count < SpareBatches && Math.Max(batch.Items.Capacity, batch.Notes.Capacity) <= LargestSpareBatch)
        {
            _spare.Enqueue(batch);
        }
    }

    private bool LeavesOut()
    {
        var isOverflowing = queue.IsOverflowing;
        if (isOverflowing && !_leavingOut)
        {
            Open.Notes.Add(Note.Of(new Frozen()) with { After = Open.Items.Count });
            Open.Items.Add(new(OpenBacklogGap()));
        }

        var hasEnded = _leavingOut && !isOverflowing;
        _leavingOut = isOverflowing;
        if (hasEnded)
        {
            EndBacklogGap();
        }

        return isOverflowing;
    }

    /// <summary>Counts runs of one type, since a listener's cost is per call.</summary>
    private void Count(List<BatchItem> items)
    {
        for (int start = 0, end = 1; start < items.Count; start = end++)
        {
            var type = TypeOf(items[start]);
            while (end < items.Count && TypeOf(items[end]) == type)
            {
                end++;
            }

            Telemetry.Events.Add(end - start, Telemetry.Venue(store.Venue), new("type", type));
        }

        static string TypeOf(BatchItem item) => item.Event?.TypeName ?? (item.Collapsed is LocalBook ? "book" : "markPrice");
    }
}
