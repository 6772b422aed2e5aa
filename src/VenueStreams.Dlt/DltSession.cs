namespace VenueStreams.Dlt;

/// <summary>A connection to DLT Markets.</summary>
public sealed class DltSession : VenueSession
{
    private readonly DltAdapter _adapter;

    internal DltSession(DltAdapter adapter)
        : base(adapter) => (_adapter, Rest) = (adapter, new(adapter, ownsAdapter: false));

    /// <summary>The REST client, which shares this session's clock, nonces and rate limit.</summary>
    public DltRestClient Rest { get; }

    /// <summary>Subscribes to one customer's margin. Only the newer edition has such a topic.</summary>
    /// <exception cref="ArgumentException">The session watches other customers only.</exception>
    /// <exception cref="SubscriptionException">The venue refused, or did not answer.</exception>
    public Task SubscribeMarginAsync(string customer, CancellationToken cancellationToken = default)
    {
        customer = DltVenue.NormalizeAccount(customer);
        return _adapter.Accounts.Count == 0 || _adapter.Accounts.Contains(customer)
            ? SubscribeAsync(DltAdapter.MarginTopic(customer), cancellationToken)
            : throw new ArgumentException("The customer is not among this session's Customers.", nameof(customer));
    }

    /// <summary>Stops one customer's margin. The figure in the state stays as it was last seen.</summary>
    public Task UnsubscribeMarginAsync(string customer, CancellationToken cancellationToken = default) =>
        UnsubscribeAsync(DltAdapter.MarginTopic(DltVenue.NormalizeAccount(customer)).Name, cancellationToken);
}
