using System.Text.Json;

namespace VenueStreams.Testing;

/// <summary>Matches off chain and settles later. Only a settled trade moves the position and the credit.</summary>
internal sealed class JojoEngine : VenueEngine
{
    public const string Topic = "account";
    public const long OrderIdBase = 310_000_000_000_000;

    private readonly List<Versioned<JojoTrade>> _pending = [];
    private readonly Versioned<JojoChain> _chain;
    private readonly JojoSimulatorOptions _options;
    private long _index = 5_000_000;

    public JojoEngine(SimulatorContext context, JojoSimulatorOptions options)
        : base(context)
    {
        _options = options;
        _chain = new Versioned<JojoChain>(Clock, new JojoChain(20_000_000, []));
        Orders = new OrderArchive(context, order => order.Symbol);
        Histories = Markets.ToDictionary(market => market.Symbol, _ => new JojoMarketHistory(context));
        foreach (var history in Histories.Values)
        {
            context.RestartIds += history.RestartIds;
        }

        context.Ledger.ReportsPositions = true;
        State.Credit(Account, Usdc, OpeningBalance);
    }

    public static IReadOnlyList<Market> Markets { get; } =
        [new("btcusdc", 60_000m, 1m, 0.001m), new("ethusdc", 3_000m, 0.1m, 0.01m), new("solusdc", 150m, 0.01m, 0.1m)];

    public OrderArchive Orders { get; }

    public Dictionary<string, JojoMarketHistory> Histories { get; }

    private string Account => Context.Accounts[0];

    public JojoAccount AccountAt(long moment) => new(
        State.BalanceOf(Account, Usdc, moment).Available,
        _chain.At(moment).Block,
        [.. Markets.Select(market => new JojoHolding(
            market,
            State.PositionOf(Account, market.Symbol, moment),
            _chain.At(moment).Credits.GetValueOrDefault(market.Symbol)))])
    {
        NullForEmptyLists = _options.NullForEmptyLists,
    };

    public void WriteOrder(Utf8JsonWriter json, Order order) =>
        JojoJson.WriteOrder(json, order, _options.PartialFilledIsFinal);

    public byte[] AccountFrame() => JojoJson.Event("ACCOUNT_UPDATE", AccountAt(VenueClock.Latest).Write);

    public override Order Place(string account, Market market, bool buy, decimal quantity, decimal? price) =>
        Announce(CreateOrder(account, market, buy, quantity, price));

    public override void Fill(Order order, decimal quantity) => Resolve(Match(order, quantity, isMaker: true, NextTradeId(order), announce: false), settles: true);

    public override void Cancel(Order order) => Announce(order with { Cancelled = order.Remaining });

    public override void Step()
    {
        switch (Random.Next(100))
        {
            case < 15:
                PlaceOrCancel(Account, enough: 6);
                break;
            case < 20:
                Cancel(PickOrPlaceOrder(Account));
                break;
            case < 45:
                var resting = PickOrPlaceOrder(Account);
                Fill(resting, RandomPart(resting));
                break;
            case < 60:
                var taking = PlaceRandomOrder(Account);
                Resolve(Match(taking, taking.Quantity, isMaker: false, NextTradeId(taking), announce: true), settles: true);
                break;
            case < 74 when _pending.Count < 4:
                var matched = PickOrPlaceOrder(Account);
                _pending.Add(Match(matched, RandomPart(matched), Random.OneIn(2), NextTradeId(matched), announce: true));
                Report(_pending[^1], isPending: true);
                break;
            case < 88 when _pending.Count > 0:
                ResolvePending(Random.Pick(_pending));
                break;
            case >= 88 and < 91:
                TradeWithSelf();
                break;
            case 91:
                Liquidate(Random.Pick(Context.Markets));
                break;
            case 92 or 93:
                // Deposits and withdrawals happen on chain and have no income row.
                State.Credit(Account, Usdc, Random.SignedMoney(500));
                MineBlock();
                break;
            default:
                PayFunding(Random.Pick(Context.Markets), Random.SignedMoney(5));
                break;
        }
    }

