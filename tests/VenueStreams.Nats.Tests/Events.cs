using VenueStreams.TestSupport;

namespace VenueStreams.Nats.Tests;

internal static class Events
{
    public static Fill Fill(int number) => new() { Venue = "dlt", Account = "desk", Key = $"fill-{number}", Symbol = "BTC", Side = Side.Buy, Price = 61_250.5m, Quantity = number };

    public static IEnumerable<Fill> Fills(int first, int last) => Enumerable.Range(first, last - first + 1).Select(Fill);

    public static Balance Balance(long revision, decimal total) => new() { Venue = "dlt", Account = "desk", Asset = "EUR", Revision = revision, Total = total };

    public static Order Order(long revision, OrderStatus status, decimal filled) =>
        new() { Venue = "dlt", Account = "desk", OrderId = "7", Symbol = "BTC", Revision = revision, Status = status, FilledQuantity = filled };

    /// <summary>Leaves the last of them in hand.</summary>
    public static async Task<List<VenueEvent>> TakeAsync(this NatsReader reader, int count)
    {
        using var deadline = new CancellationTokenSource(Wait.Deadline);
        return await reader.ReadAllAsync(deadline.Token).Take(count).ToListAsync();
    }

    public static IEnumerable<string> Labels(this IEnumerable<VenueEvent> events) => events.Select(next => next is Fill fill ? fill.Key : next.TypeName);
}
