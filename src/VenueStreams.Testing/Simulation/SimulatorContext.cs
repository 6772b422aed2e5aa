namespace VenueStreams.Testing;

/// <summary>What the parts of one simulator share. All of it but the clock's wall time is guarded by <see cref="Gate"/>.</summary>
internal sealed class SimulatorContext
{
    public SimulatorContext(string venue, SimulatorOptions options, IReadOnlyList<Market> markets, Func<Random, int, string> createAccount)
    {
        options.Validate();
        Venue = venue;
        Options = options;
        Markets = markets;
        Random = new Random(options.Seed);
        Accounts = [.. Enumerable.Range(0, options.AccountCount).Select(index => createAccount(Random, index))];
        State = new TradingState(Clock);
        Ledger = new Ledger(this);
        Faults = new Faults(this);
    }

    public event Action? HistoryForgotten;

    public Lock Gate { get; } = new();

    public VenueClock Clock { get; } = new();

    public ConnectionSet Connections { get; } = new();

    public string Venue { get; }

    public SimulatorOptions Options { get; }

    public IReadOnlyList<Market> Markets { get; }

    public IReadOnlyList<string> Accounts { get; }

    /// <summary>For trading only. Nothing that depends on a client may draw from it, or a seed would not repeat.</summary>
    public Random Random { get; }

    public TradingState State { get; }

    public Ledger Ledger { get; }

    public Faults Faults { get; }

    public T Read<T>(Func<T> read)
    {
        lock (Gate)
        {
            return read();
        }
    }

    public void ForgetHistory() => HistoryForgotten?.Invoke();

    public string FindAccount(string? account) =>
        Accounts.FirstOrDefault(known => account is null || known.Equals(account, StringComparison.OrdinalIgnoreCase))
        ?? throw new ArgumentException($"'{account}' is not one of this simulator's accounts.", nameof(account));

    public Market FindMarket(string? symbol) =>
        Markets.FirstOrDefault(market => symbol is null || market.Symbol == symbol)
        ?? throw new ArgumentException($"'{symbol}' is not one of {string.Join(", ", Markets.Select(market => market.Symbol))}.", nameof(symbol));

    public bool HasMarket(string? symbol) => Markets.Any(market => market.Symbol == symbol);
}
