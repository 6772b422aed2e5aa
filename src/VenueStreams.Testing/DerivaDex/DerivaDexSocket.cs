using System.Text.Json;

namespace VenueStreams.Testing;

/// <summary>Subscriptions. Each filter has its own key and snapshot. A refused feed fails the acknowledgement but not the request's other feeds.</summary>
internal sealed class DerivaDexSocket(SimulatorContext context, DerivaDexSimulatorOptions options, DerivaDexFeeds feeds, DerivaDexEngine engine) : SocketProtocol
{
    public override string BasePath => "/realtime-api";

    public override void Opened(Connection connection, VenueRequest request) => connection.Session = new DerivaDexSession();

    public override void Receive(Connection connection, string message)
    {
        // A frame held back must not outlive its subscription.
        connection.ReleaseHeldFrame();
        string? action = null;
        string? nonce = null;
        Dispatch(
            message,
            command =>
            {
                action = command.GetProperty("action").GetString();
                nonce = command.Optional("nonce")?.GetString();
                Run(connection, action, nonce, [.. command.GetProperty("feeds").EnumerateArray()]);
            },
            () => Acknowledge(connection, action, nonce, "The request could not be read."));
    }

    private static void Drop(Connection connection, string feed)
    {
        DerivaDexFeeds.SessionOf(connection).Subscriptions.RemoveAll(subscription => subscription.Feed == feed);
        connection.Topics.Remove(feed);
    }

    private static List<JsonElement> Filters(JsonElement? parameters, string name) => parameters?.Optional(name) is { } filters ? [.. filters.EnumerateArray()] : [];

    private static List<DerivaDexSubscription> UserFilters(string feed, JsonElement? parameters, string name) =>
        Filters(parameters, name).ConvertAll(filter => new DerivaDexSubscription(feed)
        {
            Trader = filter.GetProperty("traderAddress").GetString() ?? "",
            Strategy = filter.Optional("strategyIdHash")?.GetString(),
            Symbol = filter.Optional("symbol")?.GetString(),
            Reason = filter.Optional("reason")?.GetInt32(),
        });

    private void Run(Connection connection, string? action, string? nonce, List<JsonElement> requested)
    {
        if (requested.Count == 0 || action is not ("SUBSCRIBE" or "UNSUBSCRIBE"))
        {
            Acknowledge(connection, action, nonce, "The action is unknown or names no feed.");
        }
        else if (action == "SUBSCRIBE")
        {
            Subscribe(connection, nonce, requested);
        }
        else
        {
            requested.ConvertAll(feed => feed.GetString() ?? "").ForEach(feed => Drop(connection, feed));
            Acknowledge(connection, action, nonce, error: null);
        }
    }

    private void Subscribe(Connection connection, string? nonce, List<JsonElement> requested)
    {
        var accepted = new List<DerivaDexSubscription>();
        string? error = null;
        var acknowledges = true;
        foreach (var item in requested)
        {
            var feed = item.GetProperty("feed").GetString() ?? "";
            var filters = ReadFilters(feed, item.Optional("params"));
            switch (context.Faults.TakeTopicAnswer(feed))
            {
                case TopicAnswer.Ignore:
                    acknowledges = false;
                    break;
                case TopicAnswer.Accept when filters.Count > 0 && filters.TrueForAll(IsValid):
                    accepted.AddRange(filters);
                    break;
                default:
                    error = $"{feed} is not available with these filters.";
                    break;
            }
        }

        if (options.SubscribeReplaces)
        {
            accepted.ForEach(subscription => Drop(connection, subscription.Feed));
        }

        if (acknowledges)
        {
            Acknowledge(connection, "SUBSCRIBE", nonce, error);
        }

        accepted.ForEach(subscription => Start(connection, subscription));
    }

    private List<DerivaDexSubscription> ReadFilters(string feed, JsonElement? parameters) => feed switch
    {
        DerivaDexFeeds.BookL2 when Filters(parameters, "orderBookL2Filters") is { Count: > 0 } filters => filters.ConvertAll(filter => new DerivaDexSubscription(feed)
        {
            Symbol = filter.GetProperty("symbol").GetString() ?? "",
            Aggregation = filter.GetProperty("aggregation").GetDecimal(),
        }),
        DerivaDexFeeds.BookL2 =>
            [.. from book in engine.Books from step in book.Value.Aggregations select new DerivaDexSubscription(feed) { Symbol = book.Key, Aggregation = step }],
        DerivaDexFeeds.BookL3 or DerivaDexFeeds.MarkPrice when Filters(parameters, "symbols") is { Count: > 0 } symbols =>
            symbols.ConvertAll(symbol => new DerivaDexSubscription(feed) { Symbol = symbol.GetString() ?? "" }),
        DerivaDexFeeds.BookL3 or DerivaDexFeeds.MarkPrice => [.. engine.Books.Keys.Select(symbol => new DerivaDexSubscription(feed) { Symbol = symbol })],
        DerivaDexFeeds.OrderUpdate => UserFilters(feed, parameters, "orderFilters"),
        DerivaDexFeeds.StrategyUpdate => UserFilters(feed, parameters, "strategyFilters"),
        DerivaDexFeeds.TraderUpdate => UserFilters(feed, parameters, "traderFilters"),
        _ => [],
    };

    private bool IsValid(DerivaDexSubscription subscription) =>
        (subscription.Symbol is null || context.HasMarket(subscription.Symbol))
        && (subscription.Trader is null || DerivaDexJson.IsAddress(subscription.Trader, prefixed: true))
        && (subscription.Feed != DerivaDexFeeds.BookL2 || engine.Books[subscription.Symbol!].Aggregations.Contains(subscription.Aggregation));

    private void Start(Connection connection, DerivaDexSubscription subscription)
    {
        var subscriptions = DerivaDexFeeds.SessionOf(connection).Subscriptions;
        subscriptions.RemoveAll(other => other.Key == subscription.Key);
        subscriptions.Add(subscription);
        connection.Topics.Add(subscription.Feed);
        switch (subscription.Feed)
        {
            case DerivaDexFeeds.BookL2:
                feeds.PushPartial(connection, subscription, DerivaDexBook.Aggregate(engine.Books[subscription.Symbol!].Orders, subscription.Aggregation), DerivaDexJson.WriteLevel);
                break;
            case DerivaDexFeeds.BookL3:
                feeds.PushPartial(connection, subscription, engine.Books[subscription.Symbol!].Orders, DerivaDexJson.WriteBookOrder);
                break;
            case DerivaDexFeeds.MarkPrice:
                feeds.PushPartial(connection, subscription, [engine.Marks[subscription.Symbol!]], DerivaDexJson.WriteMark);
                break;
            default:
                feeds.PushPartial<DerivaDexRow>(connection, subscription, [], (_, _) => { });
                break;
        }
    }

    private void Acknowledge(Connection connection, string? action, string? nonce, string? error)
    {
        if (options.AcknowledgementsUseOrdinal)
        {
            DerivaDexFeeds.SessionOf(connection).NextOrdinal++;
        }

        connection.Send(Json.Object(json =>
        {
            json.WriteOptional("action", action);
            json.WriteOptional("nonce", nonce);
            json.WriteObject("result", result => result.WriteOptional("error", error));
        }));
    }
}
