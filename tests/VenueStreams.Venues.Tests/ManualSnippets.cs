namespace VenueStreams.VenueTests;

/// <summary>The setup on each venue's page. It is compiled and never run, since it names no URL and would reach the real venues.</summary>
internal static class ManualSnippets
{
    public static async Task SignalPlusAsync(string apiKey, string apiSecret)
    {
        await using var client = new VenueClient();
        client.AddSignalPlus(new() { ApiKey = apiKey, ApiSecret = apiSecret, Accounts = ["20000101"] });

        await foreach (var next in client.ReadAllAsync())
        {
            if (next is Portfolio portfolio)
            {
                Console.WriteLine($"{portfolio.PortfolioId} is {portfolio.Status}");
            }
        }
    }

    public static async Task DltAsync(string privateKey, string customerCode)
    {
        await using var client = new VenueClient();
        client.AddDlt(new() { PrivateKey = privateKey, Customers = [customerCode] });

        await foreach (var next in client.ReadAllAsync())
        {
            if (next is Movement { Status: MovementStatus.Completed } movement)
            {
                Console.WriteLine($"{movement.Account} {movement.Kind} {movement.Amount} {movement.Asset}");
            }
        }
    }

    public static async Task DerivaDexAsync(string address)
    {
        await using var client = new VenueClient();
        var session = client.AddDerivaDex(new() { Traders = [address] });
        await session.SubscribeBookAsync("ETHP", aggregation: 1m);

        await foreach (var next in client.ReadAllAsync())
        {
            if (next is Fill fill)
            {
                var quote = client.State.FindQuote(DerivaDexVenue.Name, "ETHP");
                Console.WriteLine($"{fill.Side} {fill.Quantity} at {fill.Price}; best bid {quote?.Bid?.Price}");
            }
        }
    }

    public static async Task JojoAsync(string privateKey)
    {
        await using var client = new VenueClient();
        client.AddJojo(new() { PrivateKey = privateKey });

        await foreach (var next in client.ReadAllAsync())
        {
            if (next is Fill fill)
            {
                Console.WriteLine($"{fill.Side} {fill.Quantity} {fill.Symbol} at {fill.Price}, fee {fill.Fee}");
            }
        }
    }
}
