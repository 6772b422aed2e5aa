using System.Text.Json;

namespace VenueStreams.Testing;

/// <summary>Runs portfolios. Each unfinished leg has one child order open, a part of its size.</summary>
internal sealed class SignalPlusEngine : VenueEngine
{
    public const string NewsChannel = "trade-news";
    public const string OrdersChannel = "order.change.any";

    // Ids lie above 2^53, like the venue's, so that a client that reads them through a double fails.
    private const long PortfolioIdBase = 144_200_000_000_000_000;
    private const long LegIdBase = 216_300_000_000_000_000;
    private const long OrderIdBase = 288_400_000_000_000_000;

    private readonly SignalPlusSimulatorOptions _options;
    private readonly List<Versioned<SignalPlusPortfolio>> _portfolios = [];
    private readonly Dictionary<string, (long PortfolioId, int Leg)> _parents = [];
    private readonly Random _pushIds;
    private long _legCount;

    public SignalPlusEngine(SimulatorContext context, SignalPlusSimulatorOptions options)
        : base(context)
    {
        _options = options;
        // Pushes are built only for subscribers, so their ids must not come from the generator that trades.
        _pushIds = new Random(options.Seed ^ 0x3C6EF372);
        Shelves = context.Accounts.ToDictionary(account => account, _ => new Versioned<SignalPlusShelf>(Clock, SignalPlusShelf.Empty));
        context.HistoryForgotten += ForgetFinished;
        context.Ledger.ReadPortfolios = () =>
            _portfolios.Select(versions => versions.Value).Where(portfolio => !portfolio.IsPlain).Select(ToLedger);
    }

    public static IReadOnlyList<Market> Markets { get; } =
    [
        new("BTC-25JUN27-60000-C", 0.12m, 0.0005m, 0.1m),
        new("BTC-25JUN27-60000-P", 0.09m, 0.0005m, 0.1m),
        new("BTC-24SEP27-80000-C", 0.07m, 0.0005m, 0.1m),
    ];

    public Dictionary<string, Versioned<SignalPlusShelf>> Shelves { get; }

    public SignalPlusPortfolio PortfolioAt(long id, long moment = VenueClock.Latest) => VersionsOf(id).At(moment);

    public SignalPlusPortfolio? FindPortfolio(long id) =>
        id > PortfolioIdBase && id <= PortfolioIdBase + _portfolios.Count ? PortfolioAt(id) : null;

    /// <summary>Whether REST knows a portfolio of this id.</summary>
    public bool IsListed(long id, long moment = VenueClock.Latest) =>
        FindPortfolio(id) is { } portfolio
        && Shelves[portfolio.Account].At(moment).Read(SignalPlusListing.All).Contains(id);

    public byte[] OrdersFrame(string account) =>
        SignalPlusJson.OpenOrders(_pushIds.Uuid(), account, OpenOrdersOf(account).Select(ChildOf));

    public override Order Place(string account, Market market, bool buy, decimal quantity, decimal? price) =>
        Submit(account, parts: 1, [CreateLeg(market, buy, quantity, price)]);

    public override void Fill(Order order, decimal quantity) => Execute(order, quantity, isMaker: true);

    public override void Cancel(Order order)
    {
        var portfolio = ChildOf(order).Portfolio;
        if (portfolio.Status == LedgerPortfolioStatus.Active)
        {
            BeginCancel(portfolio);
            if (portfolio.FillsAfterFinish)
            {
                return;
            }
        }

        FinishCancel(order);
    }

    public override void Step()
    {
        var account = Random.Pick(Context.Accounts);
        var open = OpenOrdersOf(account);
        if (open.Count == 0 || (Shelves[account].Value.Read(SignalPlusListing.Running).Count < 3 && Random.OneIn(4)))
        {
            SubmitRandom(account);
            return;
        }

        if (_options.PlainOrders && Random.OneIn(8) && open.Count(order => ChildOf(order).Portfolio.IsPlain) < 2)
        {
            SubmitPlain(account);
            return;
        }

        var (order, portfolio, leg) = ChildOf(Random.Pick(open));
        var roll = Random.Next(100);
        if (portfolio.AwaitsLastFill || (portfolio.Status == LedgerPortfolioStatus.Cancelling && roll < 60))
        {
            FinishCancel(order);
        }
        else if (roll < 3)
        {
            BeginCancel(portfolio);
        }
        else if (roll < 15 && leg.IsDynamic)
        {
            Reprice(order);
        }
        else
        {
            Execute(order, RandomPart(order), Random.OneIn(2));
        }
    }

