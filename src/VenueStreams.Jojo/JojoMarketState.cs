using System.Globalization;
using VenueStreams.Adapters;

namespace VenueStreams.Jojo;

/// <summary>What is kept of one market. Positions in its histories are ids, which may repeat between markets.</summary>
internal sealed class JojoMarketState(string id, string? account, FeedContext context)
{
    public const string UnsettledMarks = "unsettled/";

    /// <summary>A match that has neither settled nor failed by then is given up, so that it cannot hold the cursor for good.</summary>
    private static readonly TimeSpan LongestSettlement = TimeSpan.FromHours(1);

    /// <summary>A reply that only lags is not as far behind as this.</summary>
    public static readonly TimeSpan LongestUnlisted = TimeSpan.FromSeconds(30);

    private readonly SortedDictionary<(long Id, bool IsBuyer), long> _unsettled = [];

    // When the last read that listed each of them began.
    private readonly Dictionary<(long Id, bool IsBuyer), DateTimeOffset> _listedAt = [];
    private long? _latestInDoubt;

    public string Id => id;

    public History Trades { get; } = context.GetHistory(account, $"trades/{id}", HistoryKind.Ids);

    public History Incomes { get; } = context.GetHistory(account, $"incomes/{id}", HistoryKind.Ids);

    public FollowedOrders FollowedOrders { get; } = new(context.Marks, id);

    /// <summary>A trade or an income of the account has been seen here, in this run or an earlier one.</summary>
    public bool HasTraded { get => field || Trades.Cursor is not null || Incomes.Cursor is not null; set; }

    public long? OldestUnsettled => _unsettled.Count == 0 ? null : _unsettled.Keys.First().Id;

    public DateTimeOffset? OldestMatchedAt =>
        _unsettled.Count == 0 ? null : DateTimeOffset.FromUnixTimeMilliseconds(_unsettled.Values.Min());

    public bool Awaits(JojoTrade trade) => _unsettled.Count > 0 && _unsettled.ContainsKey((trade.Id, trade.IsBuyer));

    /// <summary>False when the trade cannot have failed or been given up on, which spares nearly all the search for that.</summary>
    public bool MayBeInDoubt(JojoTrade trade) => Trades.ToRevision(trade.Id) <= LatestInDoubt();

    public void NoteInDoubt(long tradeId) => _latestInDoubt = Math.Max(LatestInDoubt(), Trades.ToRevision(tradeId));

    public void Await(long tradeId, bool isBuyer, long matchedAt)
    {
        if (_unsettled.TryAdd((tradeId, isBuyer), matchedAt))
        {
            context.Marks.Set(MarkOf(tradeId, isBuyer), matchedAt);
        }
    }

    public void StopAwaiting(long tradeId, bool isBuyer)
    {
        _unsettled.Remove((tradeId, isBuyer));
        _listedAt.Remove((tradeId, isBuyer));
        context.Marks.Remove(MarkOf(tradeId, isBuyer));
    }

    public void NoteListed(long tradeId, bool isBuyer) => _listedAt[(tradeId, isBuyer)] = context.CatchUpBegan;

    /// <summary>The outcomes may have come while the socket was down, so from now on REST must list those that still wait.</summary>
    public void OnResumed()
    {
        foreach (var trade in _unsettled.Keys)
        {
            _listedAt.TryAdd(trade, context.VenueNow);
        }
    }

    /// <summary>The hour counts from the start at the earliest, since a first read finds matches of any age.</summary>
    public bool HasWaitedTooLong(DateTimeOffset? matchedAt, DateTimeOffset now) =>
        now - matchedAt > LongestSettlement && now - context.StartOf(account) > LongestSettlement;

    /// <summary>The matches that have waited too long, and those that REST listed once and has long stopped listing.</summary>
    public IReadOnlyList<(long Id, bool IsBuyer, DateTimeOffset MatchedAt)> Overdue(DateTimeOffset now) =>
        [.. _unsettled.Select(trade => (trade.Key.Id, trade.Key.IsBuyer, MatchedAt: DateTimeOffset.FromUnixTimeMilliseconds(trade.Value)))
            .Where(trade => HasWaitedTooLong(trade.MatchedAt, now)
                || now - _listedAt.GetValueOrDefault((trade.Id, trade.IsBuyer), now) > LongestUnlisted)];

    /// <summary>The key of the gap for a trade that was given up on. It has the time too, since ids can start again.</summary>
    public string OverdueKey(long tradeId, bool isBuyer, DateTimeOffset matchedAt) =>
        FormattableString.Invariant($"jojo:{account}:gap:{id}:{tradeId}:{isBuyer}:{matchedAt.ToUnixTimeMilliseconds()}");

    /// <summary>Any trade that an earlier run knew may be in doubt.</summary>
    private long LatestInDoubt() => _latestInDoubt ??= Trades.LatestRevision ?? long.MinValue;

    private string MarkOf(long tradeId, bool isBuyer) => string.Create(CultureInfo.InvariantCulture, $"{UnsettledMarks}{tradeId}/{(isBuyer ? "buy" : "sell")}/{id}");
}
