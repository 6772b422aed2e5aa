namespace VenueStreams.Testing;

/// <summary>How a connection breaks.</summary>
public enum DisconnectKind
{
    /// <summary>A WebSocket close frame, after the frames already queued.</summary>
    Close,

    /// <summary>A TCP reset. Frames still queued are lost.</summary>
    Reset,

    /// <summary>The link stays open but carries nothing more, not even a pong or the answer to a close frame.</summary>
    Silent,
}
