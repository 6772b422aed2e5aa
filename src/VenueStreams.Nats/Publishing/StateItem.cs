namespace VenueStreams.Nats;

/// <summary>The order, portfolio, balance, margin or position of which an event is one value.</summary>
internal readonly record struct StateItem(string Venue, string? Account, string? SubAccount, string Type, string? Name)
{
    public static StateItem Of(StateEvent state) => new(state.Venue, state.Account, state.SubAccount, state.TypeName, state switch
    {
        Order order => order.OrderId,
        Portfolio portfolio => portfolio.PortfolioId,
        Position position => position.Symbol,
        Balance balance => balance.Asset,
        _ => null,
    });
}
