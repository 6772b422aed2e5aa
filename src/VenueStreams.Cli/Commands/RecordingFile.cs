namespace VenueStreams.Cli;

/// <summary>The file of <c>--record</c>. It never replaces data, and a start that fails leaves things as they were.</summary>
internal sealed class RecordingFile : IDisposable
{
    private readonly string _path;
    private readonly bool _existed;
    private bool _isKept;

    /// <exception cref="CommandException">The file already holds something.</exception>
    public RecordingFile(string path)
    {
        (_path, _existed) = (path, File.Exists(path));
        Stream = new(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.Read, bufferSize: 0);
        if (Stream is { CanSeek: true, Length: > 0 })
        {
            Stream.Dispose();
            throw CommandException.Usage($"--record: {path} already exists. Remove it, or name another file.");
        }
    }

    public FileStream Stream { get; }

    /// <summary>Declares that the client has started.</summary>
    public void Keep() => _isKept = true;

    public void Dispose()
    {
        if (!_isKept && Stream is { CanSeek: true, Length: > 0 })
        {
            Stream.SetLength(0);
        }

        Stream.Dispose();
        if (!_isKept && !_existed)
        {
            File.Delete(_path);
        }
    }
}
