using System.Net;
using System.Net.Sockets;

namespace VenueStreams.Sql.Tests;

/// <summary>A database's address, which can be moved to another loopback port, or go silent.</summary>
internal sealed class Relay : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly TaskCompletionSource _swallowed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile Route _route;
    private volatile bool _isSilent;

    public Relay(int target)
    {
        _route = new(target);
        _listener.Start();
        _ = AcceptAsync();
    }

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    /// <summary>Completes when something has been sent into the silence.</summary>
    public Task Swallowed => _swallowed.Task;

    public void GoSilent() => _isSilent = true;

    /// <summary>Connections that exist stay where they are, as when a name is given another address.</summary>
    public void MoveTo(int target) => _route = _route with { Target = target };

    public void Cut()
    {
        var old = _route;
        _route = new(old.Target);
        old.Ended.TrySetResult();
    }

    public void Dispose()
    {
        _listener.Dispose();
        Cut();
    }

    private async Task AcceptAsync()
    {
        while (await _listener.AcceptTcpClientAsync() is { } accepted)
        {
            _ = PassAsync(accepted, _route);
        }
    }

    private async Task PassAsync(TcpClient accepted, Route route)
    {
        using var near = accepted;
        using var far = new TcpClient();
        near.NoDelay = far.NoDelay = true;
        await far.ConnectAsync(IPAddress.Loopback, route.Target);
        await Task.WhenAny(
            CopyAsync(near.GetStream(), far.GetStream()), CopyAsync(far.GetStream(), near.GetStream()), route.Ended.Task);
    }

    private async Task CopyAsync(Stream source, Stream target)
    {
        var buffer = new byte[65_536];
        while (await source.ReadAsync(buffer) is > 0 and var count)
        {
            if (_isSilent)
            {
                _swallowed.TrySetResult();
                continue;
            }

            await target.WriteAsync(buffer.AsMemory(0, count));
        }
    }

    private sealed record Route(int Target)
    {
        public TaskCompletionSource Ended { get; } = new();
    }
}
