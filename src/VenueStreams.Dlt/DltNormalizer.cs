using VenueStreams.Adapters;

namespace VenueStreams.Dlt;

internal sealed class DltNormalizer
{
    private const string CustomerMarks = "customer/";

    private readonly FeedContext _context;
    private readonly Dictionary<string, DltCustomer> _customers = [];
    private readonly bool _expectsFills;

    public DltNormalizer(FeedContext context)
    {
        _context = context;
        _expectsFills = context.Settings.GetValueOrDefault(DltAdapter.TradesTopic) == bool.TrueString;
        foreach (var code in context.Accounts.Concat(context.Marks.StartingWith(CustomerMarks).Select(mark => mark.Name).Order(StringComparer.Ordinal)))
        {
            Find(code);
        }

        Restore("pending/", customer => customer.Pending);
        Restore("late/", customer => customer.CompletedLate);
        Restore("unfilled/", customer => customer.AwaitingFill);
        Restore("unread/", customer => customer.UnreadRows);
    }

    public IReadOnlyList<DltCustomer> Customers => [.. _customers.Values];

    /// <summary>When this process first connected, by the venue's clock. Only later entries are all known to pass through it.</summary>
    public DateTimeOffset? WatchingSince { get; set; }

    public static string MovementKey(DltCustomer customer, string code, string status) => string.Concat(customer.MovementKeyStart, code, ":", status);

    public static Order ToOrder(DltOrder order, DltCustomer customer)
    {
        var status = DltSpelling.ToOrderStatus(order.Status);
        return new()
        {
            Account = customer.Code,
            Time = order.Timestamp,
            Revision = order.Timestamp?.UtcTicks,
            Message = order,
            OrderId = order.Code,
            Symbol = order.Symbol,
            Side = DltSpelling.ToSide(order.Action),
            Status = status,
            VenueStatus = order.Status,
            Price = order.LimitPrice,
            Quantity = order.Amount,
            FilledQuantity = order.FilledAmount,
            RemainingQuantity = status is OrderStatus.Open or OrderStatus.Unknown ? order.Amount - order.FilledAmount : 0,
        };
    }

    public void Normalize(object message)
    {
        switch (message)
        {
            case DltBalanceChange change when Find(change.CustomerCode!) is { } customer:
                Apply(change, customer);
                break;
            case DltOrder order when Find(order.CustomerCode!) is { } customer:
                _context.Emit(ToOrder(order, customer));
                break;
            case DltTrade trade when Find(trade.CustomerCode) is { } customer:
                Apply(trade, customer);
                break;
            case DltMargin margin when Find(margin.CustomerCode!) is { } customer:
                _context.Emit(new Margin
                {
                    Account = customer.Code,
                    Time = margin.Timestamp,
                    Revision = margin.Timestamp?.UtcTicks,
                    Message = margin,
                    Asset = margin.Currency,
                    Equity = margin.TotalEquity,
                    AvailableMargin = margin.AvailableMargin,
                    UsedMargin = margin.UsedMargin,
                });
                break;
        }
    }

    public void Apply(DltBalanceChange change, DltCustomer customer)
    {
        var status = DltSpelling.ToMovementStatus(change.Status);
        var position = (change.Timestamp ?? change.BalanceAsOf ?? _context.VenueNow).ToUnixTimeMilliseconds();
        var isFinal = status is MovementStatus.Completed or MovementStatus.Cancelled;
        if (!isFinal && (HasSeen(customer, change, "completed") || HasSeen(customer, change, "cancelled")))
        {
            return;
        }

        var awaited = isFinal && customer.HasPending && customer.Pending.Contains(change.Code);
        var movement = ToMovement(change, customer, status);

        // An entry from before the start that completed after it is news.
        var completedSinceStart = _context.Origin != Origin.Live && change.BalanceAsOf > change.Timestamp
            && customer.History.Cursor is null && change.BalanceAsOf > _context.StartOf(customer.Code);
        var isNew = customer.History.EmitOnce(movement, position, awaited || completedSinceStart);
        if (!isFinal && (isNew || customer.History.Cursor is null))
        {
            customer.Pending.Add(new(change.Code, position, _context.ReceivedAt));
        }
        else if (awaited)
        {
            customer.Pending.Remove(change.Code);
        }

        if (status == MovementStatus.Completed)
        {
            NoteCompletion(change, customer, movement, position, isNew);
        }

        customer.HasCancellations |= status == MovementStatus.Cancelled;
        if (isFinal && isNew && customer.HasCancellations && HasSeen(customer, change, status == MovementStatus.Completed ? "cancelled" : "completed"))
        {
            // A reversal brings no corrected balance. It gets a code of its own, so that a repeat of the completion settles nothing.
            ApplyBalance(change with { Code = $"{change.Code}:reversal", Balance = null, Timestamp = _context.VenueNow }, customer, isNew);
        }
    }

