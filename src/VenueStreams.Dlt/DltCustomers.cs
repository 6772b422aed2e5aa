using System.Globalization;
using VenueStreams.Adapters;

namespace VenueStreams.Dlt;

/// <summary>The customers that the options name, or else those that the stream has named, with what the checkpoint kept of them.</summary>
internal sealed class DltCustomers
{
    private const string CustomerMarks = "customer/";

    private readonly FeedContext _context;
    private readonly Dictionary<string, DltCustomer> _customers = [];

    public DltCustomers(FeedContext context)
    {
        _context = context;
        var heardOf = context.Marks.StartingWith(CustomerMarks).Select(mark => mark.Name).Order(StringComparer.Ordinal);
        foreach (var code in context.Accounts.Count > 0 ? context.Accounts : heardOf.Concat(context.EarlierAccounts))
        {
            Find(code);
        }

        Restore(_customers);
    }

    public IReadOnlyCollection<DltCustomer> All => _customers.Values;

    /// <summary>Hears of each customer that turns up after this is set.</summary>
    public Action<DltCustomer>? Added { get; set; }

    /// <summary>Null for a customer who is not watched.</summary>
    public DltCustomer? Find(string code)
    {
        if (_customers.TryGetValue(code, out var customer))
        {
            return customer;
        }

        code = DltVenue.Spell(code);
        if (_customers.TryGetValue(code, out customer) || !_context.Watches(code))
        {
            return customer;
        }

        if (_context.Accounts.Count == 0)
        {
            _context.Marks.Set(CustomerMarks + code, 1);
        }

        customer = _customers[code] = new(code, _context);
        Added?.Invoke(customer);
        return customer;
    }

    /// <summary>Takes in a customer who has been added while running, with what the checkpoint kept from earlier.</summary>
    public void Add(string code)
    {
        var customer = _customers[code] = new(code, _context);
        Restore(new() { [code] = customer });
        Added?.Invoke(customer);
    }

    public void Remove(string code) => _customers.Remove(code);

    private void Restore(Dictionary<string, DltCustomer> customers)
    {
        RestoreList("pending/", customer => customer.Pending);
        RestoreList("late/", customer => customer.CompletedLate);
        RestoreList("unfilled/", customer => customer.AwaitingFill);
        RestoreList("refusedFill/", customer => customer.Unfetched);
        RestoreList("unread/", customer => customer.UnreadRows);
        RestoreChains(name => Split(name) is ({ } customer, var currency) ? customer.CurrencyOf(currency) : null);

        void RestoreList(string prefix, Func<DltCustomer, WatchList> list)
        {
            foreach (var (name, time) in _context.Marks.StartingWith(prefix))
            {
                if (Split(name) is ({ } customer, var entry))
                {
                    list(customer).Restore(new(entry, (long)time, default));
                }
            }
        }

        (DltCustomer? Customer, string Remainder) Split(string name) =>
            name.Split('/', 2) is [var code, var rest] ? (customers.GetValueOrDefault(code), rest) : (null, name);
    }

    private void RestoreChains(Func<string, DltCurrency?> currencyOf)
    {
        foreach (var (name, balance) in _context.Marks.StartingWith(BalanceAudit.EndMarks))
        {
            currencyOf(name)?.Audit.RestoreEnd(balance);
        }

        foreach (var (name, balance) in _context.Marks.StartingWith(BalanceAudit.StartMarks))
        {
            currencyOf(name)?.Audit.RestoreStart(balance);
        }

        foreach (var (name, time) in _context.Marks.StartingWith(DltBalances.DoubtMarks))
        {
            if (currencyOf(name) is { } currency)
            {
                currency.Latest.AddWithoutBalance(code: "", DateTimeOffset.FromUnixTimeMilliseconds((long)time));
                currency.HasStoredDoubt = true;
            }
        }

        foreach (var (name, count) in _context.Marks.StartingWith(BalanceAudit.LooseMarks))
        {
            var path = name.Split('/', 2);
            currencyOf(path[1])?.Audit.RestoreLoose(decimal.Parse(path[0], CultureInfo.InvariantCulture), (int)count, _context.ReceivedAt);
        }
    }
}