    public override void Settle()
    {
        while (_pending.Count > 0)
        {
            ResolvePending(_pending[0]);
        }
    }

    public void PayFunding(Market market, decimal amount)
    {
        var history = Histories[market.Symbol];
        var income = new JojoIncome(++history.LastIncomeId, market.Symbol, amount, Clock.NowMilliseconds);
        history.Incomes.Add(income);
        var key = $"jojo:{Account}:movement:{market.Symbol}:{income.Id}";
        var movement = new LedgerMovement(
            key, Account, income.Id.Digits(), Usdc, amount, LedgerMovementStatus.Completed, income.Time);
        Context.Ledger.Add(movement, history.CreateListing());
        Context.Connections.Publish(Topic, () => Context.Ledger.Carrying(
            key, JojoJson.Event("INCOME_UPDATE", json => json.WriteArray("incomes", [income], JojoJson.WriteIncome))));
        Book(market, amount, closesPosition: false);
    }

    public void Delist(Market market, bool historyAnswers)
    {
        _pending.FindAll(trade => trade.Value.Order.Market == market).ForEach(ResolvePending);
        OpenOrdersOf(Account).FindAll(order => order.Market == market).ForEach(Cancel);
        Context.Delist(market);
        Histories[market.Symbol].IsRefused = !historyAnswers;
    }

    /// <summary>Undoes a settled trade in the ledger, the order, the position and the credit.</summary>
    /// <returns>False if there is no such trade since the last loss of history.</returns>
    public bool Fail(LedgerFill fill)
    {
        if (FindTrade(fill) is not { } versions || !Context.Ledger.Fail(fill))
        {
            return false;
        }

        var trade = versions.Value;
        var order = Orders.Find(trade.Order.Id, VenueClock.Latest)!;
        var change = order.Signed(trade.Quantity);
        State.MovePosition(Account, order.Symbol, -change, order.Price);
        Publish(versions.Value = trade with { Status = "FAILED", RealizedPnl = 0m });
        Announce(order with { Filled = order.Filled - trade.Quantity, Failed = order.Failed + trade.Quantity });
        Book(order.Market, (change * order.Price) + trade.Fee, closesPosition: true);
        return true;
    }

    protected override string CreateOrderId(long number) => (OrderIdBase + number).Digits();

    private Versioned<JojoTrade>? FindTrade(LedgerFill fill) => Histories.GetValueOrDefault(fill.Symbol)?.Trades
        .Read(VenueClock.Latest, false, trade => trade.Value.Time < fill.Time, trade => trade.Value.Time > fill.Time)
        .FirstOrDefault(trade => trade.Value.Id.Digits() == fill.Id && trade.Value.Order.Id == fill.OrderId);

    // The holes stand for other accounts' trades.
    private long NextTradeId(Order order) => Histories[order.Symbol].LastTradeId += Random.OneIn(4) ? 2 : 1;

    private Versioned<JojoTrade> Match(Order order, decimal quantity, bool isMaker, long id, bool announce)
    {
        var history = Histories[order.Symbol];
        var created = new JojoTrade(id, order, quantity, isMaker, Clock.NowMilliseconds, history.CreateListing());
        var trade = new Versioned<JojoTrade>(Clock, created);
        history.Trades.Add(trade);
        var matched = order with { Pending = order.Pending + quantity };
        if (announce)
        {
            Publish(trade.Value);
            Announce(matched);
        }
        else
        {
            Orders.Save(matched);
        }

        return trade;
    }

    private void ResolvePending(Versioned<JojoTrade> trade)
    {
        _pending.Remove(trade);
        Report(trade, isPending: false);
        Resolve(trade, settles: !Random.OneIn(5));
    }

    private void Report(Versioned<JojoTrade> match, bool isPending) =>
        Context.Ledger.Observers.ForEach(observer => observer.OnMatch(match, match.Value.Order.Symbol, match.Value.Time, isPending));

