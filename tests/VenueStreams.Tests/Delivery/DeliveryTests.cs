using VenueStreams.DerivaDex;
using VenueStreams.Jojo;

namespace VenueStreams.Tests.Delivery;

public class DeliveryTests
{
    [Fact]
    public async Task Nothing_is_lost_between_starting_and_the_first_read()
    {
        await using var server = await ScriptedServer.SendingAsync(FillsThenAnOrder(20_000));
        await using var client = new VenueClient(new() { QueueCapacity = 100 });
        client.AddJojo(server.Point(new JojoOptions { PrivateKey = Frames.Key }));
        await client.StartAsync();
        await Wait.UntilAsync(() => client.State.Orders.Count == 1);

        var log = new EventLog(client);
        await log.WaitForAsync<Order>();

        log.Of<Fill>().Select(fill => ((JojoTrade)fill.Message).Id).Should().Equal(Enumerable.Range(0, 20_000).Select(id => (long)id));
    }

    [Fact]
    public async Task An_application_that_only_reads_the_state_never_stalls_and_a_late_reader_is_told_what_was_left_out()
    {
        await using var server = await ScriptedServer.SendingAsync(FillsThenAnOrder(5_000));
        await using var client = new VenueClient(new() { QueueCapacity = 10, BacklogCapacity = 500 });
        client.AddJojo(server.Point(new JojoOptions { PrivateKey = Frames.Key }));
        await client.StartAsync();

        await Wait.UntilAsync(() => client.State.Orders.Count == 1);
        await client.DisposeAsync();
        var events = await client.ReadAllAsync().ToListAsync();

        events.OfType<Fill>().Should().HaveCountGreaterThan(400).And.HaveCountLessThan(700);
        events.Last(next => next is not Status).Should().BeOfType<Gap>().Which.Reason.Should().Contain("BacklogCapacity");
    }

    [Fact]
    public async Task The_state_includes_an_event_when_the_reader_gets_it()
    {
        await using var server = await ScriptedServer.SendingAsync(Enumerable.Range(0, 3000).Select(ordinal => Frames.Book(ordinal, ordinal == 0, Frames.Level(0, 50, ordinal + 1))));
        await using var client = new VenueClient();
        client.AddDerivaDex(server.Point(new DerivaDexOptions()));

        await foreach (var book in client.ReadAllAsync().OfType<Book>().TakeWhile(book => book.Bids[0].Quantity < 3000))
        {
            client.State.FindQuote(book.Venue, book.Symbol).Value.Bid.Value.Quantity.Should().BeGreaterThanOrEqualTo(book.Bids[0].Quantity);
        }
    }

    [Fact]
    public async Task A_reader_that_blocks_its_thread_does_not_stop_the_socket()
    {
        await using var venue = await JojoSimulator.StartAsync();
        await using var client = new VenueClient();
        client.Add(venue);

        await Task.Run(async () =>
        {
            await foreach (var _ in client.ReadAllAsync().Where(next => next is Status { State: SessionState.Live }).Take(1))
            {
                var order = venue.PlaceOrder();
                SpinWait.SpinUntil(() => client.State.FindOrder(venue.Venue, order) is not null, Wait.Deadline).Should().BeTrue();
            }
        });
    }

    [Fact]
    public async Task A_second_reader_is_refused_until_the_first_has_left()
    {
        await using var server = await ScriptedServer.SendingAsync([Frames.JojoFill(1)]);
        await using var client = new VenueClient();
        client.AddJojo(server.Point(new JojoOptions { PrivateKey = Frames.Key }));

        await foreach (var _ in client.ReadAllAsync().Take(1))
        {
            await Assert.ThrowsAsync<InvalidOperationException>(async () => await client.ReadAllAsync().FirstAsync());
        }

        (await client.ReadAllAsync().OfType<Fill>().FirstAsync()).Quantity.Should().Be(2);
    }

    private static IEnumerable<string> FillsThenAnOrder(int count) => Enumerable.Range(0, count).Select(id => Frames.JojoFill(id))
        .Append("""{"event":"ORDER_UPDATE","order":{"id":5,"marketId":"solusdc","status":"NEW"},"index":1}""");
}
