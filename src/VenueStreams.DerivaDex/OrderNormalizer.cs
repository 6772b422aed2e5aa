using VenueStreams.Adapters;

namespace VenueStreams.DerivaDex;

/// <summary>Turns order updates into fills and orders, from our side of each: maker, taker, both, or the liquidated party.</summary>
internal sealed class OrderNormalizer(FeedContext context, Traders traders)
{
    private const int MostFillsCounted = 100_000;

    private readonly Queue<(Trader Trader, OrderProgress Order)> _retired = [];

    public void Apply(DerivaDexOrderUpdate row)
    {
        var maker = row.MakerOrderIntent;
        switch (row.Reason)
        {
            case DerivaDexOrderReason.Trade or DerivaDexOrderReason.Liquidation:
                ApplyFill(row, maker, Liquidity.Maker);
                ApplyFill(row, DerivaDexFacts.TakerOf(row), Liquidity.Taker);
                break;
            default:
                // A rejection after fills may carry both orders, and then it is the incoming one that was refused.
                ApplyOther(row, row is { Reason: DerivaDexOrderReason.OrderRejection, TakerOrderIntent.TraderAddress: not null } ? row.TakerOrderIntent : maker);
                break;
        }
    }

    /// <summary>Compares the open orders with a list that was read before the history, so that every fill inside it is known.</summary>
    public void Reconcile(Trader trader, IReadOnlyList<DerivaDexBookRow> listed, DateTimeOffset asOf, DateTimeOffset settledBefore)
    {
        var seen = new HashSet<OrderProgress>();
        foreach (var row in listed.Where(row => row.OrderHash is not null && traders.Find(row.TraderAddress ?? trader.Address, row.StrategyIdHash) == trader))
        {
            var order = Track(trader, row.OrderHash!, row.Symbol, row.StrategyIdHash);
            seen.Add(order);
            (order.Side, order.Price, order.Quantity) = (row.Side == 0 ? Side.Buy : Side.Sell, row.Price, order.Quantity ?? row.OriginalAmount ?? row.Amount);
            if (order.Outcome is null && order.Reconcile(row.Amount, asOf, order.ChangedAt <= settledBefore))
            {
                trader.OrdersTask?.Recheck();
            }

            context.EmitSnapshot(order.ToOrder(trader, row, null));
        }

        foreach (var order in trader.Orders.Values.Where(order => order.Status == OrderStatus.Open && !seen.Contains(order)).ToList())
        {
            if (order.ChangedAt <= settledBefore)
            {
                order.IsOffBook = true;
                context.EmitSnapshot(order.ToOrder(trader, null, null));
                Retire(trader, order);
            }
            else
            {
                trader.OrdersTask?.Recheck();
            }
        }

        // The state may have doubted that an order had gone, and then must be told again.
        foreach (var open in context.OpenOrders(trader.Address))
        {
            if (trader.Orders.GetValueOrDefault(open.OrderId) is { Status: OrderStatus.Closed } gone)
            {
                context.EmitSnapshot(gone.ToOrder(trader, null, null));
            }
        }

        // These are from an earlier run, and no row of this one has named them.
        foreach (var gone in context.OpenOrders(trader.Address).Where(order => !trader.Orders.ContainsKey(order.OrderId)))
        {
            context.EmitSnapshot(gone.AsClosed());
        }
    }

    /// <summary>A market order never rests, but its rows come one by one. What no row has ended in a while is over.</summary>
    public void EndMarketOrders(Trader trader)
    {
        foreach (var order in trader.MarketOrders.Where(order => context.IsSettled(order.ChangedAt)).ToList())
        {
            order.IsOffBook = true;
            context.Emit(order.ToOrder(trader, null, null));
            Retire(trader, order);
        }

        if (trader.MarketOrders.Count > 0)
        {
            trader.OrdersTask?.Recheck();
        }
    }

    private void ApplyFill(DerivaDexOrderUpdate row, DerivaDexOrderIntent? intent, Liquidity role)
    {
        if (traders.Find(intent?.TraderAddress, intent?.StrategyIdHash) is not { } trader)
        {
            return;
        }

        var fill = DerivaDexFacts.ToFill(row, intent!, trader.Address, role);
        var counts = trader.OrderHistory.EmitOnce(fill, row.GlobalOrdinal);
        if (trader.OrderHistory.Defers(row.GlobalOrdinal, row.CreatedAt))
        {
            return;
        }

        if (counts)
        {
            // A fill that moves no collateral has no strategy row, and then nothing else tells of the new position.
            trader.StrategiesTask?.Recheck();
        }

        if (context.CanCatchUp && trader.FillsCounted is { Count: < MostFillsCounted } counted && !trader.OrderHistory.WasRead(row.GlobalOrdinal, row.CreatedAt))
        {
            // A fill that the last run delivered is not emitted again, but this run's totals still need it.
            counts = counted.Add(fill.Key!);
        }

        if (counts && Track(trader, row, intent!) is { } order)
        {
            order.AddFill(fill.Quantity, row.CreatedAt);
            Emit(trader, order, row);
        }
    }

