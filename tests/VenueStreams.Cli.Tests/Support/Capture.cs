using System.Text;

namespace VenueStreams.Cli.Tests;

/// <summary>Stands in for standard output or error. It can be read while it is written.</summary>
internal sealed class Capture : MemoryStream
{
    private readonly List<string> _lines = [];

    /// <summary>Sees each line before it is taken, and may block or throw as a pipe does.</summary>
    public Action<string>? BeforeLine { get; set; }

    public IReadOnlyList<string> Lines
    {
        get
        {
            lock (_lines)
            {
                return [.. _lines];
            }
        }
    }

    public string Text => string.Join('\n', Lines);

    public override void Write(ReadOnlySpan<byte> buffer) => Add(Encoding.UTF8.GetString(buffer).TrimEnd('\n'));

    public void Add(string line)
    {
        BeforeLine?.Invoke(line);
        lock (_lines)
        {
            _lines.Add(line);
        }
    }

    public IReadOnlyList<T> Events<T>() =>
        [.. Lines.Where(line => !line.StartsWith("{\"type\":\"state\"", StringComparison.Ordinal)).Select(line => EventJson.Deserialize(line)).OfType<T>()];

    public bool Has(string text) => Lines.Any(line => line.Contains(text, StringComparison.Ordinal));
}