    private void Resolve(Versioned<JojoTrade> versions, bool settles)
    {
        var trade = versions.Value;
        var order = Orders.Find(trade.Order.Id, VenueClock.Latest)!;
        order = order with { Pending = order.Pending - trade.Quantity };
        if (!settles)
        {
            Publish(versions.Value = trade with { Status = "FAILED" });
            Announce(order with { Failed = order.Failed + trade.Quantity });
            return;
        }

        var change = order.Signed(trade.Quantity);
        var key = $"jojo:{Account}:fill:{order.Symbol}:{trade.Id}:{(order.IsBuy ? "buy" : "sell")}";
        var id = trade.Id.Digits();
        var fill = new LedgerFill(
            key, Account, order.Symbol, id, order.Id, order.IsBuy, order.Price, trade.Quantity, trade.Fee, trade.Time);
        Context.Ledger.Add(fill, trade.Listing);
        var realizedPnl = State.MovePosition(Account, order.Symbol, change, order.Price);
        Publish(versions.Value = trade with { Status = "SETTLED", RealizedPnl = realizedPnl }, key);
        Announce(order with { Filled = order.Filled + trade.Quantity });
        Book(order.Market, (-change * order.Price) - trade.Fee, closesPosition: true);
    }

    private void TradeWithSelf()
    {
        var maker = PickOrPlaceOrder(Account);
        var taker = Place(Account, maker.Market, !maker.IsBuy, RandomPart(maker), maker.Price);
        var id = NextTradeId(maker);
        Resolve(Match(maker, taker.Quantity, isMaker: true, id, announce: false), settles: true);
        Resolve(Match(taker, taker.Quantity, isMaker: false, id, announce: false), settles: true);
    }

    // A liquidation closes the position with no order and no trade of the account's own.
    private void Liquidate(Market market)
    {
        var quantity = State.PositionOf(Account, market.Symbol).Quantity;
        if (quantity != 0)
        {
            State.MovePosition(Account, market.Symbol, -quantity, market.Price);
            Book(market, quantity * market.Price, closesPosition: true);
        }
    }

    // A market's credit reaches the primary credit only while the position is flat.
    private void Book(Market market, decimal amount, bool closesPosition)
    {
        var credit = _chain.Value.Credits.GetValueOrDefault(market.Symbol);
        credit = credit with { Amount = credit.Amount + amount };
        if (State.PositionOf(Account, market.Symbol).Quantity == 0)
        {
            State.Credit(Account, Usdc, credit.Amount);
            credit = new JojoCredit(0m, credit.SerialNumber + (closesPosition ? 1 : 0));
        }

        _chain.Value = _chain.Value with { Credits = _chain.Value.Credits.SetItem(market.Symbol, credit) };
        MineBlock();
    }

    private void MineBlock()
    {
        _chain.Value = _chain.Value with { Block = _chain.Value.Block + 1 };
        Context.Connections.Publish(Topic, AccountFrame);
    }

    private Order Announce(Order order)
    {
        var saved = Orders.Save(order);
        PublishIndexed("ORDER_UPDATE", "order", saved.Symbol, json => WriteOrder(json, saved));
        return saved;
    }

    private void Publish(JojoTrade trade, string? factKey = null) =>
        PublishIndexed("TRADE_UPDATE", "trade", trade.Order.Symbol, json => JojoJson.WriteTrade(json, trade), factKey);

    private void PublishIndexed(string name, string member, string symbol, Action<Utf8JsonWriter> body, string? factKey = null)
    {
        _index += Random.Next(1, 50);
        Context.Connections.Publish(
            Topic,
            () => Context.Ledger.Carrying(factKey, JojoJson.Event(name, json =>
            {
                json.WriteObject(member, body);
                json.WriteNumber("index", _index);
                json.WriteNumber("timestamp", Clock.Now.ToUnixTimeMilliseconds());
            })),
            connection => connection.Session is not string marketId || marketId == symbol);
    }
}
