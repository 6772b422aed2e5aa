namespace VenueStreams.Simulation;

/// <summary>One venue and its applications on one timeline. Everything that is random in it comes from the seed.</summary>
internal sealed class Stage
{
    private Dice _dice;

    public Stage(Scenario scenario, int seed, Cause cause = Cause.None, Setup? setup = null)
    {
        Scenario = scenario;
        Cause = cause;
        Seed = seed;
        Setup = setup ?? new();
        _dice = new(seed);
        Venue = InProcessVenue.Create(scenario.Venue with { Seed = seed }, Timeline);
        Applications = [.. Enumerable.Range(1, Setup.Clients).Select(number => new Application(this, number == 1 ? "" : $"[{number}] "))];
    }

    public event Action? FaultStruck;

    public Scenario Scenario { get; }

    public Cause Cause { get; }

    public int Seed { get; }

    public Setup Setup { get; }

    public Random Random => _dice.Random;

    public Timeline Timeline { get; } = new();

    public InProcessVenue Venue { get; }

    public VenueSimulator Simulator => Venue.Simulator;

    public Faults Faults => Simulator.Faults;

    public List<Application> Applications { get; }

    public Application Application => Applications[0];

    /// <summary>Every fault goes through <see cref="Strike"/>.</summary>
    public bool AnnouncesFaults { get; set; }

    /// <summary>The <see cref="Coverage"/> marks so far.</summary>
    public HashSet<string> Reached { get; } = [];

    /// <summary>How far the application's machine is ahead of the true time.</summary>
    public TimeSpan ClockError { get; set; }

    /// <summary>The account, or on JOJO the market, whose histories are being refused.</summary>
    public string? Refused { get; set; }

    /// <summary>The venue has booked something, since the last storm began, that REST will never list.</summary>
    public bool HasHiddenEntries { get; set; }

    /// <summary>The markets that have been delisted.</summary>
    public List<string> Delisted { get; } = [];

    /// <summary>The accounts that the application does not want at present.</summary>
    public HashSet<string> Unwatched { get; } = [];

    /// <summary>The option of that name.</summary>
    public DateTimeOffset? StartFrom { get; set; }

    /// <summary>Gets every event, request and fault.</summary>
    public TextWriter? Trace { get; set; }

    /// <summary>One way across the network.</summary>
    public TimeSpan Latency() => Between(TimeSpan.FromMilliseconds(2), TimeSpan.FromMilliseconds(40));

    public TimeSpan Between(TimeSpan least, TimeSpan most) => _dice.Between(least, most);

    /// <inheritdoc cref="Dice.AnyScale" />
    public TimeSpan AnyScale(TimeSpan least, TimeSpan most) => _dice.AnyScale(least, most);

    public T Pick<T>(IReadOnlyList<T> items) => _dice.Pick(items);

    public bool IsRefused(string? account, string? symbol) => Refused is { } refused && (account == refused || symbol == refused);

    /// <summary>Begins a fault, which draws from dice of its own. Returns what ends it, if anything must.</summary>
    public Action? Strike(Fault fault, Dice dice)
    {
        FaultStruck?.Invoke();
        (var usual, _dice) = (_dice, dice);
        var end = fault.Strike(this);
        _dice = usual;
        return end;
    }
}
