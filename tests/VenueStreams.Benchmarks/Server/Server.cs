using System.Buffers;
using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using VenueStreams.TestSupport;

namespace VenueStreams.Benchmarks;

/// <summary>The other process. It prepares frames before the clock starts, and gives each receiver the same bytes. Commands come on standard input.</summary>
internal static class Server
{
    private const int WriteBytes = 64 * 1024;

    public static void Run()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start(512);
        var sockets = new ConcurrentDictionary<string, ServerConnection>();
        new Thread(() => Accept(listener, sockets)) { IsBackground = true }.Start();
        Console.WriteLine(((IPEndPoint)listener.LocalEndpoint).Port);

        Workload? workload = null;
        var (bytes, ends) = (new ArrayBufferWriter<byte>(), new List<int>());
        while (Console.ReadLine()?.Split(' ') is [var command, var argument])
        {
            if (command is "open" or "prepare")
            {
                workload = command == "open" ? Workload.Create(argument) : workload!;
                var before = workload.Checksum;
                bytes.ResetWrittenCount();
                ends.Clear();
                foreach (var frame in command == "open" ? workload.Opening() : Enumerable.Range(0, int.Parse(argument, null)).Select(_ => workload.Next()))
                {
                    WireFormat.AppendText(bytes, frame);
                    ends.Add(bytes.WrittenCount);
                }

                Console.WriteLine($"{ends.Count} {workload.Checksum - before} {bytes.WrittenCount}");
            }
            else
            {
                Console.WriteLine(command == "flood" ? Flood(sockets[argument], bytes.WrittenSpan, ends) : Pace(sockets[argument], bytes.WrittenSpan, ends));
            }
        }
    }

    [DllImport("libc", EntryPoint = "usleep")]
    private static extern int SleepMicroseconds(uint microseconds);

    private static void Accept(TcpListener listener, ConcurrentDictionary<string, ServerConnection> sockets)
    {
        try
        {
            while (true)
            {
                var connection = new ServerConnection(listener.AcceptSocket());
                new Thread(() => connection.Serve(name => sockets[name] = connection)) { IsBackground = true }.Start();
            }
        }
        catch (SocketException)
        {
            // The listener was stopped.
        }
    }

    /// <summary>Writes end between frames, so that an answer to a heartbeat can go in between.</summary>
    private static string Flood(ServerConnection socket, ReadOnlySpan<byte> bytes, List<int> ends)
    {
        var start = 0;
        foreach (var end in ends)
        {
            if (end - start >= WriteBytes || end == bytes.Length)
            {
                socket.Write(bytes[start..end]);
                start = end;
            }
        }

        return "done";
    }

    /// <summary>Writes 10,000 frames a second, each alone, and returns when. The stopwatch counts alike in every process of a machine.</summary>
    private static string Pace(ServerConnection socket, ReadOnlySpan<byte> bytes, List<int> ends)
    {
        var (times, begun) = (new long[ends.Count], Stopwatch.GetTimestamp());
        for (var index = 0; index < ends.Count; index++)
        {
            while ((times[index] = Stopwatch.GetTimestamp()) < begun + (index * Stopwatch.Frequency / 10_000))
            {
                // Spinning would take one of the cores that the receiver needs, and Thread.Sleep is ten times too coarse.
                _ = OperatingSystem.IsWindows() ? Thread.Yield() : SleepMicroseconds(20) == 0;
            }

            socket.Write(bytes[(index == 0 ? 0 : ends[index - 1])..ends[index]]);
        }

        return Convert.ToBase64String(MemoryMarshal.AsBytes(times.AsSpan()));
    }
}
