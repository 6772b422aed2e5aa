using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace VenueStreams.TestSupport;

public static class Wait
{
    /// <summary>Only a failing test waits this long.</summary>
    public static readonly TimeSpan Deadline = TimeSpan.FromSeconds(45);

    public static async Task UntilAsync(Func<bool> condition, Func<string>? details = null, [CallerArgumentExpression(nameof(condition))] string what = "")
    {
        for (var start = Stopwatch.GetTimestamp(); !condition(); await Task.Delay(2))
        {
            if (Stopwatch.GetElapsedTime(start) > Deadline)
            {
                throw new TimeoutException($"Never true: {what}\n{details?.Invoke()}");
            }
        }
    }
}
