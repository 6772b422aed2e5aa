namespace VenueStreams.Delivery;

/// <summary>The events of some whole messages of one session, with the checkpoint notes that go with them. It is reused after reading.</summary>
internal sealed class Batch(Lock sessionGate, SessionProgress progress, QueueShare share, Action<Batch> recycle)
{
    public List<BatchItem> Items { get; } = [];

    public List<Note> Notes { get; } = [];

    public SessionProgress Progress => progress;

    public QueueShare Share => share;

    /// <summary>How many items and notes cannot be collapsed.</summary>
    public int Lasting { get; set; }

    public bool ChangesUnreadGaps { get; set; }

    public int Weight => Math.Max(Items.Count, Lasting);

    public VenueEvent Resolve(int index)
    {
        var item = Items[index];
        if (item.Event is { } ready)
        {
            return ready;
        }

        lock (sessionGate)
        {
            item.Collapsed!.IsCollapsed = false;
            return item.Collapsed.Latest();
        }
    }

    public void Recycle()
    {
        Items.Clear();
        Notes.Clear();
        Lasting = 0;
        ChangesUnreadGaps = false;
        recycle(this);
    }
}

/// <summary>An event, or the place where a book or mark price is to be delivered as it then stands.</summary>
internal readonly record struct BatchItem(VenueEvent? Event, MarketItem? Collapsed = null);
