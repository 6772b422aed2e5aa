namespace VenueStreams.Testing;

/// <summary>Orders, trades and mark prices. One more trader, outside the ledger, fills the books and takes the other side.</summary>
internal sealed class DerivaDexEngine : VenueEngine
{
    private const int SelfMatch = 0;
    private const int SolvencyGuard = 1;
    private const int InvalidStrategy = 4;
    private const int OutsiderOrdersPerSide = 8;

    private readonly DerivaDexSimulatorOptions _options;
    private readonly DerivaDexFeeds _feeds;
    private readonly string _outsider;

    public DerivaDexEngine(SimulatorContext context, DerivaDexSimulatorOptions options, DerivaDexFeeds feeds)
        : base(context)
    {
        _options = options;
        _feeds = feeds;
        _outsider = "0x00" + Random.Hex(20);
        Funds = new DerivaDexFunds(context, options, feeds);
        OrderRows = new DerivaDexHistory<DerivaDexOrderRow>(context);
        MarkRows = new DerivaDexHistory<DerivaDexMarkRow>(context);
        Books = Markets.ToDictionary(market => market.Symbol, market => new DerivaDexBook(market, feeds));
        context.RestartIds += OrderRows.RestartIds;
        foreach (var history in Funds.Histories.Values)
        {
            context.RestartIds += history.RestartIds;
        }

        context.Ledger.ReportsPositions = true;
        context.Ledger.ReadBooks = () => Books.Values.SelectMany(book => book.ToLedger());
        Clock.Open();
        foreach (var market in Markets)
        {
            MoveMark(market);
            for (var count = 0; count < OutsiderOrdersPerSide * 2; count++)
            {
                PlaceOutsiderOrder(market, buy: count % 2 == 0);
            }
        }
    }

    public static IReadOnlyList<Market> Markets { get; } = [new("ETHP", 3_000m, 0.1m, 0.01m), new("BTCP", 60_000m, 1m, 0.001m)];

    public DerivaDexFunds Funds { get; }

    public DerivaDexHistory<DerivaDexOrderRow> OrderRows { get; }

    public DerivaDexHistory<DerivaDexMarkRow> MarkRows { get; }

    public Dictionary<string, DerivaDexBook> Books { get; }

    public Dictionary<string, DerivaDexMarkRow> Marks { get; } = [];

    public override Order Place(string account, Market market, bool buy, decimal quantity, decimal? price)
    {
        if (price is { } asked && Books[market.Symbol].WouldCross(buy, asked))
        {
            var best = Books[market.Symbol].Side(!buy).Min!.Price;
            throw new ArgumentException($"An order at {asked.Plain()} would cross the {market.Symbol} book, whose other side starts at {best.Plain()}.", nameof(price));
        }

        return Post(CreateOrder(account, market, buy, quantity, price ?? RestingPrice(market, buy)));
    }

    public override void Fill(Order order, decimal quantity) =>
        Match(order, quantity, _outsider, CreateOrder(_outsider, order.Market, !order.IsBuy, quantity, order.Price));

    public override void Cancel(Order order)
    {
        Announce(new DerivaDexOrderRow(DerivaDexOrderReason.Cancellation, order, order.Remaining));
        Rest(order with { Cancelled = order.Remaining });
    }

    public override void Step()
    {
        var trader = Random.Pick(Context.Accounts);
        var market = Random.Pick(Markets);
        var position = State.PositionOf(trader, market.Symbol).Quantity;
        switch (Random.Next(100))
        {
            case < 12:
                PlaceOrCancel(trader, enough: 6);
                break;
            case < 15:
                Cancel(PickOrPlaceOrder(trader));
                break;
            case < 37:
                var resting = PickOrPlaceOrder(trader);
                Fill(resting, RandomPart(resting));
                break;
            case < 43 when _options.MarketOrders:
                FillMarketOrder(trader, market, Random.OneIn(2), makerCount: Random.Next(2, 5));
                break;
            case < 57:
                Take(trader, BestOrder(market, Random.OneIn(2)), market.RandomQuantity(Random));
                break;
            case < 60:
                var own = PickOrPlaceOrder(trader);
                Take(trader, own, RandomPart(own));
                break;
            case 60 when position != 0:
                var maker = BestOrder(market, buy: position > 0);
                Match(maker, Math.Min(Math.Abs(position), maker.Remaining), trader, takerOrder: null);
                break;
            case 61:
                var backstop = PickOrPlaceOrder(trader);
                Match(backstop, RandomPart(backstop), _outsider, takerOrder: null);
                break;
            case 62:
                var refused = CreateOrder(trader, market, buy: true, market.RandomQuantity(Random), price: null);
                Announce(new DerivaDexOrderRow(DerivaDexOrderReason.OrderRejection, refused, 0m) { Rejection = InvalidStrategy });
                break;
            case 63:
                Announce(new DerivaDexOrderRow(DerivaDexOrderReason.CancelRejection, PickOrPlaceOrder(trader), 0m) { Rejection = 0 });
                break;
            case < 76:
                Funds.Step(trader, market, Marks[market.Symbol].Price);
                break;
            case < 80:
                MoveMark(market);
                break;
            default:
                ChangeBook(market);
                break;
        }
    }

