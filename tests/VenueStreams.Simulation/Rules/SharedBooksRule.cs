namespace VenueStreams.Simulation;

/// <summary>
/// Books that several runs or clients write take a fact for a repeat when its key without <c>:restart-N</c>, its time and
/// its figures are those of a row. So whoever delivers a fact, and however, must give it the same time.
/// </summary>
internal sealed class SharedBooksRule(Action<string> report)
{
    private readonly Dictionary<(string Key, DateTimeOffset Time), DateTimeOffset?> _rows = [];

    /// <summary>Its key and its figures have been held against the ledger already.</summary>
    public void Book(TrueFact fact, AccountEvent delivered)
    {
        if (!_rows.TryAdd((fact.Key, fact.Time), delivered.Time) && _rows[(fact.Key, fact.Time)] != delivered.Time)
        {
            report($"twice: {fact} gets a second row in shared books, with the time {delivered.Time:O}");
        }
    }
}
