namespace VenueStreams.Jojo;

/// <summary>What the stream adds around an order or a trade. Both members are null for a REST row.</summary>
public abstract record JojoUpdate
{
    private protected JojoUpdate()
    {
    }

    /// <summary>The update's place in time: larger is later. It only promises to grow, so a jump shows no loss.</summary>
    public long? Index { get; internal set; }

    /// <summary>When the update was sent, which is not when the order or trade was made.</summary>
    public DateTimeOffset? Timestamp { get; internal set; }
}
