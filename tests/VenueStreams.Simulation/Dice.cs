using System.IO.Hashing;
using System.Text;

namespace VenueStreams.Simulation;

/// <summary>One source of chance. Each part of a run has its own, so that leaving a fault out does not move the others.</summary>
internal sealed class Dice(int seed)
{
    public Random Random { get; } = new(seed);

    /// <summary>Seeds that are close together give <see cref="System.Random"/> numbers that are alike, so they are hashed.</summary>
    public static int Mix(int seed, string purpose) => (int)(XxHash32.HashToUInt32(Encoding.UTF8.GetBytes(purpose), seed) >> 1);

    public static Dice For(int seed, string purpose) => new(Mix(seed, purpose));

    public bool OneIn(int cases) => Random.Next(cases) == 0;

    public TimeSpan Between(TimeSpan least, TimeSpan most) => least + ((most - least) * Random.NextDouble());

    /// <summary>As likely to be seconds as minutes, or minutes as hours.</summary>
    public TimeSpan AnyScale(TimeSpan least, TimeSpan most) => least * Math.Pow(most / least, Random.NextDouble());

    public T Pick<T>(IReadOnlyList<T> items) => items[Random.Next(items.Count)];
}