    /// <summary>Takes the balance from a completed entry. <paramref name="isNew"/> says that the entry has just been delivered.</summary>
    public void ApplyBalance(DltBalanceChange change, DltCustomer customer, bool isNew)
    {
        var currency = customer.CurrencyOf(change.Currency!);
        var (latest, audit, known) = (currency.Latest, currency.Audit, currency.Latest.Total);
        var changed = false;
        if (change.Balance is { } after && (change.BalanceAsOf ?? change.Timestamp) is { } asOf)
        {
            var before = after - change.TotalAmount.GetValueOrDefault();
            changed = latest.Add(change.Code, before, after, asOf);
            if (asOf <= WatchingSince)
            {
                audit.Open(latest.AsOf <= WatchingSince && latest.IsCertain ? latest.Total : null);
            }
            else if (isNew)
            {
                audit.Add(before, after, asOf, _context.ReceivedAt);
            }

            if (isNew && _context.Origin == Origin.Live && (audit.IsBroken || !latest.IsCertain || (changed && known is not null && known != before)))
            {
                _context.SuspectLoss("a customer's balances do not chain", customer.Code);
            }
        }
        else if (isNew)
        {
            audit.AddWithoutBalance();
            changed = latest.AddWithoutBalance(change.Code, change.Timestamp ?? _context.VenueNow);
            _context.Recheck(customer.Code);
        }

        if (changed)
        {
            _context.Emit(new Balance
            {
                Account = customer.Code,
                Time = latest.AsOf,
                Revision = latest.Revision,
                Message = change,
                Asset = currency.Name,
                Total = latest.Total,
                Certain = latest.IsCertain,
            });
        }
    }

    private static bool HasSeen(DltCustomer customer, DltBalanceChange change, string status) => customer.History.HasSeen(MovementKey(customer, change.Code, status));

    private static string FillKey(DltCustomer customer, string code) => $"dlt:{customer.Code}:fill:{code}";

    private static Movement ToMovement(DltBalanceChange change, DltCustomer customer, MovementStatus status) => new()
    {
        Account = customer.Code,
        Time = change.Timestamp,
        Key = MovementKey(customer, change.Code, status switch
        {
            MovementStatus.Completed => "completed",
            MovementStatus.Pending => "pending",
            MovementStatus.Cancelled => "cancelled",
            _ => change.Status!,
        }),
        Message = change,
        MovementId = change.Code,
        Kind = DltSpelling.ToKind(change.TransactionType ?? change.Type),
        VenueKind = change.TransactionType ?? change.Type,
        Asset = change.Currency!,
        Amount = change.TotalAmount.GetValueOrDefault(),
        Status = status,
        VenueStatus = status == MovementStatus.Unknown ? change.Status : null,
        Symbol = change.Symbol,
    };

    private void NoteCompletion(DltBalanceChange change, DltCustomer customer, Movement movement, long position, bool isNew)
    {
        if (change.BalanceAsOf > change.Timestamp && change.BalanceAsOf >= customer.CurrencyOf(movement.Asset).Latest.AsOf && _context.CanCatchUp)
        {
            customer.CompletedLate.Add(new(change.Code, position, change.BalanceAsOf.Value));
        }

        if (isNew && _expectsFills && movement.Kind == MovementKind.Trade && !customer.History.HasSeen(FillKey(customer, change.Code)))
        {
            customer.AwaitingFill.Add(new(change.Code, position, _context.ReceivedAt));
        }

        ApplyBalance(change, customer, isNew);
    }

    private void Apply(DltTrade trade, DltCustomer customer)
    {
        customer.History.EmitOnce(
            new Fill
            {
                Account = customer.Code,
                Time = trade.Timestamp,
                Key = FillKey(customer, trade.Code),
                Message = trade,
                OrderId = trade.OrderCode,
                Symbol = trade.Symbol,
                Side = DltSpelling.ToSide(trade.Action).GetValueOrDefault(),
                Price = trade.Price,
                Quantity = trade.Amount,
                Fee = trade.Fee,
                FeeAsset = trade.FeeCurrency,
                Liquidity = DltSpelling.ToLiquidity(trade.Role),
                RealizedPnl = trade.RealisedPnl,
            },
            (trade.Timestamp ?? _context.VenueNow).ToUnixTimeMilliseconds());
        if (customer.AwaitsFills)
        {
            customer.AwaitingFill.Remove(trade.Code);
        }
    }

    /// <summary>Null for a customer who is not watched.</summary>
    private DltCustomer? Find(string code)
    {
        if (_customers.TryGetValue(code, out var customer) || _customers.TryGetValue(code = DltVenue.Spell(code), out customer) || !_context.Watches(code))
        {
            return customer;
        }

        if (_context.Accounts.Count == 0)
        {
            _context.Marks.Set(CustomerMarks + code, 1);
        }

        return _customers[code] = new(code, _context);
    }

    private void Restore(string prefix, Func<DltCustomer, WatchList> list)
    {
        foreach (var (name, time) in _context.Marks.StartingWith(prefix))
        {
            if (name.Split('/', 2) is [var code, var entry] && _customers.TryGetValue(code, out var customer))
            {
                list(customer).Restore(new(entry, (long)time, default));
            }
        }
    }
}
