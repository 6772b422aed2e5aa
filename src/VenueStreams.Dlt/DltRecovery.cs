using VenueStreams.Adapters;

namespace VenueStreams.Dlt;

/// <summary>
/// Gives each customer a task for its transactions, and one each for its trades and its open orders where those are wanted.
/// </summary>
internal sealed class DltRecovery
{
    private readonly FeedContext _context;
    private readonly DltCustomers _customers;
    private readonly DltBalances _balances;
    private readonly TransactionsReader _transactions;
    private readonly TradesReader _trades;

    public DltRecovery(FeedContext context, DltCustomers customers, DltNormalizer normalizer)
    {
        _context = context;
        _customers = customers;
        _balances = normalizer.Balances;
        var setting = context.Settings.GetValueOrDefault(DltAdapter.EditionSetting);
        Lists = new(Enum.TryParse<DltEdition>(setting, out var edition) ? edition : null);
        _trades = new(context, Lists, normalizer.Fills);
        _transactions = new(context, Lists, normalizer, _trades);
    }

    public DltLists Lists { get; }

    /// <summary>All transactions come first. They show which fills are missing, and a broker's pass is long.</summary>
    public IEnumerable<CatchUpTask> CreateTasks()
    {
        var tasks = _customers.All
            .SelectMany(customer => TasksOf(customer).Index())
            .OrderBy(task => task.Index)
            .Select(task => task.Item)
            .ToList();
        _customers.Added = customer => TasksOf(customer).ForEach(_context.AddCatchUpTask);
        return tasks;
    }

    public void OnResumed(DateTimeOffset? since)
    {
        _transactions.Vanished.OnOutage();
        if (_context.Accounts.Count == 0)
        {
            _context.Emit(new Gap
            {
                Kind = GapKind.Unavailable,
                Scope = GapScope.Account,
                Reason = "Customers whose first entry fell in the outage cannot be looked up. "
                    + "Name the customers in the options to avoid this gap.",
                From = since,
                To = _context.VenueNow,
            });
        }
    }

    private bool Wants(string topic) => _context.Settings.GetValueOrDefault(topic) == bool.TrueString;

    private List<CatchUpTask> TasksOf(DltCustomer customer)
    {
        customer.TransactionsTask = new()
        {
            Name = "transactions",
            Account = customer.Code,
            Scope = Wants(DltAdapter.TradesTopic) ? GapScope.Account : GapScope.Movements,
            Read = () => _transactions.Read(customer),
            Reconcile = () => _transactions.Reconcile(customer),
            OldestPending = () => new[] { customer.OldestPending, _balances.BrokenSince(customer) }.Min(),
        };
        List<CatchUpTask> tasks = [customer.TransactionsTask];
        if (Wants(DltAdapter.TradesTopic))
        {
            customer.FillsTask = _trades.CreateTask(customer);
            tasks.Add(customer.FillsTask);
        }

        if (Wants(DltAdapter.OrdersTopic))
        {
            tasks.Add(new()
            {
                Name = "orders",
                Account = customer.Code,
                Kind = CatchUpKind.Snapshot,
                Read = () => ReadOpenOrders(customer),
            });
        }

        return tasks;
    }

    private IEnumerable<RestCall> ReadOpenOrders(DltCustomer customer)
    {
        var listed = new HashSet<string>();
        foreach (var call in Lists.OpenOrders(customer.Code))
        {
            yield return call;
            foreach (var order in call.Result.Records.Where(order => listed.Add(order.Code)))
            {
                _context.EmitSnapshot(DltMapping.ToOrder(order, customer.Code));
            }
        }

        foreach (var order in _context.OpenOrders(customer.Code).Where(order => !listed.Contains(order.OrderId)))
        {
            _context.EmitSnapshot(order.AsClosed());
        }
    }
}
