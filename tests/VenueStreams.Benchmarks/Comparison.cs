using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;

namespace VenueStreams.Benchmarks;

/// <summary>Gives the three receivers the same frames in turn, round after round, and reports the medians.</summary>
internal sealed class Comparison(ServerProcess server, Receiver[] receivers)
{
    private const string Row = "{0,-13}{1,7}{2,9}{3,9}{4,9}{5,9}{6,9}{7,9}{8,9}{9,12}{10,12}";

    public static async Task RunAsync(string? only, bool quick, bool json, bool metrics)
    {
        using var listener = Listen(metrics);
        using var server = new ServerProcess();
        if (!json)
        {
            Console.WriteLine("Thousand messages a second, bytes allocated a message, and microseconds at 10,000 messages a second.");
            Console.WriteLine(Row, "case", "frame", "ours", "peer", "scan", "to peer", "to scan", "bytes", "(peer)", "p99", "(peer)");
        }

        foreach (var name in Workload.Cases.Where(name => name == (only ?? name)))
        {
            await using Receiver ours = new OurReceiver(Workload.Create(name).Venue), peer = new PeerReceiver(name), scan = new ScanReceiver();
            Receiver[] receivers = [ours, peer, scan];
            await Task.WhenAll(receivers.Select(receiver => receiver.ConnectAsync(server)));
            var result = await Task.Factory.StartNew(() => new Comparison(server, receivers).Measure(name, quick), TaskCreationOptions.LongRunning);
            Console.WriteLine(json ? "{0}" : Row, json ? [result.ToJsonString()] : result.Select(member => (object?)member.Value).ToArray());
        }
    }

    public static double Median(IEnumerable<double> values) => Percentile(values, 0.5);

    private static double Percentile(IEnumerable<double> values, double share) => values.Order().ToList() is var sorted ? sorted[(int)(share * sorted.Count)] : 0;

    private static MeterListener Listen(bool enabled)
    {
        var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (enabled && instrument.Meter.Name == "VenueStreams")
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        listener.SetMeasurementEventCallback<long>(static (_, _, _, _) => { });
        listener.SetMeasurementEventCallback<double>(static (_, _, _, _) => { });
        listener.Start();
        return listener;
    }

    private JsonObject Measure(string name, bool quick)
    {
        Round(server.Prepare($"open {name}"), 0);

        // The first rounds let the JIT settle and fill the dedupe memory.
        const int WarmUp = 4;
        var isHeadline = name is "l2" or "trade";
        var count = (name == "l2" ? 50_000 : name is "jojoOrder" or "jojoAccount" ? 12_000 : 25_000) * (quick ? 1 : 4);
        var rounds = Enumerable.Range(0, WarmUp + (!quick ? 11 : name.StartsWith("jojo", StringComparison.Ordinal) ? 5 : 7)).Select(round => Round(server.Prepare($"prepare {count}"), round)).ToList()[WarmUp..];

        // Lone messages take other paths through the code, which need a warm-up of their own.
        var latencies = Enumerable.Range(0, !isHeadline ? 0 : 2 + (quick ? 7 : 11)).Select(round => LatencyRound(quick ? 2_000 : 10_000, round)).ToList().Skip(2);

        double Rate(int receiver) => Median(rounds.Select(round => round[receiver].Rate));
        double Bytes(int receiver) => Math.Round(Median(rounds.Select(round => round[receiver].Allocated)));
        double? Latency(int receiver) => isHeadline ? Math.Round(Median(latencies.Select(round => round[receiver])), 1) : null;
        return new()
        {
            ["case"] = name,
            ["frameBytes"] = server.Prepare("prepare 1000").Bytes / 1000 - 4,
            ["thousandsPerSecond"] = Math.Round(Rate(0) / 1000),
            ["peerThousandsPerSecond"] = Math.Round(Rate(1) / 1000),
            ["scanThousandsPerSecond"] = Math.Round(Rate(2) / 1000),
            ["ratioToPeer"] = Math.Round(Rate(0) / Rate(1), 2),
            ["ratioToScan"] = Math.Round(Rate(0) / Rate(2), 2),
            ["bytesPerMessage"] = Bytes(0),
            ["peerBytesPerMessage"] = Bytes(1),
            ["p99Microseconds"] = Latency(0),
            ["peerP99Microseconds"] = Latency(1),
        };
    }

    private (double Rate, double Allocated)[] Round(Prepared frames, int round)
    {
        var results = new (double, double)[receivers.Length];
        foreach (var index in Enumerable.Range(round, receivers.Length).Select(turn => turn % receivers.Length))
        {
            // Nobody pays for another's garbage.
            GC.Collect();
            var (allocated, begun) = (GC.GetTotalAllocatedBytes(precise: true), Stopwatch.GetTimestamp());
            Send("flood", receivers[index], frames);
            results[index] = (
                frames.Count / Stopwatch.GetElapsedTime(begun, receivers[index].FinishedAt).TotalSeconds,
                (double)(GC.GetTotalAllocatedBytes(precise: true) - allocated) / frames.Count);
        }

        return results;
    }

    private double[] LatencyRound(int count, int round)
    {
        var (frames, results) = (server.Prepare($"prepare {count}"), new double[2]);
        foreach (var index in (int[])[round % 2, 1 - (round % 2)])
        {
            GC.Collect();
            var written = MemoryMarshal.Cast<byte, long>(Convert.FromBase64String(Send("pace", receivers[index], frames))).ToArray();
            results[index] = Percentile(written.Zip(receivers[index].Arrivals!, (sent, arrived) => (arrived - sent) * 1e6 / Stopwatch.Frequency), 0.99);
        }

        return results;
    }

    private string Send(string command, Receiver receiver, Prepared frames)
    {
        receiver.Expect(frames.Count, timeEach: command == "pace");
        var answer = server.Ask($"{command} {receiver.Name}");
        receiver.Wait();
        return receiver is ScanReceiver || receiver.Checksum == frames.Checksum
            ? answer
            : throw new InvalidOperationException($"{receiver.Name} summed {receiver.Checksum}, and the frames sum to {frames.Checksum}.");
    }
}
