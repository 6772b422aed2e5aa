using System.Diagnostics;

namespace VenueStreams.Benchmarks;

internal sealed record Prepared(int Count, decimal Checksum, long Bytes);

/// <summary>Starts <see cref="Server"/> in another process, and gives it commands.</summary>
internal sealed class ServerProcess : IDisposable
{
    private readonly Process _process;
    private readonly string _port;

    public ServerProcess()
    {
        var host = Environment.ProcessPath!;
        string[] arguments = Path.GetFileNameWithoutExtension(host) == "dotnet" ? [typeof(Server).Assembly.Location, "serve"] : ["serve"];
        _process = Process.Start(new ProcessStartInfo(host, arguments) { RedirectStandardInput = true, RedirectStandardOutput = true })!;
        _port = Answer();
    }

    public Uri RestUrl => new($"http://127.0.0.1:{_port}");

    public Uri SocketUrl(string name) => new($"ws://127.0.0.1:{_port}/{name}");

    public Prepared Prepare(string command)
    {
        var parts = Ask(command).Split(' ');
        return new(int.Parse(parts[0], null), decimal.Parse(parts[1], null), long.Parse(parts[2], null));
    }

    /// <summary>Blocks until the server has done it. Call it from a thread of its own, so that the receivers keep the whole pool.</summary>
    public string Ask(string command)
    {
        _process.StandardInput.WriteLine(command);
        return Answer();
    }

    public void Dispose()
    {
        _process.StandardInput.Close();
        _process.WaitForExit();
        _process.Dispose();
    }

    private string Answer() => _process.StandardOutput.ReadLine() ?? throw new InvalidOperationException("The server has ended.");
}
