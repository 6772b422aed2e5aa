using VenueStreams.Adapters;

namespace VenueStreams.Dlt;

/// <summary>What is kept of one customer. Positions in its history are times, in Unix milliseconds.</summary>
internal sealed class DltCustomer(string code, FeedContext context)
{
    private DltCurrency? _lastUsed;
    private WatchList? _pending;
    private WatchList? _completedLate;
    private WatchList? _awaitingFill;
    private WatchList? _unfetched;
    private WatchList? _unreadRows;

    public string Code => code;

    public History History { get; } = context.GetHistory(code, "transactions", HistoryKind.Times);

    /// <summary>Its fills. Where REST is not asked for them, they only age out.</summary>
    public History Fills => field ??= context.GetHistory(code, "trades", ReadsTrades(context) ? HistoryKind.Times : HistoryKind.SocketOnly);

    public CatchUpTask? TransactionsTask { get; set; }

    /// <summary>Null unless the session subscribes to trades.</summary>
    public CatchUpTask? FillsTask { get; set; }

    /// <summary>How many reads of its trades in a row were refused or skipped.</summary>
    public int TradesRefusals { get; set; }

    /// <summary>The entries from around the start that are in a chain without having been delivered.</summary>
    public HashSet<string>? ChainedUndelivered { get; set; }

    public List<DltCurrency> Currencies { get; } = new(1);

    /// <summary>True once this process has read the customer's latest balance.</summary>
    public bool IsLoaded { get; set; }

    /// <summary>Entries that may still complete. They keep their old time then, so a window of recent rows would miss that.</summary>
    public WatchList Pending => _pending ??= new(context.Marks, $"pending/{code}/");

    /// <summary>Old entries that completed lately. After a restart the latest balance may be on one of them.</summary>
    public WatchList CompletedLate => _completedLate ??= new(context.Marks, $"late/{code}/");

    /// <summary>Trade movements whose fill has not come on <c>trades</c>.</summary>
    public WatchList AwaitingFill => _awaitingFill ??= new(context.Marks, $"unfilled/{code}/");

    /// <summary>Those that have become gaps because <c>/trades</c> was refused.</summary>
    public WatchList Unfetched => _unfetched ??= new(context.Marks, $"refusedFill/{code}/");

    public bool HasUnfetched => _unfetched?.Count > 0;

    /// <summary>REST rows of an unknown layout whose entry has not come on the stream.</summary>
    public WatchList UnreadRows => _unreadRows ??= new(context.Marks, $"unread/{code}/");

    public bool HasUnreadRows => _unreadRows?.Count > 0;

    /// <summary>False spares each completion the search for a cancellation of the same entry. An earlier run may have had one.</summary>
    public bool MayHaveCancellations { get; set; } = context.IsResumed;

    public bool HasPending => _pending?.Count > 0;

    /// <summary>The time of the oldest pending entry that has no gap of its own.</summary>
    public DateTimeOffset? OldestPending =>
        HasPending ? Watched.OldestOf(Pending.Entries.Where(entry => !context.IsGapOpen(VanishedEntries.KeyOf(this, entry.Code)))) : null;

    public bool AwaitsFills => _awaitingFill?.Count > 0;

    /// <summary>Where the first read of each of its lists begins, in Unix milliseconds.</summary>
    public long FirstStart =>
        (context.StartOf(code) - context.HistoryOverlap).ToUnixTimeMilliseconds() - DltLists.Second;

    public static bool ReadsTrades(FeedContext context) => context.Settings.ContainsKey(DltAdapter.EditionSetting);

    public string MovementKey(string entry, string status) => new MovementKey(code, entry, status).ToString();

    public bool HasSeen(string entry, string status) => History.HasSeen(MovementKey(entry, status));

    public DltCurrency CurrencyOf(string name)
    {
        if (_lastUsed?.Name != name && (_lastUsed = Find(name)) is null)
        {
            Currencies.Add(_lastUsed = new(name, new(context.Marks, $"{code}/{name}")));
        }

        return _lastUsed!;
    }

    private DltCurrency? Find(string name) => Currencies.Find(currency => currency.Name == name);
}

internal sealed class DltCurrency(string name, BalanceAudit audit)
{
    public string Name => name;

    public LatestBalance Latest { get; } = new();

    public BalanceAudit Audit => audit;

    /// <summary>The checkpoint says that an entry has moved the balance without saying where to.</summary>
    public bool HasStoredDoubt { get; set; }

    /// <summary>During the first read: the balance that the entries from before the start leave.</summary>
    public LatestBalance? Opening { get; set; }

    /// <summary>The row behind a balance that has changed during a read, and is emitted at its end.</summary>
    public DltBalanceChange? Unannounced { get; set; }
}
