namespace VenueStreams.SignalPlus;

/// <summary>A connection to SignalPlus Smart Balance.</summary>
public sealed class SignalPlusSession : VenueSession
{
    internal SignalPlusSession(SignalPlusAdapter adapter)
        : base(adapter) => Rest = new(adapter, ownsAdapter: false);

    /// <summary>The REST client, which shares this session's clock and rate limit.</summary>
    public SignalPlusRestClient Rest { get; }

    /// <summary>Subscribes to an account's open orders. Those of <see cref="SignalPlusOptions.Accounts"/> are subscribed from the start.</summary>
    /// <exception cref="ArgumentException">The session watches other accounts only.</exception>
    /// <exception cref="SubscriptionException">The venue refused, or did not answer.</exception>
    public Task SubscribeOrdersAsync(string account, CancellationToken cancellationToken = default)
    {
        account = SignalPlusVenue.NormalizeAccount(account);
        return Accounts.Count == 0 || Accounts.Contains(account)
            ? SubscribeAsync(SignalPlusAdapter.OrdersTopic(account), cancellationToken)
            : throw new ArgumentException($"The account {account} is not among this session's Accounts.", nameof(account));
    }

    /// <summary>Stops an account's open orders. Those in the state stay as they were last seen.</summary>
    public Task UnsubscribeOrdersAsync(string account, CancellationToken cancellationToken = default) =>
        UnsubscribeAsync(SignalPlusAdapter.OrdersTopic(SignalPlusVenue.NormalizeAccount(account)).Name, cancellationToken);
}
