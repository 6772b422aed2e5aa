namespace VenueStreams.Adapters;

/// <summary>One list of a <see cref="PeriodRead"/>, with the events of its last page that are still to be given.</summary>
internal sealed class PeriodList(string name, GapScope scope, string? symbol, IEnumerator<RestCall> calls)
{
    // Pages overlap, and numbered ones shift as rows are added, but by far less than this.
    private const int KeysKept = 2_000;

    public string Name => name;

    public GapScope Scope => scope;

    public string? Symbol => symbol;

    public IEnumerator<RestCall> Calls => calls;

    /// <summary>Its next call, which is made only once <see cref="Waiting"/> is empty.</summary>
    public RestCall? Pending { get; set; }

    public Queue<(AccountEvent Fact, DateTimeOffset Time)> Waiting { get; } = [];

    /// <summary>The time of the last row that had one.</summary>
    public DateTimeOffset? LastTime { get; set; }

    public DateTimeOffset? WholeUntil { get; set; }

    public int CallsWithoutNews { get; set; }

    public RecentKeys Recent { get; } = new(KeysKept);
}
