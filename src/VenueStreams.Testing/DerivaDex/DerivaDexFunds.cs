using System.Collections.Immutable;

namespace VenueStreams.Testing;

/// <summary>The strategy and trader families: everything that changes collateral or DDX.</summary>
internal sealed class DerivaDexFunds
{
    private readonly SimulatorContext _context;
    private readonly DerivaDexSimulatorOptions _options;
    private readonly DerivaDexFeeds _feeds;
    private readonly List<DerivaDexFundsRow> _unpublished = [];

    public DerivaDexFunds(SimulatorContext context, DerivaDexSimulatorOptions options, DerivaDexFeeds feeds)
    {
        _context = context;
        _options = options;
        _feeds = feeds;
        Histories = Families.ToDictionary(family => family, _ => new DerivaDexHistory<DerivaDexFundsRow>(context));
        PayingInDdx = new Versioned<ImmutableHashSet<string>>(context.Clock, []);
        foreach (var trader in context.Accounts)
        {
            Array.ForEach(Families, family => context.State.Credit(trader, family.Asset, VenueEngine.OpeningBalance));
        }
    }

    public Dictionary<DerivaDexFamily, DerivaDexHistory<DerivaDexFundsRow>> Histories { get; }

    public Versioned<ImmutableHashSet<string>> PayingInDdx { get; }

    private static DerivaDexFamily[] Families { get; } = [DerivaDexFamily.Strategy, DerivaDexFamily.Trader];

    private Random Random => _context.Random;

    public void Deposit(string trader, DerivaDexFamily family, decimal amount)
    {
        Credit(trader, family, DerivaDexReason.Deposit, amount);
        Publish();
    }

    /// <summary>Changes a position and books the profit. The row waits for <see cref="Publish"/>.</summary>
    public decimal MovePosition(string trader, string symbol, decimal change, decimal price, int reason)
    {
        var wasLong = _context.State.PositionOf(trader, symbol).Quantity > 0;
        var realizedPnl = _context.State.MovePosition(trader, symbol, change, price);
        var after = _context.State.PositionOf(trader, symbol);
        Credit(trader, DerivaDexFamily.Strategy, reason, realizedPnl, new(symbol, after, after.Quantity == 0 ? wasLong : after.Quantity > 0, realizedPnl));
        return realizedPnl;
    }

    public void ChargeFee(string trader, decimal fee, bool inDdx)
    {
        var family = inDdx ? DerivaDexFamily.Trader : DerivaDexFamily.Strategy;
        Credit(trader, family, family.FeeReason, -fee);
    }

    public void Step(string trader, Market market, decimal markPrice)
    {
        var family = Random.Pick(Families);
        var position = _context.State.PositionOf(trader, market.Symbol).Quantity;
        switch (Random.Next(20))
        {
            case < 3:
                Credit(trader, family, DerivaDexReason.Deposit, Random.Money(500));
                break;
            case < 8:
                Withdraw(trader, family);
                break;
            case 8:
                Add(new DerivaDexFundsRow(family, trader, DerivaDexReason.WithdrawRejection));
                break;
            case 9 or 10:
                var inDdx = !PayingInDdx.Value.Contains(trader);
                PayingInDdx.Value = inDdx ? PayingInDdx.Value.Add(trader) : PayingInDdx.Value.Remove(trader);
                Add(new DerivaDexFundsRow(DerivaDexFamily.Trader, trader, DerivaDexReason.ProfileUpdate) { PayFeesInDdx = inDdx });
                break;
            case 11:
                Add(new DerivaDexFundsRow(DerivaDexFamily.Trader, trader, Random.OneIn(2) ? DerivaDexReason.Admission : DerivaDexReason.Denial));
                break;
            case 12 or 13:
                Credit(trader, DerivaDexFamily.Trader, Random.OneIn(2) ? DerivaDexReason.TradeMiningReward : DerivaDexReason.FeeDistribution, Random.Money(20));
                break;
            case 14 when position != 0:
                MovePosition(trader, market.Symbol, -position, markPrice, DerivaDexReason.AutoDeleveraging);
                break;
            case 15 or 16 when position != 0:
                var profit = _context.State.Remark(trader, market.Symbol, markPrice);
                var change = new DerivaDexPositionChange(market.Symbol, _context.State.PositionOf(trader, market.Symbol), position > 0, profit);
                Credit(trader, DerivaDexFamily.Strategy, DerivaDexReason.PnlSettlement, profit, change);
                break;
            default:
                Credit(trader, DerivaDexFamily.Strategy, DerivaDexReason.FundingPayment, Random.SignedMoney(5));
                break;
        }

        Publish();
    }

    /// <summary>Claims every withdrawal that is still locked.</summary>
    public void Settle()
    {
        foreach (var trader in _context.Accounts)
        {
            foreach (var family in Families.Where(family => _context.State.BalanceOf(trader, family.Asset).Locked > 0))
            {
                Withdraw(trader, family);
            }
        }

        Publish();
    }

    /// <summary>Sends the rows made since the last call, so that a trade and its fee share a frame.</summary>
    public void Publish()
    {
        foreach (var family in Families)
        {
            _feeds.Publish(
                family.Feed,
                filter => _unpublished.FindAll(row => row.Family == family && row.Trader == filter.Trader && filter.Passes(row.Reason)),
                (json, row) => DerivaDexJson.WriteFundsRow(json, row, _options, onSocket: true));
        }

        _unpublished.Clear();
    }

    // A withdrawal shows twice: the intent locks the amount, and the claim takes it away.
    private void Withdraw(string trader, DerivaDexFamily family)
    {
        var locked = _context.State.BalanceOf(trader, family.Asset).Locked;
        if (locked > 0)
        {
            var claimed = _context.State.Credit(trader, family.Asset, 0m, -locked);
            Add(new DerivaDexFundsRow(family, trader, DerivaDexReason.Withdraw) { Amount = -locked, Locked = claimed.Locked });
            return;
        }

        var amount = Random.Money(500);
        var balance = _context.State.Credit(trader, family.Asset, -amount, amount);
        Add(new DerivaDexFundsRow(family, trader, DerivaDexReason.WithdrawIntent) { Amount = -amount, Available = balance.Available, Locked = balance.Locked });
    }

    private void Credit(string trader, DerivaDexFamily family, int reason, decimal amount, DerivaDexPositionChange? position = null) =>
        Add(new DerivaDexFundsRow(family, trader, reason) { Amount = amount, Available = _context.State.Credit(trader, family.Asset, amount).Available, Position = position });

    private void Add(DerivaDexFundsRow row)
    {
        row = Histories[row.Family].Add(row, row.Trader);
        _unpublished.Add(row);
        if (row.Amount is { } amount)
        {
            var status = row.Reason == DerivaDexReason.WithdrawIntent ? LedgerMovementStatus.Pending : LedgerMovementStatus.Completed;
            var movement = new LedgerMovement(row.MovementKey, row.Trader, row.MovementId, row.Family.Asset, amount, status, row.Time);
            _context.Ledger.Add(movement, _context.Era);
        }
    }
}