    public override void Settle()
    {
        // Filling a leg's order opens its next one, and a cancel closes its siblings.
        while (State.OpenOrders(VenueClock.Latest).ToList() is { Count: > 0 } open)
        {
            foreach (var order in open.Where(order => _parents.ContainsKey(order.Id)))
            {
                if (ChildOf(order).Portfolio.Status == LedgerPortfolioStatus.Active)
                {
                    Execute(order, order.Remaining, isMaker: false);
                }
                else
                {
                    Cancel(order);
                }
            }
        }
    }

    protected override string CreateOrderId(long number) => (OrderIdBase + number).Digits();

    private static LedgerPortfolio ToLedger(SignalPlusPortfolio portfolio) => new(
        portfolio.Account,
        portfolio.Id.Digits(),
        portfolio.Status,
        [.. portfolio.Legs.Select(leg => new LedgerLeg(leg.Id, leg.Market.Symbol, leg.Quantity, leg.Filled, leg.Fee))]);

    private Versioned<SignalPlusPortfolio> VersionsOf(long id) => _portfolios[(int)(id - PortfolioIdBase - 1)];

    private SignalPlusChild ChildOf(Order order)
    {
        var (portfolioId, leg) = _parents[order.Id];
        var portfolio = PortfolioAt(portfolioId);
        return new SignalPlusChild(order, portfolio, portfolio.Legs[leg]);
    }

    private SignalPlusLeg CreateLeg(Market market, bool buy, decimal quantity, decimal? price) =>
        new((LegIdBase + ++_legCount).Digits(), market, buy, quantity, price ?? market.RandomPrice(Random, buy), Clock.Now);

    private void SubmitRandom(string account)
    {
        var parts = Random.Next(1, 4);
        var legs = Markets.Take(Random.Next(1, Markets.Count + 1))
            .Select(market => CreateLeg(market, Random.OneIn(2), market.RandomQuantity(Random) * parts, price: null) with { IsDynamic = Random.OneIn(2) });
        Submit(account, parts, [.. legs]);
    }

    private void SubmitPlain(string account)
    {
        var market = Random.Pick(Markets);
        var leg = CreateLeg(market, Random.OneIn(2), market.RandomQuantity(Random), price: null);
        Submit(account, parts: 1, [leg], isPlain: true);
    }

    /// <returns>The first leg's first order.</returns>
    private Order Submit(string account, int parts, SignalPlusLeg[] legs, bool isPlain = false)
    {
        var id = PortfolioIdBase + _portfolios.Count + 1;
        var portfolio = new SignalPlusPortfolio(id, account, parts, Clock.Now, [.. legs])
        {
            IsPlain = isPlain,
            FillsAfterFinish = _options.FillsAfterFinish && !isPlain,
        };
        _portfolios.Add(new Versioned<SignalPlusPortfolio>(Clock, portfolio));
        if (!isPlain)
        {
            Shelves[account].Value = Shelves[account].Value.With(before: null, portfolio);
        }

        PublishPortfolio("PORTFOLIO_ACTIVE", portfolio);
        var orders = new List<Order>();
        foreach (var (index, leg) in legs.Index())
        {
            PublishLeg("LEG_ACTIVE", portfolio, leg);
            orders.Add(OpenChild(portfolio, index, leg.Price));
        }

        PublishOrders(account);
        return orders[0];
    }

    private Order OpenChild(SignalPlusPortfolio portfolio, int legIndex, decimal price)
    {
        var leg = portfolio.Legs[legIndex];
        var order = CreateOrder(portfolio.Account, leg.Market, leg.IsBuy, Math.Min(leg.Remaining, leg.Quantity / portfolio.Parts), price);
        _parents[order.Id] = (portfolio.Id, legIndex);
        State.Save(order);
        return order;
    }

    private void CloseChild(Order order)
    {
        State.Save(order with { Cancelled = order.Remaining });
        _parents.Remove(order.Id);
    }

    private void Execute(Order order, decimal quantity, bool isMaker)
    {
        var (_, portfolio, leg) = ChildOf(order);
        var legIndex = _parents[order.Id].Leg;
        var fee = quantity * (isMaker ? 0.0002m : 0.0003m);
        order = order with { Filled = order.Filled + quantity };
        leg = leg with { Filled = leg.Filled + quantity, FilledValue = leg.FilledValue + (quantity * order.Price), Fee = leg.Fee + fee, UpdatedAt = Clock.Now };
        portfolio = Save(portfolio with { Legs = portfolio.Legs.SetItem(legIndex, leg) });
        State.Save(order);

        var id = $"{leg.Id}:{order.Id}:{(_options.TradeTotalsPerOrder ? order.Filled : leg.Filled).Plain()}";
        var key = $"signalplus:{order.Account}:fill:{id}";
        var time = Clock.NowMilliseconds;
        var fill = new LedgerFill(
            key, order.Account, order.Symbol, id, order.Id, order.IsBuy, order.Price, quantity, fee, time);
        Context.Ledger.Add(fill, new PortfolioListing(this, portfolio.Id));
        var child = new SignalPlusChild(order, portfolio, leg);
        PublishNews("TRADE", json => SignalPlusJson.WriteTrade(json, child, quantity, fee, isMaker, _options.TradeTotalsPerOrder), key);

        if (order.Remaining == 0)
        {
            CloseChild(order);
            ContinueLeg(portfolio, legIndex, order.Price);
        }

        PublishOrders(order.Account);
    }

