using System.Globalization;
using VenueStreams.Adapters;

namespace VenueStreams.Jojo;

internal sealed class JojoNormalizer
{
    private static readonly Dictionary<string, JojoPerpetualBalance> NoBalances = [];

    private readonly FeedContext _context;
    private readonly Dictionary<string, JojoMarketState> _markets = [];
    private readonly string[] _wanted;
    private readonly List<Position> _positions = [];
    private readonly HashSet<string> _collected = [];
    private HashSet<string> _openMarkets;
    private HashSet<string> _wereOpen = [];
    private long? _lastBlock;
    private DateTimeOffset _lastBlockAt;
    private bool _holdsJusd;
    private DateTimeOffset _lastPushedAt;

    public JojoNormalizer(FeedContext context)
    {
        _context = context;
        Account = context.Accounts is [var only] ? only : null;
        _wanted = context.Settings.GetValueOrDefault(JojoAdapter.MarketsSetting, "").Split(',', StringSplitOptions.RemoveEmptyEntries);
        Trades = new(context, Account);
        _openMarkets = [.. context.OpenPositions(Account).Select(position => position.Symbol)];
        Array.ForEach(_wanted, market => MarketOf(market));
        foreach (var (name, matchedAt) in context.Marks.StartingWith(JojoMarketState.UnsettledMarks))
        {
            var path = name.Split('/', 3);
            var match = new JojoTrade { Id = long.Parse(path[0], CultureInfo.InvariantCulture), IsBuyer = path[1] == "buy", MarketId = path[2] };
            Trades.Restore(match, MarketOf(match.MarketId), (long)matchedAt);
        }

        foreach (var path in context.Marks.StartingWith(FollowedOrders.Prefix).Select(mark => mark.Name.Split('/', 2)))
        {
            MarketOf(path[1]).FollowedOrders.Add(path[0]);
        }
    }

    /// <summary>Null only when raw frames are replayed, since most frames do not name it.</summary>
    public string? Account { get; }

    public IReadOnlyList<JojoMarketState> Markets => [.. _markets.Values.Where(market => market.Id.Length > 0).OrderBy(market => market.Id, StringComparer.Ordinal)];

    /// <summary>True when history has shown a trade or an income later than the last pushed balances.</summary>
    public bool BalancesAreBehind { get; set; }

    public JojoTrades Trades { get; }

    public Action? BalancesFellBehind { get; set; }

    /// <summary>Called when the socket has given a fill or an income, which a push of the balances need not follow.</summary>
    public Action? BalancesMayChange { get; set; }

    /// <summary>Hears of each market that turns up after this is set.</summary>
    public Action<JojoMarketState>? MarketAdded { get; set; }

    public bool Wants(string market) => _wanted.Length == 0 || _wanted.Contains(market);

    public bool IsNamed(string market) => _wanted.Contains(market);

    /// <summary>A REST row need not name the market that it was asked for. One that the socket gave so keeps its key.</summary>
    public void NormalizeListed(JojoIncome income, JojoMarketState market)
    {
        if (income.MarketId is null && !market.Incomes.HasSeen(JojoMapping.ToMovement(income, Account).Key!))
        {
            income.MarketId = market.Id;
        }

        Normalize(income);
    }

    public JojoMarketState MarketOf(string id)
    {
        if (!_markets.TryGetValue(id, out var market))
        {
            market = _markets[id] = new(id, Account, _context);
            if (id.Length > 0)
            {
                MarketAdded?.Invoke(market);
            }
        }

        return market;
    }

    public void Normalize(object message)
    {
        switch (message)
        {
            case JojoTrade trade when Wants(trade.MarketId):
                var traded = MarketOf(trade.MarketId);
                NoteFact(traded, Trades.Apply(trade, traded), trade.Time);
                break;
            case JojoOrder order when Wants(order.MarketId) && (Account is null || order.Account is null || Account.Equals(order.Account, StringComparison.OrdinalIgnoreCase)):
                Apply(order);
                break;
            case JojoIncome income:
                var earning = MarketOf(income.MarketId ?? "");
                NoteFact(earning, earning.Incomes.EmitOnce(JojoMapping.ToMovement(income, Account), income.Id), income.Time);
                break;
            case JojoAccountUpdate update:
                Apply(update);
                break;
        }
    }

