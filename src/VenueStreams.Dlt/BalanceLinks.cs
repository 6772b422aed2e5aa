namespace VenueStreams.Dlt;

/// <summary>
/// Entries as links from the balance before to the balance after. Links that join cancel out, so an unbroken chain leaves one
/// start and one end, in whatever order its links came.
/// </summary>
internal sealed class BalanceLinks
{
    // Past this many loose ends the chain is broken beyond doubt, and more would only cost time.
    private const int MostLooseEnds = 512;

    private readonly List<decimal> _starts = [];
    private readonly List<decimal> _ends = [];

    public int Pieces => _ends.Count;

    public decimal Start => _starts[0];

    public decimal End => _ends[0];

    public void Add(decimal before, decimal after)
    {
        if (before == after || Pieces >= MostLooseEnds)
        {
            return;
        }

        if (!_ends.Remove(before))
        {
            _starts.Add(before);
        }

        if (!_starts.Remove(after))
        {
            _ends.Add(after);
        }
    }

    public void Clear()
    {
        _starts.Clear();
        _ends.Clear();
    }
}
