using VenueStreams.Adapters;
using VenueStreams.Json;

namespace VenueStreams.DerivaDex;

internal sealed class DerivaDexReader : VenueReader
{
    private const int MostSubscriptions = 10_000;

    private static readonly JsonShape<RowsFrame<DerivaDexMarkPrice>> MarkPriceShape = RowsFrame<DerivaDexMarkPrice>.CreateShape(DerivaDexMarkPrice.Shape);
    private static readonly JsonShape<RowsFrame<DerivaDexOrderUpdate>> OrderShape = RowsFrame<DerivaDexOrderUpdate>.CreateShape(DerivaDexOrderUpdate.Shape);
    private static readonly JsonShape<RowsFrame<DerivaDexStrategyUpdate>> StrategyShape = RowsFrame<DerivaDexStrategyUpdate>.CreateShape(DerivaDexStrategyUpdate.Shape);
    private static readonly JsonShape<RowsFrame<DerivaDexTraderUpdate>> TraderShape = RowsFrame<DerivaDexTraderUpdate>.CreateShape(DerivaDexTraderUpdate.Shape);

    private readonly BookFrame _bookFrame = new();
    private readonly Dictionary<string, Subscription> _subscriptions = [];
    private readonly BookNormalizer _books;
    private readonly OrderNormalizer _orders;
    private readonly CollateralNormalizer _collateral;
    private readonly Traders _traders;
    private OrdinalWatch _ordinals = new();
    private CatchUpTask? _instruments;
    private DateTimeOffset? _connectedAt;

    public DerivaDexReader(FeedContext context)
        : base(context)
    {
        _traders = new(context);
        _books = new(context);
        _orders = new(context, _traders);
        _collateral = new(context, _traders);
    }

    public override void Read(ref JsonCursor frame)
    {
        var feed = frame.Peek("feed"u8);
        switch (feed)
        {
            case DerivaDexFeeds.BookL2 or DerivaDexFeeds.BookL3:
                _bookFrame.Clear();
                BookFrame.Shape.Read(ref frame, _bookFrame);
                _books.Apply(_bookFrame, Follow(feed, _bookFrame), feed == DerivaDexFeeds.BookL2 ? BookDepth.L2 : BookDepth.L3);
                break;
            case DerivaDexFeeds.MarkPrice:
                foreach (var row in ReadRows(feed, MarkPriceShape, ref frame))
                {
                    Context.Emit(new MarkPrice { Symbol = row.Symbol, Price = row.Price, FundingRate = row.FundingRate, Time = row.CreatedAt, Message = row });
                }

                break;
            case DerivaDexFeeds.Orders:
                ReadRows(feed, OrderShape, ref frame).ForEach(Context.Submit);
                break;
            case DerivaDexFeeds.Strategies:
                ReadRows(feed, StrategyShape, ref frame).ForEach(Context.Submit);
                break;
            case DerivaDexFeeds.Traders:
                ReadRows(feed, TraderShape, ref frame).ForEach(Context.Submit);
                break;
            case null:
                Apply(Acknowledgement.Shape.Read(ref frame));
                break;
            default:
                _ordinals.OnUnknownFrame();
                Context.EmitUnknown(feed, ref frame);
                break;
        }
    }

    public override void Normalize(object message)
    {
        switch (message)
        {
            case DerivaDexOrderUpdate row:
                _orders.Apply(row);
                break;
            case DerivaDexStrategyUpdate row:
                _collateral.Apply(row);
                _traders.Find(row.TraderAddress, row.StrategyIdHash)?.MarginTask?.Recheck();
                break;
            case DerivaDexTraderUpdate row:
                _collateral.Apply(row);
                break;
        }
    }

    public override IEnumerable<CatchUpTask> CreateCatchUpTasks()
    {
        _traders.Added = Context.Accounts.Count == 0 ? EndMarketOrdersOf : null;
        return [.. Context.Accounts.SelectMany(TasksOf)];
    }

    public override void OnAccountAdded(string account)
    {
        _traders.Added = null;
        TasksOf(account).ForEach(Context.AddCatchUpTask);
    }

    public override void OnAccountRemoved(string account)
    {
        _traders.Remove(account);
        _collateral.Sides.Forget(account);
    }

