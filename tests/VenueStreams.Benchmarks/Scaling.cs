using System.Diagnostics;
using VenueStreams.Testing;
using VenueStreams.TestSupport;

namespace VenueStreams.Benchmarks;

/// <summary>How costs grow. Each line sets a small case beside a large one, measured in turns.</summary>
internal static class Scaling
{
    private const int Frames = 50_000;

    public static async Task RunAsync()
    {
        await MeasureIdleSessionsAsync();
        Console.WriteLine($"{"nanoseconds a message",-52}{"small",8}{"large",8}{"ratio",7}");
        Compare("L2 frame to reader: 1,000 and 100,000 levels", size => FrameCost(new BookWorkload(size / 2, false, "ETHP")), 1_000, 100_000);
        Compare("L3 frame to reader: 1,000 and 100,000 orders", size => FrameCost(new BookWorkload(size / 2, true, "ETHP")), 1_000, 100_000);
        Compare("L2 book alone: 1,000 and 100,000 levels", size => BookCost(new(size, false)), 1_000, 100_000);
        Compare("L3 book alone: 1,000 and 100,000 orders", size => BookCost(new(size, true)), 1_000, 100_000);
        Compare("DLT: 10,000 and 100,000 customers", size => FrameCost(new DltWorkload(size)), 10_000, 100_000);
        Compare("JOJO: 1,000 and 10,000 open orders", size => FrameCost(new JojoOrderWorkload(size)), 1_000, 10_000);
        foreach (var venue in (string[])[DerivaDexVenue.Name, JojoVenue.Name, DltVenue.Name])
        {
            await MeasureCatchUpAsync(venue);
        }
    }

    private static void Compare(string name, Func<int, Func<double>> create, int small, int large)
    {
        var (first, second) = (create(small), create(large));
        var rounds = Enumerable.Range(0, 15).Select(_ => (Small: first(), Large: second())).ToList()[4..];
        var (low, high) = (Comparison.Median(rounds.Select(round => round.Small)), Comparison.Median(rounds.Select(round => round.Large)));
        Console.WriteLine($"{name,-52}{low,8:0}{high,8:0}{high / low,7:0.00}");
    }

    private static Func<double> FrameCost(Workload workload)
    {
        var pipeline = new Pipeline(workload);
        return () =>
        {
            pipeline.Prepare(Frames);
            return Time(() => pipeline.Run()) / Frames;
        };
    }

    private static Func<double> BookCost(BookUpdates updates) => () => Time(() => updates.Run()) / BookUpdates.Count;

    private static double Time(Action work)
    {
        GC.Collect();
        var begun = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(begun).TotalNanoseconds;
    }

    private static async Task MeasureIdleSessionsAsync()
    {
        const int Sessions = 200;
        using var server = new ServerProcess();
        await using var first = new OurReceiver(SignalPlusVenue.Definition);
        await first.ConnectAsync(server);
        var (threads, heap) = Usage();
        var idle = Enumerable.Range(0, Sessions).Select(number => new OurReceiver(SignalPlusVenue.Definition, $"idle{number}")).ToList();
        foreach (var receiver in idle)
        {
            await receiver.ConnectAsync(server);
        }

        var (threadsAfter, heapAfter) = Usage();
        Console.WriteLine($"{Sessions} idle sessions, each with a client and a reader: {threadsAfter - threads} more threads, {(heapAfter - heap) / 1024 / Sessions} KiB of heap each");
        await Task.WhenAll(idle.Select(receiver => receiver.DisposeAsync().AsTask()));

        static (int, long) Usage() => (Process.GetCurrentProcess().Threads.Count, GC.GetTotalMemory(forceFullCollection: true));
    }

    private static async Task MeasureCatchUpAsync(string name)
    {
        var times = new List<double>();
        foreach (var fills in (int[])[20_000, 2_000, 2_000, 2_000, 20_000, 20_000, 20_000])
        {
            await using var venue = await Venues.StartAsync(name);
            times.Add(await CatchUpAsync(venue, fills));
        }

        var (low, high) = (Comparison.Median(times[1..4]), Comparison.Median(times[4..]));
        Console.WriteLine($"{$"{name} catch-up, ms: 2,000 and 20,000 fills",-52}{low,8:0}{high,8:0}{high / low,7:0.00}");
    }

    private static async Task<double> CatchUpAsync(VenueSimulator venue, int fills)
    {
        await using var client = new VenueClient();
        client.Add(venue, options => (options as Dlt.DltOptions)?.Trades = false);
        var (begun, recovered) = (0L, -1);
        await foreach (var next in client.ReadAllAsync())
        {
            recovered += next is Fill or Movement ? 1 : 0;
            begun = next is Status { State: SessionState.Syncing } ? Stopwatch.GetTimestamp() : begun;
            if (next is Status { State: SessionState.Live } && recovered++ >= 0)
            {
                break;
            }

            if (next is Status { State: SessionState.Live })
            {
                venue.Faults.Offline = true;
                _ = Enumerable.Range(0, fills).Select(_ => venue.Fill()).ToList();
                GC.Collect();
                venue.Faults.Offline = false;
            }
        }

        return recovered > fills ? Stopwatch.GetElapsedTime(begun).TotalMilliseconds : throw new InvalidOperationException("The catch-up left fills out.");
    }
}
