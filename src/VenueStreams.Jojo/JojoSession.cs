namespace VenueStreams.Jojo;

/// <summary>A connection to JOJO's account stream.</summary>
public sealed class JojoSession : VenueSession
{
    internal JojoSession(JojoAdapter adapter)
        : base(adapter) => Rest = new(adapter, ownsAdapter: false);

    /// <summary>The REST client, which shares this session's clock and rate limit.</summary>
    public JojoRestClient Rest { get; }
}
