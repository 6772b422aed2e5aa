using System.Collections.Immutable;

namespace VenueStreams.Testing;

internal readonly record struct Balance(decimal Available, decimal Locked = 0m);

/// <summary>Open orders, balances and positions, now and a moment ago.</summary>
internal sealed class TradingState(VenueClock clock)
{
    public Versioned<ImmutableDictionary<string, Order>> Orders { get; } = new(clock, []);

    public Versioned<ImmutableDictionary<(string Account, string Asset), Balance>> Balances { get; } = new(clock, []);

    public Versioned<ImmutableDictionary<(string Account, string Symbol), Position>> Positions { get; } = new(clock, []);

    /// <summary>Oldest first: the dictionary's own order differs from one process to the next.</summary>
    public IEnumerable<Order> OpenOrders(long moment) => Orders.At(moment).Values.OrderBy(order => order.Number);

    public void Save(Order order) =>
        Orders.Value = order.Remaining > 0 ? Orders.Value.SetItem(order.Id, order) : Orders.Value.Remove(order.Id);

    public Balance BalanceOf(string account, string asset, long moment = VenueClock.Latest) => Balances.At(moment).GetValueOrDefault((account, asset));

    public Balance Credit(string account, string asset, decimal available, decimal locked = 0m)
    {
        var before = BalanceOf(account, asset);
        var after = new Balance(before.Available + available, before.Locked + locked);
        Balances.Value = Balances.Value.SetItem((account, asset), after);
        return after;
    }

    public Position PositionOf(string account, string symbol, long moment = VenueClock.Latest) => Positions.At(moment).GetValueOrDefault((account, symbol));

    /// <returns>The profit that the change realizes.</returns>
    public decimal MovePosition(string account, string symbol, decimal change, decimal price)
    {
        var (position, realizedPnl) = PositionOf(account, symbol).Apply(change, price, clock.Now);
        Positions.Value = Positions.Value.SetItem((account, symbol), position);
        return realizedPnl;
    }

    /// <summary>Realizes a position's profit at a price, which becomes its entry price.</summary>
    public decimal Remark(string account, string symbol, decimal price)
    {
        var position = PositionOf(account, symbol);
        Positions.Value = Positions.Value.SetItem((account, symbol), new Position(position.Quantity, price, clock.Now));
        return position.UnrealizedPnl(price);
    }
}
