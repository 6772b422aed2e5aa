using VenueStreams.Adapters;

namespace VenueStreams.Dlt;

/// <summary>DLT's shapes in the shared model, one message at a time.</summary>
internal static class DltMapping
{
    public static Fill ToFill(DltTrade trade, string customer) => new()
    {
        Account = customer,
        Time = trade.Timestamp,
        Key = FillKey(customer, trade.Code),
        Message = trade,
        OrderId = trade.OrderCode,
        ClientOrderId = trade.ReferenceId,
        Symbol = trade.Symbol,
        Side = DltSpelling.ToSide(trade.Action).GetValueOrDefault(),
        Price = trade.Price,
        Quantity = trade.Amount,
        Fee = trade.Fee,
        FeeAsset = trade.FeeCurrency,
        Liquidity = DltSpelling.ToLiquidity(trade.Role),
        RealizedPnl = trade.RealisedPnl,
        Cause = DltSpelling.ToCause(trade.TradeType),
    };

    public static string FillKey(string customer, string code) => $"dlt:{customer}:fill:{code}";

    public static Movement ToMovement(DltBalanceChange change, string customer)
    {
        var status = DltSpelling.ToMovementStatus(change.Status);

        // A REST row may lack its customer, and a frame may spell it otherwise.
        IKeySource key = change.CustomerCode == customer ? change : new MovementKey(customer, change.Code, change.KeyStatus);
        return IKeySource.Attach(key, new Movement
        {
            Account = customer,
            Time = change.Timestamp,
            Message = change,
            MovementId = change.Code,
            Kind = DltSpelling.ToKind(change.TransactionType ?? change.Type),
            VenueKind = change.TransactionType ?? change.Type,
            Asset = change.Currency!,
            Amount = change.TotalAmount.GetValueOrDefault(),
            Status = status,
            VenueStatus = status == MovementStatus.Unknown ? change.Status : null,
            Symbol = change.Symbol,
            Fee = change.Fee,
            RealizedPnl = change.RealisedPnl,
            ClientOrderId = change.ReferenceId,
        });
    }

    public static Order ToOrder(DltOrder order, string customer)
    {
        var status = DltSpelling.ToOrderStatus(order.Status);
        return new()
        {
            Account = customer,
            Time = order.Timestamp,
            Revision = order.Timestamp?.UtcTicks,
            Message = order,
            OrderId = order.Code,
            ClientOrderId = order.ReferenceId,
            Symbol = order.Symbol,
            Side = DltSpelling.ToSide(order.Action),
            Status = status,
            VenueStatus = order.Status,
            Reason = order.Reason,
            OrderType = DltSpelling.ToOrderType(order.OrderType ?? order.Type),
            TimeInForce = DltSpelling.ToTimeInForce(order),
            Price = order.LimitPrice,
            TriggerPrice = order.TriggerPrice,
            AveragePrice = order.AverageFillPrice,
            Quantity = order.Amount,
            FilledQuantity = order.FilledAmount,
            RemainingQuantity = status is OrderStatus.Open or OrderStatus.Unknown ? order.Amount - order.FilledAmount : 0,
        };
    }

    public static Margin ToMargin(DltMargin margin, string customer) => new()
    {
        Account = customer,
        Time = margin.Timestamp,
        Revision = margin.Timestamp?.UtcTicks,
        Message = margin,
        Asset = margin.Currency,
        Equity = margin.TotalEquity,
        AvailableMargin = margin.AvailableMargin,
        UsedMargin = margin.UsedMargin,
        Leverage = margin.LeverageRatio,
    };
}
