using System.Diagnostics;
using System.Globalization;
using VenueStreams.Testing;
using VenueStreams.TestSupport;

namespace VenueStreams.Cli.Tests;

/// <summary>The tool as a process of its own, writing to real pipes.</summary>
internal sealed class ToolProcess : IDisposable
{
    private readonly Process _process;
    private readonly Task<string> _error;

    public ToolProcess(VenueSimulator venue, params string[] arguments)
    {
        var start = new ProcessStartInfo(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", [typeof(Tool).Assembly.Location, .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var inherited in start.Environment.Keys.Where(name => name.StartsWith("VenueStreams", StringComparison.OrdinalIgnoreCase)).ToList())
        {
            start.Environment.Remove(inherited);
        }

        foreach (var (name, value) in ToolRun.EnvironmentOf(venue).Append(new("VenueStreams__CheckpointInterval", "00:00:00.001")))
        {
            start.Environment[name] = value;
        }

        _process = Process.Start(start);
        _error = _process.StandardError.ReadToEndAsync();
    }

    public Capture Output { get; } = new();

    /// <summary>Reads up to a line that holds <paramref name="text"/>.</summary>
    public async Task ReadUntilAsync(string text)
    {
        do
        {
            Output.Add(await _process.StandardOutput.ReadLineAsync().WaitAsync(Wait.Deadline) ?? throw new InvalidOperationException($"It ended early: {await _error}"));
        }
        while (!Output.Lines[^1].Contains(text, StringComparison.Ordinal));
    }

    /// <summary>Reads what is left, without a last line that a kill has cut short.</summary>
    public async Task ReadToEndAsync()
    {
        var rest = await _process.StandardOutput.ReadToEndAsync().WaitAsync(Wait.Deadline);
        Array.ForEach(rest.Split('\n')[..^1], Output.Add);
    }

    public void CloseOutput() => _process.StandardOutput.Close();

    public void Kill() => _process.Kill();

    public async Task TerminateAsync()
    {
        using var kill = Process.Start("sh", ["-c", "kill -TERM " + _process.Id.ToString(CultureInfo.InvariantCulture)]);
        await kill.WaitForExitAsync();
    }

    public async Task<(int Code, string Error)> ExitAsync()
    {
        await _process.WaitForExitAsync().WaitAsync(Wait.Deadline);
        return (_process.ExitCode, await _error);
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }
}
