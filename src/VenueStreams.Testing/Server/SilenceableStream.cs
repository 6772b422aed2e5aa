using Microsoft.AspNetCore.Http.Features;

namespace VenueStreams.Testing;

/// <summary>
/// The stream under a WebSocket, which can be made to swallow what is written. It must sit this low because the
/// WebSocket answers protocol pings by itself.
/// </summary>
internal sealed class SilenceableStream(IHttpUpgradeFeature upgrade) : Stream, IHttpUpgradeFeature
{
    private Stream _inner = Null;
    private volatile bool _isSilent;

    public bool IsSilent
    {
        get => _isSilent;
        set => _isSilent = value;
    }

    public bool IsUpgradableRequest => upgrade.IsUpgradableRequest;

    public override bool CanRead => true;

    public override bool CanWrite => true;

    public override bool CanSeek => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public async Task<Stream> UpgradeAsync()
    {
        _inner = await upgrade.UpgradeAsync();
        return this;
    }

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
        _inner.ReadAsync(buffer, cancellationToken);

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default) =>
        IsSilent ? ValueTask.CompletedTask : _inner.WriteAsync(buffer, cancellationToken);

    public override Task FlushAsync(CancellationToken cancellationToken) => IsSilent ? Task.CompletedTask : _inner.FlushAsync(cancellationToken);

    public override void Flush() => throw new NotSupportedException();

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();
}
