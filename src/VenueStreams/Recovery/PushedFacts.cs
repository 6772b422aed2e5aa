namespace VenueStreams.Recovery;

/// <summary>
/// The facts that the socket gave beyond a cursor. REST must list each before the cursor passes it. One that it does
/// not shows that REST leaves rows out, or numbers them in its own way.
/// </summary>
internal sealed class PushedFacts(FactRing facts)
{
    private readonly Queue<long> _numbers = [];

    public void Add(long number)
    {
        DropForgotten();
        _numbers.Enqueue(number);
    }

    /// <summary>Lets go of the facts up to a position. Returns true when REST has not listed one of them.</summary>
    public bool PassesUnlisted(long position)
    {
        DropForgotten();
        var isAnyUnlisted = false;
        while (_numbers.TryPeek(out var number) && facts[number].Position <= position)
        {
            isAnyUnlisted |= !facts[_numbers.Dequeue()].Is(FactTraits.Listed);
        }

        return isAnyUnlisted;
    }

    /// <summary>REST need not list the facts between two positions.</summary>
    public void Excuse(long after, long before)
    {
        DropForgotten();
        foreach (var number in _numbers.Where(number => facts[number].Position > after && facts[number].Position < before))
        {
            facts[number].Traits |= FactTraits.Listed;
        }
    }

    /// <summary>A folded range answers for those.</summary>
    private void DropForgotten()
    {
        while (_numbers.TryPeek(out var number) && number < facts.First)
        {
            _numbers.Dequeue();
        }
    }
}
