using VenueStreams.Adapters;

namespace VenueStreams.Dlt;

/// <summary>
/// Emits one customer's rows of a period, and holds them against each other: the balances must chain, and each trade
/// in the ledger must have its fill.
/// </summary>
internal sealed class PeriodLedger(PeriodRead read, string customer)
{
    // The two lists are read side by side, so only a few pages of either wait for the other.
    private const int MostUnmatched = 100_000;

    // A fill may be listed a little later than its entry.
    private static readonly TimeSpan LongestLag = TimeSpan.FromSeconds(10);

    private readonly Dictionary<string, DateTimeOffset?> _withoutFill = [];
    private readonly HashSet<string> _withoutEntry = [];
    private readonly HashSet<string> _linkedFromBefore = [];
    private readonly Dictionary<string, Chain> _chains = [];
    private int _listsLeft = 2;

    public bool HasBrokenChain => _chains.Values.Any(chain => chain.IsBroken);

    public void Take(DltBalanceChange row)
    {
        if (row.MissingMember is { } missing)
        {
            if (row.Timestamp is null || IsInside(row.Timestamp))
            {
                read.ReportGap($"a row lacks '{missing}'");
            }

            return;
        }

        var movement = DltMapping.ToMovement(row, customer);
        if (!read.Emit(movement) || movement.Status != MovementStatus.Completed)
        {
            return;
        }

        Link(row);
        var isOwedFill = movement.Kind == MovementKind.Trade && !_withoutEntry.Remove(row.Code);
        if (isOwedFill && _withoutFill.Count < MostUnmatched)
        {
            _withoutFill[row.Code] = row.Timestamp;
        }
    }

    public void Take(DltTrade trade)
    {
        // Pages overlap. A trade that comes again has had its entry, and would wait for another for good.
        if (!read.Emit(DltMapping.ToFill(trade, customer)) && IsInside(trade.Timestamp))
        {
            return;
        }

        if (_withoutEntry.Count >= MostUnmatched)
        {
            _withoutEntry.Clear();
        }

        if (!_withoutFill.Remove(trade.Code))
        {
            _withoutEntry.Add(trade.Code);
        }
    }

    /// <summary>An entry keeps its time when it completes, so an older one can be a link of this period's chain.</summary>
    public void TakeFromBefore(DltBalanceChange row)
    {
        var isCompleted = DltSpelling.ToMovementStatus(row.Status) == MovementStatus.Completed;
        if (isCompleted && row.MissingMember is null && row.Timestamp < read.Since && row.BalanceAsOf >= read.Since
            && _linkedFromBefore.Add(row.Code))
        {
            Link(row);
        }
    }

    /// <summary>Call it when a list has been read whole. One that fails has its own gap.</summary>
    public void OnListEnded()
    {
        var overdue = _withoutFill.Where(trade => trade.Value < read.Present - LongestLag).Select(trade => trade.Key);
        if (--_listsLeft == 0 && overdue.FirstOrDefault() is { } code)
        {
            read.ReportGap(GapScope.Fills, $"The trade {code} is in the ledger, and GET /trades does not have it.");
        }
    }

    /// <summary>An entry that is missing may be a trade's, and then so may its fill be.</summary>
    public void ReportBrokenChains()
    {
        foreach (var (currency, _) in _chains.Where(chain => chain.Value.IsBroken))
        {
            read.ReportGap(GapScope.Account, $"The {currency} balance moved by more than the entries that could be read explain.");
        }
    }

    private bool IsInside(DateTimeOffset? time) => time >= read.Since && !(time >= read.Until);

    private void Link(DltBalanceChange row)
    {
        if (!(row.BalanceAsOf >= read.Until))
        {
            _chains.TryAdd(row.Currency!, new());
            _chains[row.Currency!].Add(row);
        }
    }

    private sealed class Chain
    {
        private BalanceLinks _links;
        private bool _lacksBalances;

        public bool IsBroken => _links.Pieces > 1 && !_lacksBalances;

        public void Add(DltBalanceChange row)
        {
            _lacksBalances |= row.Balance is null;
            _links.Add((row.Balance - row.TotalAmount).GetValueOrDefault(), row.Balance.GetValueOrDefault());
        }
    }
}
