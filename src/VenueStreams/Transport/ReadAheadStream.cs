using System.Runtime.CompilerServices;

namespace VenueStreams.Transport;

/// <summary>
/// Takes a burst off a connection in large pieces. The HTTP client reads 4 KiB at a time, and in a burst those system
/// calls cost as much as the rest of receiving. A connection that has never been that busy has no buffer.
/// </summary>
/// <remarks><see cref="BufferedStream"/> will not do, since a read that waits would hold up every write.</remarks>
internal sealed class ReadAheadStream(Stream connection) : Stream
{
    private const int BufferBytes = 64 * 1024;
    private const int BurstBytes = 4 * 1024;

    private byte[]? _buffer;
    private Memory<byte> _ahead;

    public override bool CanRead => connection.CanRead;

    public override bool CanWrite => connection.CanWrite;

    public override bool CanSeek => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
        _ahead.IsEmpty ? ReceiveAsync(buffer, cancellationToken) : new(Take(buffer.Span));

    public override int Read(byte[] buffer, int offset, int count) =>
        _ahead.IsEmpty ? connection.Read(buffer, offset, count) : Take(buffer.AsSpan(offset, count));

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default) =>
        connection.WriteAsync(buffer, cancellationToken);

    public override void Write(byte[] buffer, int offset, int count) => connection.Write(buffer, offset, count);

    public override Task FlushAsync(CancellationToken cancellationToken) => connection.FlushAsync(cancellationToken);

    public override void Flush() => connection.Flush();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            connection.Dispose();
        }

        base.Dispose(disposing);
    }

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    private async ValueTask<int> ReceiveAsync(Memory<byte> destination, CancellationToken cancellationToken)
    {
        if (_buffer is not null && !destination.IsEmpty)
        {
            _ahead = _buffer.AsMemory(0, await connection.ReadAsync(_buffer, cancellationToken).ConfigureAwait(false));
            return Take(destination.Span);
        }

        var count = await connection.ReadAsync(destination, cancellationToken).ConfigureAwait(false);
        _buffer ??= count >= BurstBytes ? new byte[BufferBytes] : null;
        return count;
    }

    private int Take(Span<byte> destination)
    {
        var count = Math.Min(destination.Length, _ahead.Length);
        _ahead.Span[..count].CopyTo(destination);
        _ahead = _ahead[count..];
        return count;
    }
}
