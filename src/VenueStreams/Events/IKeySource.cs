using System.Runtime.CompilerServices;

namespace VenueStreams.Adapters;

/// <summary>Something that can spell a fact's key, such as the venue's message. The text is then made only if it is read.</summary>
public interface IKeySource
{
    /// <summary>Appends the key. It must be the same on every call, from any thread.</summary>
    void WriteKey(ref DefaultInterpolatedStringHandler key);

    /// <summary>Gives a fact that has just been made its key, and returns the fact.</summary>
    /// <exception cref="ArgumentException">The fact has a key already.</exception>
    static TFact Attach<TFact>(IKeySource source, TFact fact)
        where TFact : AccountEvent
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(fact);
        fact.Stamp(fact.Key is null ? source : throw new ArgumentException("The fact has a key already.", nameof(fact)));
        return fact;
    }
}
