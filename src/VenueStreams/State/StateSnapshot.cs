namespace VenueStreams;

/// <summary>The whole of a <see cref="VenueState"/> at one moment. It never changes.</summary>
public sealed class StateSnapshot
{
    internal StateSnapshot(VenueEvent[] items, AccountProgress[] accounts, bool isCurrent)
    {
        Accounts = accounts;
        IsCurrent = isCurrent;
        Orders = [.. items.OfType<Order>()];
        Portfolios = [.. items.OfType<Portfolio>()];
        Balances = [.. items.OfType<Balance>()];
        Margins = [.. items.OfType<Margin>()];
        Positions = [.. items.OfType<Position>()];
        Books = [.. items.OfType<Book>()];
        MarkPrices = [.. items.OfType<MarkPrice>()];
        Sessions = [.. items.OfType<Status>()];
        Gaps = [.. items.OfType<Gap>()];
    }

    /// <summary>What <see cref="VenueState.IsCurrent()"/> said at that moment.</summary>
    public bool IsCurrent { get; }

    /// <inheritdoc cref="VenueState.Orders" />
    public IReadOnlyList<Order> Orders { get; }

    /// <inheritdoc cref="VenueState.Portfolios" />
    public IReadOnlyList<Portfolio> Portfolios { get; }

    /// <inheritdoc cref="VenueState.Balances" />
    public IReadOnlyList<Balance> Balances { get; }

    /// <inheritdoc cref="VenueState.Margins" />
    public IReadOnlyList<Margin> Margins { get; }

    /// <inheritdoc cref="VenueState.Positions" />
    public IReadOnlyList<Position> Positions { get; }

    /// <inheritdoc cref="VenueState.Books" />
    public IReadOnlyList<Book> Books { get; }

    /// <inheritdoc cref="VenueState.MarkPrices" />
    public IReadOnlyList<MarkPrice> MarkPrices { get; }

    /// <inheritdoc cref="VenueState.Sessions" />
    public IReadOnlyList<Status> Sessions { get; }

    /// <inheritdoc cref="VenueState.Gaps" />
    public IReadOnlyList<Gap> Gaps { get; }

    /// <inheritdoc cref="VenueState.Accounts" />
    public IReadOnlyList<AccountProgress> Accounts { get; }
}