    public override void OnConnected()
    {
        _ordinals = new();
        _connectedAt = Context.VenueNow;
        _subscriptions.Clear();
        _books.OnConnected();
    }

    public override void OnUnreadable()
    {
        _books.Distrust(BookDepth.L2);
        _books.Distrust(BookDepth.L3);
    }

    /// <summary>The list of instruments comes with the first trader, since market data carries none.</summary>
    private List<CatchUpTask> TasksOf(string trader)
    {
        List<CatchUpTask> tasks = [.. new TraderRecovery(Context, _traders, trader, _orders, _collateral).Tasks];
        if (_instruments is null)
        {
            _instruments = new DerivaDexInstruments(Context).CreateTask();
            tasks.Add(_instruments);
        }

        return tasks;
    }

    /// <summary>With no trader named, as in a replay of frames, there is nothing to read, but market orders must still end.</summary>
    private void EndMarketOrdersOf(Trader trader)
    {
        trader.OrdersTask = new()
        {
            Name = "market orders",
            Account = trader.Address,
            Kind = CatchUpKind.Extra,
            Read = () => [],
            Reconcile = () => _orders.EndMarketOrders(trader),
        };
        Context.AddCatchUpTask(trader.OrdersTask);
    }

    private List<TRow> ReadRows<TRow>(string feed, JsonShape<RowsFrame<TRow>> shape, ref JsonCursor json)
        where TRow : class, new()
    {
        var frame = shape.Read(ref json);
        Follow(feed, frame);
        return frame.Rows;
    }

    private Subscription Follow<TRow>(string feed, FeedFrame<TRow> frame)
    {
        var key = frame.SubscriptionKey.Length > 0 ? frame.SubscriptionKey : feed;
        if (!_subscriptions.TryGetValue(key, out var subscription))
        {
            if (_subscriptions.Count == MostSubscriptions)
            {
                _subscriptions.Clear();
            }

            subscription = _subscriptions[key] = new(key);
        }

        Context.TopicTicked(feed);
        if (frame.Ordinal is { } ordinal && _ordinals.OnFrame(ordinal, frame.IsSnapshot, subscription) is not Loss.None and var loss)
        {
            OnLoss(feed, loss);
        }

        return subscription;
    }

    private void OnLoss(string feed, Loss loss)
    {
        foreach (var depth in Enum.GetValues<BookDepth>().Where(depth => loss == Loss.OnAnyFeed || depth == DerivaDexFeeds.DepthOf(feed)))
        {
            _books.Distrust(depth);
        }

        if (loss == Loss.OnThisSubscription && feed is DerivaDexFeeds.BookL2 or DerivaDexFeeds.BookL3 or DerivaDexFeeds.MarkPrice)
        {
            return;
        }

        if (Context.Accounts.Count > 0)
        {
            Context.SuspectLoss("a frame's ordinal jumped");
        }

        if (!Context.CanCatchUp)
        {
            Context.Emit(new Gap
            {
                Account = Context.Accounts is [var only] ? only : null,
                Kind = GapKind.Unavailable,
                Scope = GapScope.Account,
                Reason = $"The ordinal jumped at a frame of {feed}, so frames are missing, and there is no REST catch-up.",
                From = _connectedAt - Context.HistoryOverlap,
            });
        }
    }

    private void Apply(Acknowledgement reply)
    {
        _ordinals.OnAcknowledgement();
        var isUnsubscribe = reply.Action == "UNSUBSCRIBE";
        Context.RequestAnswered(reply.Nonce ?? (isUnsubscribe ? "" : null), reply.Error);
        switch (isUnsubscribe, DerivaDexFeeds.DepthOf(reply.Nonce?.Split('#')[0]))
        {
            case (false, { } started):
                _books.OnSubscribed(started);
                break;
            case (false, null) when reply.Nonce is null:
                // It may answer either depth.
                _books.OnSubscribed(BookDepth.L2);
                _books.OnSubscribed(BookDepth.L3);
                break;
            case (true, { } stopped) when reply.Error is null:
                Context.InvalidateBooks(stopped);
                break;
        }
    }
}
