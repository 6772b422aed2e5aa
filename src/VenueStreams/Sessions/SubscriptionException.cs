namespace VenueStreams;

/// <summary>A venue refused a subscription, or did not acknowledge it in time. The session's subscriptions are as they were before.</summary>
public sealed class SubscriptionException : Exception
{
    internal SubscriptionException(string message)
        : base(message)
    {
    }
}
