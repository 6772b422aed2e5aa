using VenueStreams.Adapters;

namespace VenueStreams.Jojo;

/// <summary>
/// The tasks of one market: its trades, its orders and its incomes. A market that has been delisted is read for as long
/// as REST answers. Once REST keeps refusing it, it is retired, behind a gap if anything can have been missed there.
/// </summary>
internal sealed class JojoMarketRecovery
{
    private const int RefusalsBeforeRetiring = 3;

    private readonly FeedContext _context;
    private readonly JojoNormalizer _normalizer;
    private readonly JojoMarketState _market;
    private readonly Dictionary<GapScope, HistoryStanding> _histories = [];
    private readonly List<CatchUpTask> _tasks = [];
    private readonly JojoOrderRecovery _orders;
    private bool _isDelisted;
    private int _listings;
    private int _outagesWhenListed;

    public JojoMarketRecovery(FeedContext context, JojoNormalizer normalizer, JojoMarketState market)
    {
        _context = context;
        _normalizer = normalizer;
        _market = market;
        _orders = new(context, market, normalizer.Account);
        if (normalizer.Wants(market.Id))
        {
            AddHistory("trades", market.Trades, JojoCalls.Trades(market.Id, IsFinal), GapScope.Fills, normalizer.Normalize);
            _tasks.Add(_orders.CreateTask(() => _isDelisted));
        }

        AddHistory(
            "incomes",
            market.Incomes,
            JojoCalls.Incomes(market.Id),
            GapScope.Movements,
            income => normalizer.NormalizeListed(income, market));
    }

    /// <summary>Called when a read fails, which may be because the market has been delisted.</summary>
    public required Action Failed { get; init; }

    public required Action Retired { get; init; }

    public IReadOnlyList<CatchUpTask> Tasks => _tasks;

    /// <summary>How many outages the session has had.</summary>
    public required Func<int> Outages { get; init; }

    public bool IsPartlyRetired { get; private set; }

    private string? Account => _normalizer.Account;

    /// <summary><paramref name="outages"/> is how many there had been when the list was asked for.</summary>
    public void OnListing(bool isListed, int outages)
    {
        foreach (var history in _histories.Values.Where(_ => !isListed && !_isDelisted))
        {
            history.Task.SuspectLoss("a market has been delisted");
        }

        _isDelisted = !isListed;
        _listings++;
        _outagesWhenListed = isListed ? outages : _outagesWhenListed;
    }

    public void RemoveTasks() => _tasks.ForEach(task => task.Remove());

    private bool IsFinal(JojoTrade trade) => JojoMapping.ToSettlement(trade) is null or SettlementStatus.Failed
        || _market.HasWaitedTooLong(trade.Time, _context.CatchUpBegan);

    private void AddHistory<TRow>(string name, History history, PagedEndpoint<TRow> endpoint, GapScope scope, Action<TRow> normalize)
        where TRow : class
    {
        var catchUp = new HistoryCatchUp<TRow>
        {
            Context = _context,
            History = history,
            Endpoint = endpoint,
            Normalize = normalize,
            Scope = scope,
            Symbol = _market.Id,
            Awaited = () => scope == GapScope.Fills ? _market.OldestUnsettled : null,
        };
        _tasks.Add(new()
        {
            Name = $"{name}/{_market.Id}",
            Account = Account,
            Symbol = _market.Id,
            Scope = scope,
            Read = () => ReadHistory(catchUp.Run(), _histories[scope]),
            Reconcile = () => Reconcile(scope),
            OldestPending = () => scope == GapScope.Fills ? _market.OldestMatchedAt : null,
        });
        _histories[scope] = new(_tasks[^1]);
    }

    private IEnumerable<RestCall> ReadHistory(IEnumerable<RestCall> read, HistoryStanding history)
    {
        foreach (var call in read)
        {
            var isLastResort = _isDelisted;
            call.MayBeRefused |= isLastResort;
            call.IsOptional = isLastResort;
            yield return call;
            if (call.IsRefused && isLastResort)
            {
                history.Refusals++;
                yield break;
            }
        }

        // An empty answer may be the venue's way to say that it knows no such market.
        history.Refusals = _isDelisted && !_market.HasTraded ? history.Refusals + 1 : 0;
    }

    private void Reconcile(GapScope scope)
    {
        if (!_histories.TryGetValue(scope, out var history))
        {
            return;
        }

        if (!_context.CatchUpSucceeded && _isDelisted && history.ListingsAtLastFailure < _listings)
        {
            // The list of markets could be read since it last failed, so REST is not simply down.
            history.ListingsAtLastFailure = _listings;
            history.Refusals++;
        }

        if (history.Refusals >= RefusalsBeforeRetiring)
        {
            Retire(scope, history);
        }
        else if (!_context.CatchUpSucceeded)
        {
            Failed();
        }
        else if (history.Refusals > 0)
        {
            history.Task.SuspectLoss("REST refuses a delisted market");
        }
        else if (scope == GapScope.Fills)
        {
            _normalizer.Trades.ReportOverdue(_market);
        }
    }

    /// <summary>On a socket that has not been down, a market that was never traded has nothing to lose.</summary>
    private void Retire(GapScope scope, HistoryStanding history)
    {
        if (_market.HasTraded || Outages() > _outagesWhenListed || _context.IsInterrupted || _normalizer.IsNamed(_market.Id))
        {
            _context.Emit(new Gap
            {
                Account = Account,
                Kind = GapKind.Unavailable,
                Scope = scope,
                Symbol = _market.Id,
                Reason = $"The market {_context.Sanitize(_market.Id)} is not listed, and REST does not give its last rows.",
            });
        }

        history.Task.Remove();
        _histories.Remove(scope);
        IsPartlyRetired = true;
        if (_histories.Count == 0)
        {
            RemoveTasks();
            _orders.CloseAll();
            Retired();
        }
    }

    private sealed class HistoryStanding(CatchUpTask task)
    {
        public CatchUpTask Task => task;

        public int Refusals { get; set; }

        public int ListingsAtLastFailure { get; set; }
    }
}
