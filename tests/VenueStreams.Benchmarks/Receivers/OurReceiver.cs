namespace VenueStreams.Benchmarks;

/// <summary>VenueStreams as a user has it: default options, the public API and <c>await foreach</c>.</summary>
internal sealed class OurReceiver(VenueDefinition venue, string name = "ours") : Receiver
{
    private readonly VenueClient _client = new();
    private Task _reading = Task.CompletedTask;

    public override string Name => name;

    /// <summary>The numbers that an event adds to the checksum. Null for an event that does not stand for a frame of its own.</summary>
    public static decimal? SumOf(VenueEvent next) => next switch
    {
        Book book => Sum(book.Bids.AsSpan()) + Sum(book.Asks.AsSpan()),
        Fill fill => fill.Price + fill.Quantity,
        Movement movement => movement.Amount,
        Order order => order.Price + order.FilledQuantity,
        Margin { Origin: Origin.Live } margin => margin.Equity,
        Portfolio { Origin: Origin.Live } => 0,
        Unreadable unreadable => throw new InvalidOperationException(unreadable.Reason),
        _ => null,
    };

    public override async Task ConnectAsync(ServerProcess server)
    {
        var (socket, rest) = (server.SocketUrl(Name), server.RestUrl);
        VenueSession session = venue.Name switch
        {
            SignalPlusVenue.Name => _client.AddSignalPlus(new() { SocketUrl = socket, RestUrl = rest, ApiKey = "benchmark", ApiSecret = "AAAA", Accounts = [TradeWorkload.Account] }),
            DltVenue.Name => _client.AddDlt(new() { SocketUrl = socket, RestUrl = rest, PrivateKey = JojoWorkload.Key }),
            JojoVenue.Name => _client.AddJojo(new() { SocketUrl = socket, RestUrl = rest, PrivateKey = JojoWorkload.Key }),
            _ => _client.AddDerivaDex(new() { SocketUrl = socket, RestUrl = rest }),
        };
        foreach (var symbol in (string[])["ETHP", "BTCP", "SOLP"])
        {
            await ((session as DerivaDex.DerivaDexSession)?.SubscribeBookAsync(symbol, 0.1m) ?? Task.CompletedTask);
        }

        _reading = ReadAsync();
        await session.WaitUntilLiveAsync().WaitAsync(TimeSpan.FromSeconds(30));
    }

    public override async ValueTask DisposeAsync()
    {
        await _client.DisposeAsync();
        await _reading;
        await base.DisposeAsync();
    }

    private static decimal Sum(ReadOnlySpan<BookLevel> levels)
    {
        decimal sum = 0;
        foreach (ref readonly var level in levels)
        {
            sum += level.Price + level.Quantity;
        }

        return sum;
    }

    // A collapsed update would leave the count short and the checksum wrong, and either fails the run.
    private async Task ReadAsync()
    {
        await foreach (var next in _client.ReadAllAsync())
        {
            if (SumOf(next) is { } sum)
            {
                Deliver(sum);
            }
        }
    }
}
