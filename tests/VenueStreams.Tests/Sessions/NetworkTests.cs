using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace VenueStreams.Tests.Sessions;

public class NetworkTests
{
    [Fact]
    public async Task The_socket_and_rest_both_go_through_a_proxy_that_wants_a_password()
    {
        await using var venue = await JojoSimulator.StartAsync();
        using var proxy = new LoopbackProxy(venue.RestUrl.Port, "desk:p@ss word");
        await using var client = new VenueClient();
        client.Add(venue, options => options.Proxy = new($"http://desk:p%40ss%20word@127.0.0.1:{proxy.Port}"));

        await ReceivesAFillAsync(client, venue);

        proxy.FirstLines.Should().Contain(line => line.StartsWith("CONNECT 127.0.0.1:")).And.Contain(line => line.StartsWith("GET http://127.0.0.1:"));
    }

    [Fact]
    public async Task Tls_works_with_a_handler_that_trusts_the_certificate()
    {
        using var certificate = CreateCertificate();
        await using var venue = await JojoSimulator.StartAsync(new() { Certificate = certificate });
        using var handler = new SocketsHttpHandler { UseProxy = false };
        handler.SslOptions.CertificateChainPolicy = new() { TrustMode = X509ChainTrustMode.CustomRootTrust, CustomTrustStore = { certificate }, RevocationMode = X509RevocationMode.NoCheck };
        await using var client = new VenueClient();
        client.Add(venue, options => options.HttpHandler = handler);

        await ReceivesAFillAsync(client, venue);

        venue.SocketUrl.Scheme.Should().Be("wss");
    }

    [Fact]
    public async Task An_untrusted_certificate_is_refused()
    {
        using var certificate = CreateCertificate();
        await using var venue = await JojoSimulator.StartAsync(new() { Certificate = certificate });
        await using var client = new VenueClient();
        var session = (Jojo.JojoSession)client.Add(venue, options => options.RestRetries = 0);

        await new EventLog(client).WaitForAsync<Status>(status => status.Reason?.Contains("certificate") == true);

        await session.Rest.Awaiting(rest => rest.GetBalancesAsync()).Should().ThrowAsync<VenueRestException>().WithMessage("*certificate*");
        venue.TotalConnections.Should().Be(0);
    }

    private static async Task ReceivesAFillAsync(VenueClient client, VenueSimulator venue)
    {
        var log = new EventLog(client);
        await log.WaitForAsync(SessionState.Live);
        var fill = venue.Fill();
        (await log.WaitForAsync<Fill>()).Key.Should().Be(fill.Key);
    }

    private static X509Certificate2 CreateCertificate()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=loopback", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        using var created = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        return X509CertificateLoader.LoadPkcs12(created.Export(X509ContentType.Pkcs12), null);
    }

    /// <summary>An HTTP proxy that leads to one loopback port, whatever it is asked for.</summary>
    private sealed class LoopbackProxy : IDisposable
    {
        private readonly TcpListener _listener = new(IPAddress.Loopback, 0);

        public LoopbackProxy(int target, string login)
        {
            _listener.Start();
            _ = Task.Run(async () =>
            {
                while (true)
                {
                    _ = RelayAsync(await _listener.AcceptTcpClientAsync(), target, Convert.ToBase64String(Encoding.UTF8.GetBytes(login)));
                }
            });
        }

        public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

        public ConcurrentQueue<string> FirstLines { get; } = [];

        public void Dispose() => _listener.Dispose();

        private async Task RelayAsync(TcpClient accepted, int target, string login)
        {
            using var near = accepted.GetStream();
            var (head, next) = ("", new byte[1]);
            while (!head.EndsWith("\r\n\r\n", StringComparison.Ordinal))
            {
                await near.ReadExactlyAsync(next);
                head += (char)next[0];
            }

            if (!head.Contains(login))
            {
                await near.WriteAsync("HTTP/1.1 407 Who\r\nProxy-Authenticate: Basic realm=\"desk\"\r\nContent-Length: 0\r\nConnection: close\r\n\r\n"u8.ToArray());
                accepted.Dispose();
                return;
            }

            FirstLines.Enqueue(head.Split('\r')[0]);
            using var far = new TcpClient();
            await far.ConnectAsync(IPAddress.Loopback, target);
            var tunnels = head.StartsWith("CONNECT", StringComparison.Ordinal);
            await (tunnels ? near : far.GetStream()).WriteAsync(Encoding.ASCII.GetBytes(tunnels ? "HTTP/1.1 200 OK\r\n\r\n" : head));
            await Task.WhenAny(near.CopyToAsync(far.GetStream()), far.GetStream().CopyToAsync(near));
            accepted.Dispose();
        }
    }
}
