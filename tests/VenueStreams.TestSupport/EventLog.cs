using System.Runtime.CompilerServices;

namespace VenueStreams.TestSupport;

/// <summary>Reads a stream in the background and keeps its events.</summary>
public sealed class EventLog
{
    private readonly List<VenueEvent> _events = [];

    public EventLog(VenueClient client)
        : this(client.ReadAllAsync())
    {
    }

    public EventLog(IAsyncEnumerable<VenueEvent> events) => Completion = ReadAsync(events);

    /// <summary>Ends with the stream.</summary>
    public Task Completion { get; }

    public IReadOnlyList<VenueEvent> All => Of<VenueEvent>();

    public IReadOnlyList<T> Of<T>()
    {
        lock (_events)
        {
            return [.. _events.OfType<T>()];
        }
    }

    /// <summary>Waits for the <paramref name="count"/>-th matching event, and returns it.</summary>
    public async Task<T> WaitForAsync<T>(Func<T, bool>? match = null, int count = 1, [CallerArgumentExpression(nameof(match))] string what = "")
    {
        match ??= _ => true;
        await Wait.UntilAsync(
            () => Completion.IsFaulted ? throw Completion.Exception : Of<T>().Count(match) >= count,
            () => string.Join('\n', All.TakeLast(25).Select(EventJson.Serialize)),
            $"{count} of {typeof(T).Name} {what}");
        return Of<T>().Where(match).ElementAt(count - 1);
    }

    public Task<Status> WaitForAsync(SessionState state, int count = 1) => WaitForAsync<Status>(status => status.State == state, count, state.ToString());

    private async Task ReadAsync(IAsyncEnumerable<VenueEvent> events)
    {
        await foreach (var next in events.ConfigureAwait(false))
        {
            lock (_events)
            {
                _events.Add(next);
            }
        }
    }
}
