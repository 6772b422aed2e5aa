namespace VenueStreams.SignalPlus;

/// <summary>What every <c>trade-news</c> push has. The first three members are null for a leg inside a portfolio push.</summary>
public abstract record SignalPlusNews
{
    private protected SignalPlusNews()
    {
    }

    /// <summary>The id of the push. It may change on a redelivery.</summary>
    public string? PushId { get; internal set; }

    /// <summary>The message's type, such as <c>LEG_FILLED</c>.</summary>
    public string? MessageType { get; internal set; }

    /// <summary>When the push was made. It is neither unique nor a version.</summary>
    public DateTimeOffset? Timestamp { get; internal set; }

    /// <summary>The account's id.</summary>
    public string? AccountId { get; internal set; }

    /// <summary>The portfolio's id.</summary>
    public string? PortfolioId { get; internal set; }
}
