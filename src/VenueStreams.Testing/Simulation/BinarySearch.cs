namespace VenueStreams.Testing;

internal static class BinarySearch
{
    /// <summary>The first index at which a condition holds, or the count. Once true, the condition must stay true.</summary>
    public static int First(int count, Func<int, bool> holds)
    {
        var low = 0;
        var high = count;
        while (low < high)
        {
            var middle = low + ((high - low) / 2);
            if (holds(middle))
            {
                high = middle;
            }
            else
            {
                low = middle + 1;
            }
        }

        return low;
    }
}
