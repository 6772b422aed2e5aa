namespace VenueStreams.Testing;

/// <summary>Open and closed orders, for the venues whose REST lists both.</summary>
internal sealed class OrderArchive(SimulatorContext context, Func<Order, string> shelfOf)
{
    private readonly Dictionary<string, Versioned<Order?>> _orders = [];
    private readonly Dictionary<string, History<Versioned<Order?>>> _shelves = [];

    /// <summary>Stores an order's new state here and in the open set.</summary>
    public Order Save(Order order)
    {
        order = order with { UpdatedAt = context.Clock.Now };
        if (!_orders.TryGetValue(order.Id, out var versions))
        {
            _orders[order.Id] = versions = new Versioned<Order?>(context.Clock, null);
            Shelf(shelfOf(order)).Add(versions);
        }

        versions.Value = order;
        context.State.Save(order);
        return order;
    }

    public Order? Find(string id, long moment) => _orders.GetValueOrDefault(id)?.At(moment);

    public IEnumerable<Order> Read(string shelf, long moment, bool descending, Func<Order, bool>? tooOld = null, Func<Order, bool>? tooNew = null) =>
        Shelf(shelf)
            .Read(moment, descending, order => tooOld?.Invoke(order.Value!) == true, order => tooNew?.Invoke(order.Value!) == true)
            .Select(order => order.At(moment)!);

    private History<Versioned<Order?>> Shelf(string name) =>
        _shelves.GetValueOrDefault(name) ?? (_shelves[name] = new History<Versioned<Order?>>(context));
}
