namespace VenueStreams.Simulation;

/// <summary>When an application had a socket, over all its runs.</summary>
internal sealed class Outages
{
    private readonly List<(DateTimeOffset Opened, DateTimeOffset? Closed)> _sockets = [];

    public void OnConnected(DateTimeOffset now) => _sockets.Add((now, null));

    public void OnDisconnected(DateTimeOffset now) => _sockets[^1] = (_sockets[^1].Opened, now);

    /// <summary>The end of the outage that was going on at a time, or else of the last one before.</summary>
    public DateTimeOffset EndOfTheOneAt(DateTimeOffset time, DateTimeOffset notAfter)
    {
        var next = _sockets.FindLastIndex(socket => socket.Closed <= time) + 1;
        return next < _sockets.Count && _sockets[next].Opened < notAfter ? _sockets[next].Opened : notAfter;
    }
}