    private void ApplyOther(DerivaDexOrderUpdate row, DerivaDexOrderIntent? intent)
    {
        var trader = traders.Find(intent?.TraderAddress, intent?.StrategyIdHash);
        if ((trader is null && intent?.TraderAddress is not null) || trader?.OrderHistory.WasRead(row.GlobalOrdinal, row.CreatedAt) == true)
        {
            return;
        }

        var changesOrder = row.Reason is DerivaDexOrderReason.Post or DerivaDexOrderReason.Cancellation or DerivaDexOrderReason.OrderRejection;
        if (changesOrder && trader?.OrderHistory.Defers(row.GlobalOrdinal, row.CreatedAt) == true)
        {
            return;
        }

        if (trader is not null && changesOrder && Track(trader, row, intent!) is { } order)
        {
            order.Outcome = row.Reason switch
            {
                DerivaDexOrderReason.Cancellation => OrderStatus.Cancelled,
                DerivaDexOrderReason.OrderRejection => OrderStatus.Rejected,
                _ => order.Outcome,
            };
            order.Cause = row.OrderRejection?.ToString() ?? order.Cause;
            Emit(trader, order, row);
            return;
        }

        (trader?.OrderHistory ?? context.GetHistory(null, "orders", HistoryKind.AppendOnlyIds)).EmitOnce(
            new VenueMessage
            {
                Account = trader?.Address,
                SubAccount = intent?.StrategyIdHash?.ToLowerInvariant(),
                Time = row.CreatedAt,
                Key = FormattableString.Invariant($"derivadex:{trader?.Address}:order-message:{row.GlobalOrdinal}"),
                Message = row,
                Name = $"{DerivaDexFeeds.Orders}:{row.Reason}",
            },
            row.GlobalOrdinal);
    }

    /// <summary>Null when the row does not identify the order.</summary>
    private OrderProgress? Track(Trader trader, DerivaDexOrderUpdate row, DerivaDexOrderIntent intent)
    {
        if (intent.OrderHash is null || (intent.Symbol ?? row.Symbol) is not { } symbol)
        {
            return null;
        }

        var order = Track(trader, intent.OrderHash, symbol, intent.StrategyIdHash);
        order.Quantity = intent.Amount ?? order.Quantity;

        // On a full rejection the codes are filler, which shows in the empty text around them.
        if (row.Reason != DerivaDexOrderReason.OrderRejection || (intent.Signature ?? intent.Nonce) is not null || intent.Price is not null)
        {
            order.Side = intent.Side == 0 ? Side.Buy : intent.Side == 1 ? Side.Sell : null;
            order.Price = intent.OrderType == DerivaDexMapping.MarketOrder ? null : intent.Price;
            order.IsMarket |= intent.OrderType == DerivaDexMapping.MarketOrder;
            order.Terms = intent.OrderType is null ? order.Terms : DerivaDexMapping.ToTerms(intent);
        }

        return order;
    }

    private OrderProgress Track(Trader trader, string hash, string symbol, string? strategy)
    {
        hash = hash.ToLowerInvariant();
        return trader.Orders.GetValueOrDefault(hash) ?? (trader.Orders[hash] = new(hash, symbol, strategy?.ToLowerInvariant())
        {
            ChangedAt = context.ReceivedAt,
            HasUnknownPast = trader.LeftOpen.Remove(hash),
        });
    }

    private void Emit(Trader trader, OrderProgress order, DerivaDexOrderUpdate row)
    {
        order.Revision = Math.Max(order.Revision ?? long.MinValue, trader.OrderHistory.ToRevision(row.GlobalOrdinal));
        order.ChangedAt = context.ReceivedAt;
        context.Emit(order.ToOrder(trader, row, row.CreatedAt));
        if (order is { IsMarket: true, Status: OrderStatus.Open } && trader.MarketOrders.Add(order))
        {
            trader.OrdersTask?.Recheck();
        }

        Retire(trader, order);
    }

    /// <summary>A finished order is kept for a while, since a late fill must still count without reopening it.</summary>
    private void Retire(Trader trader, OrderProgress order)
    {
        if (order.Status == OrderStatus.Open || order.IsRetired)
        {
            return;
        }

        order.IsRetired = true;
        trader.MarketOrders.Remove(order);
        _retired.Enqueue((trader, order));
        if (_retired.Count > context.ClosedItemsKept && _retired.Dequeue() is var oldest)
        {
            oldest.Order.IsRetired = false;
            if (oldest.Order.Status != OrderStatus.Open)
            {
                oldest.Trader.Orders.Remove(oldest.Order.Hash);
            }
        }
    }
}
