namespace VenueStreams.Recovery;

/// <summary>
/// The fills and completed movements of one history that its anchor has not passed, and that each read must list. They are
/// linked through the store's ring, newest first, so that a push costs no allocation.
/// </summary>
internal struct UnconfirmedFacts(FactRing ring)
{
    private long _newest = -1;

    public void Add(long number)
    {
        if (number > _newest)
        {
            ring[number].FactsSincePrevious = _newest < ring.First ? 0 : (int)(number - _newest);
            _newest = number;
        }
    }

    /// <summary>Their numbers in the ring. One that has left it is answered for by its folded range.</summary>
    public readonly List<long> All()
    {
        List<long> numbers = [];
        for (var number = _newest; number >= ring.First; number -= ring[number].FactsSincePrevious)
        {
            numbers.Add(number);
            if (ring[number].FactsSincePrevious == 0)
            {
                break;
            }
        }

        return numbers;
    }

    public void RemoveAll(Func<StoredFact, bool> isDone)
    {
        var numbers = All();
        _newest = -1;
        for (var index = numbers.Count - 1; index >= 0; index--)
        {
            if (!isDone(ring[numbers[index]]))
            {
                Add(numbers[index]);
            }
        }
    }
}