    public override void Settle() => Funds.Settle();

    public override void TouchBooks()
    {
        foreach (var book in Books.Values)
        {
            book.Touch();
        }
    }

    public void ChangeBook(Market market)
    {
        var buy = Random.OneIn(2);
        var resting = Books[market.Symbol].Side(buy).Where(order => order.Account == _outsider).ToList();
        if (resting.Count > OutsiderOrdersPerSide)
        {
            var order = Random.Pick(resting);
            Rest(order with { Cancelled = order.Remaining });
        }
        else
        {
            PlaceOutsiderOrder(market, buy);
        }
    }

    /// <summary>Takes the other trader's best orders whole. All the trades share one frame.</summary>
    public Order FillMarketOrder(string trader, Market market, bool buy, int makerCount)
    {
        var resting = Books[market.Symbol].Side(!buy).Where(order => order.Account == _outsider);
        for (var count = resting.Count(); count < makerCount; count++)
        {
            PlaceOutsiderOrder(market, !buy);
        }

        var makers = resting.Take(makerCount).ToList();
        var taker = CreateOrder(trader, market, buy, makers.Sum(maker => maker.Remaining), price: 0m);
        var rows = new List<DerivaDexOrderRow>();
        var match = default(DerivaDexMatch);
        foreach (var maker in makers)
        {
            var row = Trade(maker, maker.Remaining, trader, taker, match);
            rows.Add(row);
            match = match.After(row);
        }

        FinishMatch(rows);
        return taker;
    }

    protected override string CreateOrderId(long number) => "0x" + Random.Hex(25);

    private decimal RestingPrice(Market market, bool buy)
    {
        var book = Books[market.Symbol];
        var price = market.RandomPrice(Random, buy);
        if (!book.WouldCross(buy, price))
        {
            return price;
        }

        var best = book.Side(!buy).Min!.Price;
        return buy ? Math.Max(best - market.Tick, best / 2) : best + market.Tick;
    }

    private Order PlaceOutsiderOrder(Market market, bool buy) => Rest(CreateOrder(_outsider, market, buy, market.RandomQuantity(Random), RestingPrice(market, buy)));

    private Order BestOrder(Market market, bool buy) => Books[market.Symbol].Side(buy).Min ?? PlaceOutsiderOrder(market, buy);

    private Order Post(Order order)
    {
        Announce(new DerivaDexOrderRow(DerivaDexOrderReason.Post, order, 0m));
        return Rest(order);
    }

    private Order Rest(Order order)
    {
        State.Save(order);
        Books[order.Symbol].Update(order);
        return order;
    }

    // What the maker cannot fill posts after the trade, or is rejected with the trade's figures repeated.
    private void Take(string trader, Order maker, decimal quantity)
    {
        var order = CreateOrder(trader, maker.Market, !maker.IsBuy, quantity, maker.Price);
        order = order with { Filled = Math.Min(quantity, maker.Remaining) };
        Match(maker, order.Filled, trader, order);
        if (order.Remaining == 0)
        {
            return;
        }

        if (Books[order.Symbol].WouldCross(order.IsBuy, order.Price) || Random.OneIn(2))
        {
            Announce(new DerivaDexOrderRow(DerivaDexOrderReason.OrderRejection, order, order.Remaining) { Rejection = Random.OneIn(2) ? SelfMatch : SolvencyGuard });
        }
        else
        {
            Post(order);
        }
    }

    /// <summary>Trades against a resting order. With no order of its own, the taker is being liquidated.</summary>
    private void Match(Order makerOrder, decimal quantity, string takerTrader, Order? takerOrder) =>
        FinishMatch([Trade(makerOrder, quantity, takerTrader, takerOrder, match: default)]);

