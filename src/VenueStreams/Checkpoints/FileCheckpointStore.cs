using System.Text;

namespace VenueStreams;

/// <summary>Keeps the checkpoint in one file, replaced atomically through <c>FILE.tmp</c>. Give each process a file of its own.</summary>
/// <param name="path">The file. Its folder is created when missing.</param>
public sealed class FileCheckpointStore(string path) : ICheckpointStore
{
    private readonly string _path = Path.GetFullPath(path);

    /// <inheritdoc />
    public async ValueTask<Checkpoint?> LoadAsync(CancellationToken cancellationToken)
    {
        try
        {
            return Checkpoint.FromJson(await File.ReadAllTextAsync(_path, cancellationToken).ConfigureAwait(false));
        }
        catch (Exception exception) when (exception is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
        catch (CheckpointException exception)
        {
            throw new CheckpointException($"{_path}: {exception.Message}", exception);
        }
    }

    /// <inheritdoc />
    public async ValueTask SaveAsync(Checkpoint checkpoint, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(checkpoint);
        Directory.CreateDirectory(Path.GetDirectoryName(_path)!);
        var temporary = _path + ".tmp";
        using (var file = new FileStream(temporary, FileMode.Create, FileAccess.Write, FileShare.None))
        {
            await file.WriteAsync(Encoding.UTF8.GetBytes(checkpoint.ToJson() + "\n"), cancellationToken).ConfigureAwait(false);

            // Without this, a power cut could keep the rename and lose the contents.
            file.Flush(flushToDisk: true);
        }

        File.Move(temporary, _path, overwrite: true);
    }
}
