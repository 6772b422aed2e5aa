using VenueStreams.DerivaDex;
using VenueStreams.Jojo;

namespace VenueStreams.Tests.Delivery;

/// <summary>These measure the whole heap, so nothing may run beside them.</summary>
[CollectionDefinition(nameof(MemoryTests), DisableParallelization = true)]
[Collection(nameof(MemoryTests))]
public class MemoryTests
{
    private const int Million = 1_000_000;

    // A million retained events would be well over a hundred megabytes.
    private const long Tolerance = 8 * 1024 * 1024;

    [Fact]
    public async Task Memory_is_level_while_the_reader_pauses_for_a_million_book_updates_and_no_fill_is_lost()
    {
        var update = Frames.Book(-1, false, Frames.Level(0, 50, -1)).Split("-1");
        await using var server = await ScriptedServer.SendingAsync(Enumerable.Range(0, Million + 1001).Select(ordinal =>
            ordinal == 0 ? Frames.Book(0, true, Frames.Level(0, 50, 1))
            : ordinal % 1001 == 500 ? Frames.DerivaDexFill(ordinal)
            : $"{update[0]}{ordinal}{update[1]}{ordinal}{update[2]}"));
        await using var client = new VenueClient();
        client.AddDerivaDex(server.Point(new DerivaDexOptions { DeadSocketTimeout = TimeSpan.FromHours(1) }));
        await using var reader = client.ReadAllAsync().GetAsyncEnumerator();
        await reader.MoveNextAsync();
        decimal Progress() => client.State.FindQuote(DerivaDexVenue.Name, "ETHP")?.Bid?.Quantity ?? 0;

        await Wait.UntilAsync(() => Progress() > 20_000);
        var early = GC.GetTotalMemory(forceFullCollection: true);
        for (var tenth = 1; tenth <= 10; tenth++)
        {
            await Wait.UntilAsync(() => Progress() >= tenth * (Million + 1000) / 10);
        }

        (GC.GetTotalMemory(forceFullCollection: true) - early).Should().BeLessThan(Tolerance);
        await client.DisposeAsync();
        var events = new List<VenueEvent>();
        while (await reader.MoveNextAsync())
        {
            events.Add(reader.Current);
        }

        events.OfType<Fill>().Select(fill => fill.Key).Should().HaveCount(1000).And.OnlyHaveUniqueItems();
        events.OfType<Book>().Last().Should().Match<Book>(book => book.Snapshot && book.Bids.Length == 1 && book.Bids[0].Quantity == Million + 1000);
    }

    [Fact]
    public async Task Memory_is_level_over_a_million_fills()
    {
        var fill = Frames.JojoFill(-1).Split("-1");
        await using var server = await ScriptedServer.SendingAsync(Enumerable.Range(0, Million).Select(id => $"{fill[0]}{id}{fill[1]}"));
        await using var client = new VenueClient(new() { QueueCapacity = 1000 });
        client.AddJojo(server.Point(new JojoOptions { PrivateKey = Frames.Key, DeadSocketTimeout = TimeSpan.FromHours(1) }));

        var heap = await client.ReadAllAsync().OfType<Fill>().Take(Million).Index()
            .Where(next => next.Index is 200_000 or Million - 1).Select(_ => GC.GetTotalMemory(forceFullCollection: true)).ToListAsync();

        (heap[1] - heap[0]).Should().BeLessThan(Tolerance);
    }
}
