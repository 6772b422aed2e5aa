namespace VenueStreams.Dlt;

/// <summary>
/// Entries as links from the balance before to the balance after. Links that join cancel out, so an unbroken chain leaves one
/// start and one end, in whatever order its links came. That usual case is held in place: with many customers, each further
/// object would be a cache miss on every message.
/// </summary>
internal struct BalanceLinks
{
    // Past this many loose ends the chain is broken beyond doubt, and more would only cost time.
    private const int MostLooseEnds = 512;

    private (List<decimal> Starts, List<decimal> Ends)? _loose;

    public int Pieces { get; private set; }

    /// <summary>Meaningful when there is one piece.</summary>
    public decimal Start { get; private set; }

    /// <inheritdoc cref="Start" />
    public decimal End { get; private set; }

    public void Add(decimal before, decimal after)
    {
        if (before == after || Pieces >= MostLooseEnds)
        {
            return;
        }

        if (Pieces == 0 || (Pieces == 1 && before == End))
        {
            (Start, End) = (Pieces == 0 ? before : Start, after);
            Pieces = Start == End ? 0 : 1;
            return;
        }

        var (starts, ends) = _loose ?? ([Start], [End]);
        if (!ends.Remove(before))
        {
            starts.Add(before);
        }

        if (!starts.Remove(after))
        {
            ends.Add(after);
        }

        (Pieces, Start, End, _loose) = (ends.Count, starts.FirstOrDefault(), ends.FirstOrDefault(), ends.Count > 1 ? (starts, ends) : null);
    }

    public void Clear() => this = default;
}
