using System.Text.Json.Nodes;
using Nethereum.Signer;
using VenueStreams.Jojo;
using static VenueStreams.VenueTests.JojoFrames;

namespace VenueStreams.VenueTests;

/// <summary>Serves the rows that a test books. Each change returns its push, which the test sends or loses.</summary>
internal sealed class JojoDesk(JojoSimulator socket) : ScriptedDesk(socket)
{
    public const string Ether = "ethusdc";
    public const string Doge = "dogeusdc";
    public const int PageSize = 3;

    public static readonly object UnknownMarket = new { code = 1201, message = "no such market" };

    private readonly SortedDictionary<long, JsonObject> _trades = [];
    private readonly SortedDictionary<long, JsonObject> _incomes = [];
    private readonly SortedDictionary<long, JsonObject> _orders = [];
    private long _lastId = 100;

    public string[] Listed { get; set; } = [Ether, Doge];

    public string[] Wanted { get; set; } = [];

    public object Balances { get; set; } = Account();

    /// <summary>How <c>fromId</c> is understood.</summary>
    public string Paging { get; set; } = "forward";

    /// <summary>The highest id that the histories show.</summary>
    public long ListsUpTo { get; set; } = long.MaxValue;

    public IReadOnlyList<decimal> Movements => [.. Of<Movement>().Select(movement => movement.Amount)];

    public static async Task<JojoDesk> CreateAsync() =>
        new(await JojoSimulator.StartAsync(new() { PushAccountOnConnect = false }));

    public object Trade(decimal amount, string marketId = Ether, object? changes = null)
    {
        lock (Gate)
        {
            var row = Merge(TradeRow(new { id = _lastId += 2, amount, marketId, time = Now }), changes);
            _trades[(long)row["id"]] = row;
            return new { @event = "TRADE_UPDATE", trade = row.DeepClone() };
        }
    }

    public object ChangeLastTrade(string status)
    {
        lock (Gate)
        {
            var row = _trades.Last().Value;
            row["status"] = status;
            return new { @event = "TRADE_UPDATE", trade = row.DeepClone() };
        }
    }

    public object Pay(decimal amount, string marketId = Ether, object? changes = null)
    {
        lock (Gate)
        {
            var row = Merge(Income(new { id = _lastId += 2, amount, marketId, time = Now }), changes);
            _incomes[_lastId] = row;
            return Incomes(row);
        }
    }

    public object SetOrder(long id, object? changes = null, long? index = null)
    {
        lock (Gate)
        {
            var row = _orders[id] = Merge(OrderRow(new { id }), changes);
            return new { @event = "ORDER_UPDATE", order = row, index = index ?? ++_lastId, timestamp = Now };
        }
    }

    public Order? LastOf(long orderId) => Of<Order>().LastOrDefault(order => order.OrderId == $"{orderId}");

    /// <summary>Takes <see cref="Doge"/> off the list. REST gives the reply for it from now on, if any.</summary>
    public void Delist(Reply? reply)
    {
        lock (Gate)
        {
            Listed = [Ether];
            Intercept = request => request["marketId"] == Doge ? reply : null;
        }
    }

    protected override bool BeginsRound(Request request) => request.Name == "balances";

    protected override void AddSession(VenueClient client) =>
        client.AddJojo(Prepare(new JojoOptions { Signer = new BlankSigner(socket.Accounts[0]), Markets = Wanted }));

    protected override Uri SignHandshake(Uri url)
    {
        var timestamp = new Request(url)["timestamp"];
        var message = $"account={socket.Accounts[0]}&timestamp={timestamp}";
        var signature = new EthereumMessageSigner().EncodeUTF8AndSign(message, new EthECKey(socket.PrivateKey));
        return new UriBuilder(url) { Query = $"timestamp={timestamp}&signature={signature}" }.Uri;
    }

    protected override Reply Answer(Request request) => new(200, request.Name switch
    {
        "time" => new { serverTime = Now },
        "exchangeInfo" => new { markets = Listed.Select(id => new { id }) },
        "balances" => Balances,
        "userTrades" => Page(_trades, request),
        "incomes" => Page(_incomes, request),
        "openOrders" => _orders.Values.Where(row => IsIn(row, request) && $"{row["availableAmount"]}" != "0"),
        _ => _orders.GetValueOrDefault(request.Number("orderId") ?? 0) ?? (object)new { code = 4004 },
    });

    private static bool IsIn(JsonObject row, Request request) =>
        ((string)row["marketId"] ?? Ether) == request["marketId"];

    private IEnumerable<JsonObject> Page(SortedDictionary<long, JsonObject> history, Request request)
    {
        var rows = history.Where(row => row.Key <= ListsUpTo && IsIn(row.Value, request)).ToList();
        var from = request.Number("fromId");
        var page = Paging switch
        {
            "oldest by default" when from is null => rows.Take(PageSize),
            "oldest always" => rows.Take(PageSize),
            "0 is latest" when from == 0 => rows.TakeLast(PageSize),
            _ when from is null => rows.TakeLast(PageSize),
            "oldest for any" => rows.Take(PageSize),
            "ignored" => rows.TakeLast(PageSize),
            "up to" => rows.Where(row => row.Key <= from).TakeLast(PageSize),
            "up to, 0 is latest" => rows.Where(row => from == 0 || row.Key <= from).TakeLast(PageSize),
            "below, newest first" => rows.Where(row => from == 0 || row.Key < from).TakeLast(PageSize).Reverse(),
            "latest above" => rows.Where(row => row.Key >= from).TakeLast(PageSize),
            "another id" => [],
            _ => rows.Where(row => row.Key >= from).Take(PageSize),
        };
        return page.Select(row => row.Value);
    }

    /// <summary>Real signatures would take most of a test's time, and only the handshake's is checked.</summary>
    private sealed class BlankSigner(string address) : IJojoSigner
    {
        public string Address => address;

        public ValueTask<byte[]> SignAsync(ReadOnlyMemory<byte> message, CancellationToken cancellationToken) =>
            new(new byte[65]);
    }
}
