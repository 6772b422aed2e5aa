using System.Text.Json;

namespace VenueStreams.Testing;

/// <summary>One filter of one feed on one connection.</summary>
internal sealed class DerivaDexSubscription(string feed)
{
    public string Feed => feed;

    public string? Symbol { get; init; }

    public decimal Aggregation { get; init; }

    public string? Trader { get; init; }

    public string? Strategy { get; init; }

    public int? Reason { get; init; }

    public long NextOrdinal { get; set; }

    public string Key => field ??= feed switch
    {
        DerivaDexFeeds.BookL2 => $"{feed}|symbol={Symbol}|aggr={Aggregation.Plain()}",
        DerivaDexFeeds.BookL3 => $"{feed}|symbol={Symbol}",
        DerivaDexFeeds.MarkPrice => $"{feed}|symbols={Symbol}",
        DerivaDexFeeds.OrderUpdate => $"{feed}|trader={Trader}|strategy={Strategy}|symbol={Symbol}|reason={Reason}",
        DerivaDexFeeds.StrategyUpdate => $"{feed}|trader={Trader}|strategy={Strategy}|reason={Reason}",
        _ => $"{feed}|trader={Trader}|reason={Reason}",
    };

    public bool Passes(int reason, string? symbol = null) =>
        Strategy is null or DerivaDexJson.StrategyHash && (Reason ?? reason) == reason && (symbol is null || (Symbol ?? symbol) == symbol);
}

internal sealed class DerivaDexSession
{
    public List<DerivaDexSubscription> Subscriptions { get; } = [];

    public long NextOrdinal { get; set; }
}

/// <summary>Wraps rows in the feed envelope and numbers the frames, before any fault touches them.</summary>
internal sealed class DerivaDexFeeds(SimulatorContext context, DerivaDexSimulatorOptions options)
{
    public const string BookL2 = "ORDER_BOOK_L2";
    public const string BookL3 = "ORDER_BOOK_L3";
    public const string MarkPrice = "MARK_PRICE";
    public const string OrderUpdate = "ORDER_UPDATE";
    public const string StrategyUpdate = "STRATEGY_UPDATE";
    public const string TraderUpdate = "TRADER_UPDATE";

    private long _sequence;

    public static DerivaDexSession SessionOf(Connection connection) => (DerivaDexSession)connection.Session!;

    public void Publish<T>(string feed, Func<DerivaDexSubscription, IReadOnlyList<T>> select, Action<Utf8JsonWriter, T> write, bool reliable = false)
    {
        foreach (var connection in context.Connections.Open)
        {
            foreach (var subscription in SessionOf(connection).Subscriptions)
            {
                if (subscription.Feed != feed || !connection.IsHealthy || select(subscription) is not { Count: > 0 } rows)
                {
                    continue;
                }

                var frame = Frame(connection, subscription, "UPDATE", rows, write);
                foreach (var key in rows.OfType<DerivaDexRow>().SelectMany(row => row.FactKeysOf(subscription.Trader)))
                {
                    context.Ledger.Carrying(key, frame);
                }

                if (reliable)
                {
                    connection.Send(frame);
                }
                else
                {
                    connection.Push(frame);
                }
            }
        }
    }

    public void PushPartial<T>(Connection connection, DerivaDexSubscription subscription, IEnumerable<T> rows, Action<Utf8JsonWriter, T> write) =>
        connection.Push(Frame(connection, subscription, "PARTIAL", rows, write));

    private byte[] Frame<T>(Connection connection, DerivaDexSubscription subscription, string type, IEnumerable<T> rows, Action<Utf8JsonWriter, T> write) =>
        Json.Object(json =>
        {
            // The sequence is the whole server's, so it has holes.
            json.WriteNumber("sequence", _sequence += 1 + (_sequence % 3));
            json.WriteNumber("ordinal", options.OrdinalPerSubscription ? subscription.NextOrdinal++ : SessionOf(connection).NextOrdinal++);
            json.WriteString("feed", subscription.Feed);
            json.WriteString("subscriptionKey", subscription.Key);
            json.WriteStartObject("contents");
            json.WriteString("messageType", type);
            json.WriteArray("data", rows, write);
            json.WriteEndObject();
        });
}