    /// <summary>Emits the venue's absolute figures. Fills and incomes are never added on top: they are inside, or soon will be.</summary>
    public void Apply(JojoAccountUpdate update)
    {
        var balances = update.Balances;
        if (IsStale(balances))
        {
            return;
        }

        _lastBlockAt = _context.ReceivedAt;
        _lastBlock = balances.LastUpdatedBlockNumber ?? _lastBlock;
        _lastPushedAt = _context.Origin == Origin.Live ? _context.VenueNow : _lastPushedAt;
        var revision = _context.NextRevision();
        Emit(JojoMapping.ToMargin(update, Account, revision));
        EmitBalance(update, revision, JojoMapping.Usdc, balances.PrimaryCreditAmount, balances.AvailableWithdrawAmount, balances.PendingWithdrawPrimaryCreditAmount);
        if (_holdsJusd |= balances.SecondaryCreditAmount is not (null or 0))
        {
            EmitBalance(update, revision, "JUSD", balances.SecondaryCreditAmount, null, balances.PendingWithdrawSecondaryCreditAmount);
        }

        CollectPositions(update, revision);
        foreach (var position in _positions)
        {
            Emit(position);
        }

        if (_context.Origin != Origin.Live)
        {
            // A snapshot in doubt is not applied, so only the state knows what is open.
            _openMarkets = [.. _context.OpenPositions(Account).Select(position => position.Symbol)];
        }
    }

    private void Apply(JojoOrder order)
    {
        var mapped = JojoMapping.ToOrder(order, Account ?? order.Account);
        _context.Emit(mapped);
        if (!_context.CanCatchUp)
        {
            return;
        }

        var market = MarketOf(order.MarketId);
        if (order is { PendingAmount: > 0 } && !mapped.IsOpen)
        {
            market.FollowedOrders.Add(mapped.OrderId, _context.ReceivedAt);
        }
        else if (!market.FollowedOrders.IsEmpty && !mapped.IsOpen)
        {
            market.FollowedOrders.Remove(mapped.OrderId);
        }
    }

    private void NoteFact(JojoMarketState market, bool isNew, DateTimeOffset? time)
    {
        market.HasTraded = true;
        if (isNew && _context.Origin == Origin.Live)
        {
            BalancesMayChange?.Invoke();
        }

        if (isNew && _context.Origin != Origin.Live && !(time < _lastPushedAt))
        {
            BalancesAreBehind = true;
            BalancesFellBehind?.Invoke();
        }
    }

    /// <summary>A lower block is a late reply. One that stays lower over REST means that the venue has been reset.</summary>
    private bool IsStale(JojoBalances balances) =>
        balances.LastUpdatedBlockNumber < _lastBlock && (_context.Origin == Origin.Live || !_context.IsSettled(_lastBlockAt));

    /// <summary>The list need not be whole, so a market that it leaves out takes its size from the balances on chain.</summary>
    private void CollectPositions(JojoAccountUpdate update, long revision)
    {
        (_wereOpen, _openMarkets) = (_openMarkets, _wereOpen);
        _openMarkets.Clear();
        _collected.Clear();
        _positions.Clear();
        foreach (var listed in update.Positions ?? [])
        {
            // A market can be listed twice, closed and open again.
            if (listed.Status is null or "OPEN" || !ListsAsOpen(update, listed.MarketId))
            {
                Add(JojoMapping.ToPosition(listed, update, Account, revision));
            }
        }

        foreach (var (market, _) in update.Balances.PerpetualBalances ?? NoBalances)
        {
            CollectFromChain(market, update, revision);
        }

        foreach (var market in _wereOpen)
        {
            CollectFromChain(market, update, revision);
        }
    }

    private void CollectFromChain(string market, JojoAccountUpdate update, long revision)
    {
        if (_collected.Contains(market))
        {
            return;
        }

        var chain = update.Balances.PerpetualBalances;
        var paper = chain?.GetValueOrDefault(market)?.PaperAmount ?? 0;
        if (chain is null && update.Positions is null)
        {
            _openMarkets.Add(market);
        }
        else if (paper != 0 || _wereOpen.Contains(market))
        {
            Add(new() { Account = Account, Revision = revision, Message = update, Symbol = market, Quantity = paper });
        }
    }

    private static bool ListsAsOpen(JojoAccountUpdate update, string market) =>
        update.Positions!.Any(other => other.MarketId == market && other.Status == "OPEN");

    private void Add(Position position)
    {
        _positions.Add(position);
        _collected.Add(position.Symbol);
        if (position.Quantity != 0)
        {
            _openMarkets.Add(position.Symbol);

            // It may have been listed and delisted while we were away.
            MarketOf(position.Symbol);
        }
    }

    private void EmitBalance(JojoAccountUpdate update, long revision, string asset, decimal? total, decimal? available, decimal? locked)
    {
        if (total is not null)
        {
            Emit(new Balance { Account = Account, Revision = revision, Message = update, Asset = asset, Total = total, Available = available, Locked = locked });
        }
    }

    private void Emit(StateEvent state)
    {
        if (_context.Origin == Origin.Live)
        {
            _context.Emit(state);
        }
        else
        {
            _context.EmitSnapshot(state, BalancesAreBehind);
        }
    }
}
