using CsCheck;

namespace VenueStreams.Tests.Support;

internal static class Seeded
{
    public static Gen<string> OneOf(params string[] choices) => Gen.Int[0, choices.Length - 1].Select(index => choices[index]);

    /// <summary>Checks the same samples on every run. CsCheck's own Sample seeds only the first.</summary>
    public static void Check<T>(Gen<T> generator, int samples, Action<T> assert)
    {
        var random = new PCG(stream: 1, seed: 20261220);
        for (var count = 0; count < samples; count++)
        {
            assert(generator.Generate(random, null, out _));
        }
    }
}
