namespace VenueStreams.VenueTests;

/// <summary>A client with one session against a simulator, and its events.</summary>
internal sealed class Running<TSession> : IAsyncDisposable
    where TSession : VenueSession
{
    private readonly VenueClient _client = new();
    private readonly VenueSimulator _venue;
    private int _markers;

    public Running(VenueSimulator venue, Func<VenueClient, TSession> add)
    {
        _venue = venue;
        Session = add(_client);
        Log = new(_client);
    }

    public TSession Session { get; }

    public EventLog Log { get; }

    public VenueState State => _client.State;

    public async Task<Running<TSession>> WhenLiveAsync()
    {
        await Log.WaitForAsync(SessionState.Live);
        return this;
    }

    /// <summary>Sends frames, and waits until they and all earlier ones are in the log: a frame of an unknown kind follows them.</summary>
    public async Task SendAsync(params object[] frames)
    {
        var name = $"marker-{++_markers}";
        foreach (var frame in frames.Append(new { @event = name, channel = name, feed = name }))
        {
            _venue.SendRaw(Text(frame));
        }

        await Log.WaitForAsync<VenueMessage>(message => message.Name == name);
    }

    /// <summary>Cuts the socket, lets <paramref name="meanwhile"/> happen, and waits until the session is live again.</summary>
    public async Task OutageAsync(Action meanwhile)
    {
        var (cuts, lives) = (Count(SessionState.Reconnecting), Count(SessionState.Live));
        _venue.Faults.Offline = true;
        await Log.WaitForAsync(SessionState.Reconnecting, cuts + 1);
        meanwhile();
        _venue.Faults.Offline = false;
        await Log.WaitForAsync(SessionState.Live, lives + 1);
    }

    public ValueTask DisposeAsync() => _client.DisposeAsync();

    private int Count(SessionState state) => Log.Of<Status>().Count(status => status.State == state);
}
