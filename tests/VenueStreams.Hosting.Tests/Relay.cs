using System.Net;
using System.Net.Sockets;

namespace VenueStreams.Hosting.Tests;

/// <summary>Passes TCP on to a loopback port, and can be cut: an outage for a simulator in another process.</summary>
internal sealed class Relay : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private volatile CancellationTokenSource _cut = new();

    public Relay(int target)
    {
        _listener.Start();
        _ = AcceptAsync(target);
    }

    public string Redirect(string url) => new UriBuilder(url) { Port = ((IPEndPoint)_listener.LocalEndpoint).Port }.ToString();

    public void Cut() => _cut.Cancel();

    public void Restore() => _cut = new();

    public void Dispose()
    {
        Cut();
        _listener.Dispose();
    }

    private static async Task PassAsync(TcpClient accepted, int target, CancellationToken cancellationToken)
    {
        using var near = accepted;
        using var far = new TcpClient();
        await far.ConnectAsync(IPAddress.Loopback, target, cancellationToken);
        await Task.WhenAny(near.GetStream().CopyToAsync(far.GetStream(), cancellationToken), far.GetStream().CopyToAsync(near.GetStream(), cancellationToken));
    }

    private async Task AcceptAsync(int target)
    {
        while (await _listener.AcceptTcpClientAsync() is { } accepted)
        {
            _ = PassAsync(accepted, target, _cut.Token);
        }
    }
}
