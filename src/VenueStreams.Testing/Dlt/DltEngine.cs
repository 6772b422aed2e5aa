namespace VenueStreams.Testing;

/// <summary>A broker's customers. Every change of a balance is a ledger entry, so completed entries form a chain.</summary>
internal sealed class DltEngine(SimulatorContext context, DltSimulatorOptions options) : VenueEngine(context)
{
    public const int MakerFeeBasisPoints = 1;
    public const int TakerFeeBasisPoints = 4;

    // A client takes a time before 1990 for none.
    private static readonly DateTimeOffset OpenedAt = new(1991, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private readonly List<PendingEntry> _pending = [];
    private long _entryNumber;

    public DltJson Writer { get; } = new(options);

    public OrderArchive Orders { get; } = new(context, order => order.Account);

    public Dictionary<string, History<Versioned<DltEntry>>> Entries { get; } =
        context.Accounts.ToDictionary(customer => customer, _ => new History<Versioned<DltEntry>>(context));

    /// <summary>The entries that are trades, apart, so that a page of them skips nothing.</summary>
    public Dictionary<string, History<DltEntry>> Trades { get; } =
        context.Accounts.ToDictionary(customer => customer, _ => new History<DltEntry>(context));

    private DateTimeOffset Now => options.FractionalTimes ? Clock.Now : DateTimeOffset.FromUnixTimeSeconds(Clock.Now.ToUnixTimeSeconds());

    public override Order Place(string account, Market market, bool buy, decimal quantity, decimal? price) =>
        Announce(CreateOrder(account, market, buy, quantity, price));

    public override void Fill(Order order, decimal quantity) => Execute(order, quantity, isMaker: true, "Regular");

    public override void Cancel(Order order) => Announce(order with { Cancelled = order.Remaining });

    public override void Step()
    {
        var customer = Random.Pick(Context.Accounts);
        var market = Random.Pick(Context.Markets);
        var position = State.PositionOf(customer, market.Symbol).Quantity;
        switch (Random.Next(100))
        {
            case < 15:
                PlaceOrCancel(customer, enough: 6);
                break;
            case < 20:
                Cancel(PickOrPlaceOrder(customer));
                break;
            case < 48:
                var resting = PickOrPlaceOrder(customer);
                Fill(resting, RandomPart(resting));
                break;
            case < 68:
                Take(PlaceRandomOrder(customer), "Regular");
                break;
            case < 70:
                var maker = PickOrPlaceOrder(customer);
                var taker = Place(customer, maker.Market, !maker.IsBuy, RandomPart(maker), maker.Price);
                Fill(maker, taker.Quantity);
                Take(taker, "Regular");
                break;
            case 70 when position != 0:
                var closing = Place(customer, market, position < 0, Math.Abs(position), price: null);
                Liquidate(closing, isDeleveraging: Random.OneIn(3));
                break;
            case < 79 when _pending.Count < 4:
                Transfer(customer, Random.SignedMoney(500), Random.OneIn(4) ? LedgerMovementStatus.Cancelled : LedgerMovementStatus.Completed);
                break;
            case < 88 when _pending.Count > 0:
                Resolve(Random.Pick(_pending));
                break;
            case < 91:
                Transfer(customer, Random.SignedMoney(500), outcome: null);
                break;
            case < 95 when position != 0:
                var markPrice = market.RandomPrice(Random, Random.OneIn(2));
                Book(CreateEntry(customer, "remarking", State.Remark(customer, market.Symbol, markPrice)) with { Symbol = market.Symbol, MarkPrice = markPrice });
                break;
            default:
                Book(CreateEntry(customer, "funding", Random.SignedMoney(5)) with { Symbol = market.Symbol, FundingRate = Random.Next(-50, 50) * 0.00001m });
                break;
        }
    }

    public override void Settle()
    {
        while (_pending.Count > 0)
        {
            Resolve(_pending[0]);
        }
    }

    /// <summary>Deposits or withdraws: at once with no outcome, else pending until it resolves to that outcome.</summary>
    public void Transfer(string customer, decimal amount, LedgerMovementStatus? outcome)
    {
        var entry = CreateTransfer(customer, amount);
        if (outcome is { } status)
        {
            var (versions, place) = Record(entry);
            _pending.Add(new PendingEntry(versions, place, status));
        }
        else
        {
            Book(entry);
        }
    }

    public void BookUnlisted(string customer, decimal amount) =>
        Context.Ledger.Add(ToMovement(Complete(CreateTransfer(customer, amount))), listing: null);

    public DltMargin MarginOf(string customer, long moment)
    {
        var balance = State.FindBalance(customer, Usdc, moment)?.Available ?? OpeningBalance;
        var unrealized = Context.Markets.Sum(market => State.PositionOf(customer, market.Symbol, moment).UnrealizedPnl(market.Price));
        var exposure = Context.Markets.Sum(market => Math.Abs(State.PositionOf(customer, market.Symbol, moment).Quantity) * market.Price);
        return new DltMargin(customer, balance + unrealized, exposure / 10, unrealized);
    }

    public byte[] MarginFrame(string customer) =>
        DltJson.Update("margin", json => Writer.WriteMargin(json, MarginOf(customer, VenueClock.Latest), "timestamp", Clock.WallTime));

    public void PublishRiskState(string customer, string state) => Context.Connections.Publish(
        "liquidations",
        () => DltJson.Update(
            "liquidations",
            json => Writer.WriteRisk(json, MarginOf(customer, VenueClock.Latest), state, Clock.WallTime)));

    protected override string CreateOrderId(long number) => Random.Uuid();

    private static LedgerMovement ToMovement(DltEntry entry) =>
        new($"dlt:{entry.Customer}:movement:{entry.Code}:{entry.StatusName}", entry.Customer, entry.Code, Usdc, entry.Amount, entry.Status, entry.Time);

    private DltEntry CreateEntry(string customer, string type, decimal amount) => new(++_entryNumber, Random.Uuid(), customer, type, amount, Now);

    private DltEntry CreateTransfer(string customer, decimal amount) =>
        CreateEntry(customer, amount > 0 ? "deposit" : "withdrawal", amount);

    private void Liquidate(Order order, bool isDeleveraging)
    {
        PublishRiskState(order.Account, isDeleveraging ? "AutoDeleveraging" : "Liquidation");
        Take(order, isDeleveraging ? "Adl" : "Liquidation");
        PublishRiskState(order.Account, "Normal");
    }

    private void Take(Order order, string type) => Execute(order, order.Quantity, isMaker: false, type);

    private void Execute(Order order, decimal quantity, bool isMaker, string type)
    {
        var fee = Math.Round(quantity * order.Price * (isMaker ? MakerFeeBasisPoints : TakerFeeBasisPoints) / 10_000, 8);
        var realizedPnl = State.MovePosition(order.Account, order.Symbol, order.Signed(quantity), order.Price);
        var entry = CreateEntry(order.Account, "trade", realizedPnl - fee) with { Trade = new DltTrade(order, quantity, isMaker, type, fee, realizedPnl) };
        var key = $"dlt:{order.Account}:fill:{entry.Code}";
        var fill = new LedgerFill(
            key, order.Account, order.Symbol, entry.Code, order.Id, order.IsBuy, order.Price, quantity, fee, Now);
        Context.Ledger.Add(fill, options.RefuseTrades ? null : Context.Era);
        Trades[order.Account].Add(entry);
        Context.Connections.Publish("trades", () => Context.Ledger.Carrying(
            key, DltJson.Update("trades", json => Writer.WriteTrade(json, entry, onSocket: true))));
        Book(entry);
        Announce(order with { Filled = order.Filled + quantity });
    }

    private void Book(DltEntry entry) => Record(Complete(entry));

    private DltEntry Complete(DltEntry entry)
    {
        Open(entry.Customer);
        var balance = State.Credit(entry.Customer, Usdc, entry.Amount).Available;
        return entry with { Status = LedgerMovementStatus.Completed, Balance = balance, BalanceAsOf = Now };
    }

    /// <summary>
    /// The venue reveals a balance only with an entry, so the ledger lists none before the first. REST then shows where it
    /// came from, in a deposit from long ago.
    /// </summary>
    private void Open(string customer)
    {
        if (State.FindBalance(customer, Usdc) is null)
        {
            var balance = State.Credit(customer, Usdc, OpeningBalance).Available;
            var deposit = new DltEntry(0, $"opening-{customer}", customer, "deposit", balance, OpenedAt);
            Entries[customer].Add(new(Clock, deposit with { Status = LedgerMovementStatus.Completed, Balance = balance, BalanceAsOf = OpenedAt }));
        }
    }

    private (Versioned<DltEntry> Versions, int Place) Record(DltEntry entry)
    {
        Open(entry.Customer);
        var versions = new Versioned<DltEntry>(Clock, entry);
        Entries[entry.Customer].Add(versions);
        var movement = ToMovement(entry);
        var place = Context.Ledger.Add(movement, Context.Era);
        Publish(entry, movement.Key);
        return (versions, place);
    }

    private void Resolve(PendingEntry pending)
    {
        _pending.Remove(pending);
        var entry = pending.Versions.Value;
        entry = pending.Outcome == LedgerMovementStatus.Completed ? Complete(entry) : entry with { Status = pending.Outcome };
        pending.Versions.Value = entry;
        var movement = ToMovement(entry);
        Context.Ledger.Replace(pending.Place, movement);
        Publish(entry, movement.Key);
    }

    private void Publish(DltEntry entry, string factKey)
    {
        Context.Connections.Publish("balance-changes", () => Context.Ledger.Carrying(
            factKey, DltJson.Update("balance-changes", json => Writer.WriteEntry(json, entry, onSocket: true))));
        if (entry.Balance is not null)
        {
            // Only the older edition has this topic.
            Context.Connections.Publish("margin", () => MarginFrame(entry.Customer));
        }
    }

    private Order Announce(Order order)
    {
        var saved = Orders.Save(order);
        Context.Connections.Publish("orders", () => DltJson.Update("orders", json => Writer.WriteOrder(json, saved, onSocket: true)));
        return saved;
    }

    private sealed record PendingEntry(Versioned<DltEntry> Versions, int Place, LedgerMovementStatus Outcome);
}
