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

    private Batch Open => _batch ??= _spare.TryDequeue(out var spare) ? spare : new(store.Gate, progress, Keep);

    public void Add(VenueEvent venueEvent)
    {
        if (!LeavesOut(venueEvent.ReceivedAt))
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
        if (!item.IsCollapsed)
        {
            item.IsCollapsed = true;
            Open.Items.Add(new(null, item));
        }
    }

    /// <summary>A note takes effect with the events before it, so add it after those it vouches for.</summary>
    public void Add(NoteKind kind, string name, decimal value = 0, UInt128 hash = default)
    {
        if (!_leavingOut && (_batch is not null || !LeavesOut(null)))
        {
            Open.Notes.Add(new(Open.Items.Count, kind, name, value, hash));

            // Notes without events must not pile up unseen.
            Open.Lasting = Math.Max(Open.Lasting, 1);
        }
    }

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
        if (_spare.Count < SpareBatches && batch.Items.Capacity + batch.Notes.Capacity <= LargestSpareBatch)
        {
            _spare.Enqueue(batch);
        }
    }

    private bool LeavesOut(DateTimeOffset? now)
    {
        var overflowing = queue.IsOverflowing;
        if (overflowing && !_leavingOut)
        {
            Open.Notes.Add(new(Open.Items.Count, NoteKind.Freeze, ""));
            Open.Items.Add(new(new Gap
            {
                Venue = store.Venue,
                ReceivedAt = now ?? store.Status?.ReceivedAt ?? default,
                Scope = GapScope.Account,
                Reason = "Nobody was reading and the backlog was full, so events were left out until reading began. "
                    + "The state is unaffected. Read sooner, or raise BacklogCapacity.",
            }));
        }

        return _leavingOut = overflowing;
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
