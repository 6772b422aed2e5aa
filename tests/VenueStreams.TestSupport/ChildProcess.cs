using System.Collections.Concurrent;
using System.Diagnostics;

namespace VenueStreams.TestSupport;

/// <summary>A program that runs until it is killed or disposed, and the lines that it has printed.</summary>
public sealed class ChildProcess : IAsyncDisposable
{
    private readonly ConcurrentQueue<string> _lines = [];
    private readonly Process _process;

    public ChildProcess(string program, IEnumerable<string> arguments, IReadOnlyDictionary<string, string?>? environment = null)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };

        // A developer's own settings must not point the child at a real venue.
        foreach (var name in start.Environment.Keys.Where(name => name.StartsWith("VenueStreams", StringComparison.OrdinalIgnoreCase)).ToList())
        {
            start.Environment.Remove(name);
        }

        foreach (var (name, value) in environment ?? new Dictionary<string, string?>())
        {
            start.Environment[name.Replace(":", "__", StringComparison.Ordinal)] = value;
        }

        _process = Process.Start(start)!;
        _process.OutputDataReceived += (_, line) => _lines.Enqueue(line.Data ?? "");
        _process.ErrorDataReceived += (_, line) => _lines.Enqueue(line.Data ?? "");
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    public IReadOnlyCollection<string> Lines => _lines;

    public bool HasExited => _process.HasExited;

    public string Tail => string.Join('\n', _lines.TakeLast(30));

    /// <summary>Runs a program that was built beside the tests.</summary>
    public static ChildProcess Dotnet(string assembly, IEnumerable<string> arguments, IReadOnlyDictionary<string, string?>? environment = null) => new(
        Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", [Path.Combine(AppContext.BaseDirectory, assembly), .. arguments], environment);

    /// <summary>Waits for a line that holds <paramref name="text"/>, and returns it.</summary>
    public async Task<string> WaitForAsync(string text)
    {
        await Wait.UntilAsync(() => Find() is not null, () => Tail, text);
        return Find()!;

        string? Find() => _lines.FirstOrDefault(line => line.Contains(text, StringComparison.Ordinal));
    }

    public async Task<int> WaitForExitAsync()
    {
        await _process.WaitForExitAsync().WaitAsync(Wait.Deadline);
        return _process.ExitCode;
    }

    /// <summary>Gives it no chance to clean up.</summary>
    public Task KillAsync()
    {
        _process.Kill();
        return WaitForExitAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await KillAsync();
        _process.Dispose();
    }
}
