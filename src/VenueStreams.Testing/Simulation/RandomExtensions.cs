namespace VenueStreams.Testing;

internal static class RandomExtensions
{
    public static T Pick<T>(this Random random, IReadOnlyList<T> items) => items[random.Next(items.Count)];

    public static bool OneIn(this Random random, int chances) => random.Next(chances) == 0;

    public static byte[] Bytes(this Random random, int count)
    {
        var bytes = new byte[count];
        random.NextBytes(bytes);
        return bytes;
    }

    public static string Hex(this Random random, int byteCount) => Convert.ToHexStringLower(random.Bytes(byteCount));

    public static string Uuid(this Random random) => new Guid(random.Bytes(16)).ToString();

    /// <summary>An amount from 0.01 up to a ceiling, in cents.</summary>
    public static decimal Money(this Random random, int ceiling) => random.Next(1, ceiling * 100) * 0.01m;

    public static decimal SignedMoney(this Random random, int ceiling) => random.OneIn(2) ? random.Money(ceiling) : -random.Money(ceiling);
}