    /// <summary>Books a trade. Its frames and its effect on the book wait for <see cref="FinishMatch"/>.</summary>
    private DerivaDexOrderRow Trade(
        Order makerOrder, decimal quantity, string takerTrader, Order? takerOrder, DerivaDexMatch match)
    {
        makerOrder = makerOrder with { Filled = makerOrder.Filled + quantity };
        var change = makerOrder.Signed(quantity);
        var maker = BookMaker(makerOrder, change);
        var taker = Book(takerTrader, takerOrder, makerOrder, -change, feeRate: takerOrder is null ? 0m : 0.0004m);
        var reason = takerOrder is null ? DerivaDexOrderReason.Liquidation : DerivaDexOrderReason.Trade;
        var row = new DerivaDexOrderRow(reason, makerOrder, quantity) { Maker = maker, Taker = taker, Match = match };
        row = OrderRows.Add(row, makerOrder.Account, takerTrader);
        Record(row, maker, "maker", makerOrder.IsBuy);
        Record(row, taker, "taker", !makerOrder.IsBuy);
        return row;
    }

    private void FinishMatch(List<DerivaDexOrderRow> trades)
    {
        Publish(trades);
        Funds.Publish();
        trades.ForEach(trade => Rest(trade.Order));
    }

    private DerivaDexParty BookMaker(Order order, decimal change)
    {
        var trader = order.Account;
        var closesSome = Math.Sign(State.PositionOf(trader, order.Symbol).Quantity) == -Math.Sign(change);
        if (!_options.MakersPayNoFee || closesSome || trader == _outsider)
        {
            return Book(trader, order, order, change, feeRate: _options.MakersPayNoFee ? 0m : 0.0001m);
        }

        // No collateral moves, so there is no strategy row.
        State.MovePosition(trader, order.Symbol, change, order.Price);
        return new DerivaDexParty(trader, order, Fee: 0m, FeeInDdx: false, RealizedPnl: 0m);
    }

    private DerivaDexParty Book(string trader, Order? order, Order makerOrder, decimal change, decimal feeRate)
    {
        var fee = Math.Round(Math.Abs(change) * makerOrder.Price * feeRate, 6);
        if (trader == _outsider)
        {
            return new DerivaDexParty(trader, order, fee, FeeInDdx: false, RealizedPnl: 0m);
        }

        var realizedPnl = Funds.MovePosition(trader, makerOrder.Symbol, change, makerOrder.Price, order is null ? DerivaDexReason.Liquidation : DerivaDexReason.Trade);
        var inDdx = fee > 0 && Funds.PayingInDdx.Value.Contains(trader);
        if (fee > 0)
        {
            Funds.ChargeFee(trader, fee, inDdx);
        }

        return new DerivaDexParty(trader, order, fee, inDdx, realizedPnl);
    }

    private void Record(DerivaDexOrderRow row, DerivaDexParty party, string role, bool buy)
    {
        if (party.Trader != _outsider)
        {
            var key = row.FillKey(party, role);
            var id = row.GlobalOrdinal.Digits();
            var price = row.Order.Price;
            var fill = new LedgerFill(
                key, party.Trader, row.Order.Symbol, id, party.Order?.Id, buy, price, row.Amount, party.Fee, row.Time);
            Context.Ledger.Add(fill, Context.Era);
        }
    }

    private void Announce(DerivaDexOrderRow row) => Publish([OrderRows.Add(row, row.Order.Account)]);

    private void Publish(List<DerivaDexOrderRow> rows) => _feeds.Publish(
        DerivaDexFeeds.OrderUpdate,
        filter => rows.FindAll(row => row.Concerns(filter.Trader) && filter.Passes((int)row.Reason, row.Order.Symbol)),
        (json, row) => DerivaDexJson.WriteOrderRow(json, row, onSocket: true));

    private void MoveMark(Market market)
    {
        var row = MarkRows.Add(new DerivaDexMarkRow(market.Symbol, market.RandomPrice(Random, Random.OneIn(2)), Random.Next(-50, 50) * 0.00001m), market.Symbol);
        Marks[market.Symbol] = row;
        _feeds.Publish(DerivaDexFeeds.MarkPrice, filter => filter.Symbol == market.Symbol ? [row] : Array.Empty<DerivaDexMarkRow>(), DerivaDexJson.WriteMark);
    }
}
