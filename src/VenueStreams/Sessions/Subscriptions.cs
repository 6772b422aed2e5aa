using VenueStreams.Adapters;

namespace VenueStreams.Sessions;

/// <summary>What a session is to be subscribed to, across connections: the adapter's topics, and the changes made since.</summary>
internal sealed class Subscriptions(VenueAdapter adapter)
{
    private readonly Lock _gate = new();

    // Null marks a topic that was removed.
    private readonly Dictionary<string, Topic?> _changes = [];
    private Func<string, Topic?, Task<string?>>? _send;

    /// <summary>Passes every wanted topic to a new connection, and later changes too.</summary>
    public void Attach(Func<string, Topic?, Task<string?>> send)
    {
        lock (_gate)
        {
            _send = send;
            foreach (var topic in Wanted())
            {
                _ = send(topic.Name, topic);
            }
        }
    }

    public void Detach()
    {
        lock (_gate)
        {
            _send = null;
        }
    }

    /// <summary>Sets or removes a topic. Returns what it replaced, and the venue's answer: null for yes, and when there is no connection.</summary>
    public (Topic? Replaced, Task<string?> Answer) Change(string name, Topic? topic)
    {
        lock (_gate)
        {
            var replaced = Wanted().FirstOrDefault(wanted => wanted.Name == name);
            _changes[name] = topic;
            return (replaced, _send?.Invoke(name, topic) ?? Task.FromResult<string?>(null));
        }
    }

    private IEnumerable<Topic> Wanted() => adapter.CreateTopics().Where(topic => !_changes.ContainsKey(topic.Name)).Concat(_changes.Values.OfType<Topic>());
}