    private void ContinueLeg(SignalPlusPortfolio portfolio, int legIndex, decimal price)
    {
        var leg = portfolio.Legs[legIndex];
        if (leg.Remaining > 0)
        {
            OpenChild(portfolio, legIndex, price);
            return;
        }

        PublishLeg("LEG_FILLED", portfolio, leg);
        if (portfolio.Legs.All(other => other.Remaining == 0))
        {
            PublishPortfolio("PORTFOLIO_FILLED", Save(portfolio with { Status = LedgerPortfolioStatus.Filled }));
        }
    }

    private void Reprice(Order order)
    {
        var (_, portfolio, leg) = ChildOf(order);
        var legIndex = _parents[order.Id].Leg;
        CloseChild(order);
        OpenChild(portfolio, legIndex, leg.Market.RandomPrice(Random, leg.IsBuy));
        PublishNews("LEG_PENDING_PRICE", json => SignalPlusJson.WritePriceHint(json, portfolio, leg));
        PublishOrders(order.Account);
    }

    private void BeginCancel(SignalPlusPortfolio portfolio) =>
        PublishPortfolio("PORTFOLIO_CANCELLING", Save(portfolio with { Status = LedgerPortfolioStatus.Cancelling }));

    private void FinishCancel(Order child)
    {
        if (ChildOf(child).Portfolio.AwaitsLastFill)
        {
            // Half, so that the portfolio ends as cancelled, as REST has said.
            Execute(child, child.Remaining / 2, isMaker: true);
        }

        var portfolio = ChildOf(child).Portfolio;
        OpenOrdersOf(portfolio.Account).FindAll(order => _parents[order.Id].PortfolioId == portfolio.Id).ForEach(CloseChild);
        var legs = portfolio.Legs.Select(leg => leg.Remaining == 0 ? leg : leg with { Cancelled = leg.Remaining, UpdatedAt = Clock.Now });
        PublishPortfolio("PORTFOLIO_CANCELLED", Save(portfolio with { Status = LedgerPortfolioStatus.Cancelled, Legs = [.. legs] }));
        PublishOrders(portfolio.Account);
    }

    private SignalPlusPortfolio Save(SignalPlusPortfolio portfolio)
    {
        if (IsListed(portfolio.Id))
        {
            var shelf = Shelves[portfolio.Account];
            shelf.Value = shelf.Value.With(PortfolioAt(portfolio.Id), portfolio);
        }

        return VersionsOf(portfolio.Id).Value = portfolio with { UpdatedAt = Clock.Now };
    }

    private void ForgetFinished()
    {
        foreach (var shelf in Shelves.Values)
        {
            shelf.Value = shelf.Value.WithoutFinished();
        }
    }

    private void PublishPortfolio(string type, SignalPlusPortfolio portfolio)
    {
        if (!portfolio.IsPlain)
        {
            PublishNews(type, json => SignalPlusJson.WritePortfolioNews(json, portfolio));
        }
    }

    private void PublishLeg(string type, SignalPlusPortfolio portfolio, SignalPlusLeg leg)
    {
        if (!portfolio.IsPlain)
        {
            PublishNews(type, json => SignalPlusJson.WriteLegNews(json, portfolio, leg));
        }
    }

    private void PublishNews(string type, Action<Utf8JsonWriter> payload, string? factKey = null) => Context.Connections.Publish(
        NewsChannel, () => Context.Ledger.Carrying(factKey, SignalPlusJson.News(_pushIds.Uuid(), type, payload, Clock.Now)));

    private void PublishOrders(string account) =>
        Context.Connections.Publish(OrdersChannel, () => OrdersFrame(account), connection => SignalPlusSocket.AccountsOf(connection).Contains(account));

    private sealed class PortfolioListing(SignalPlusEngine engine, long id) : IRestListing
    {
        public bool IsListed => engine.IsListed(id);
    }
}
