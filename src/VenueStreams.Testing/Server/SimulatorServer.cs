using System.Globalization;
using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace VenueStreams.Testing;

/// <summary>Kestrel on one loopback port, with no configuration sources, logging or signal handlers.</summary>
internal sealed class SimulatorServer : IAsyncDisposable
{
    private readonly SimulatorContext _context;
    private readonly SocketEndpoint _socket;
    private readonly RestEndpoint _rest;
    private readonly string _socketPath;
    private readonly string _restPath;
    private readonly WebApplication _application;
    private readonly CancellationTokenSource _stopping = new();
    private int _port;

    public SimulatorServer(SimulatorContext context, SocketProtocol protocol, RestApi api)
    {
        _context = context;
        _socket = new SocketEndpoint(context, protocol);
        _rest = new RestEndpoint(context, api);
        _socketPath = protocol.BasePath;
        _restPath = api.BasePath;

        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.Services.AddSingleton<IHostLifetime>(new PassiveLifetime());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, context.Options.Port, Configure));
        _application = builder.Build();
        _application.Use(next => http =>
        {
            if (http.Features.Get<IHttpUpgradeFeature>() is { IsUpgradableRequest: true } upgrade)
            {
                http.Features.Set<IHttpUpgradeFeature>(new SilenceableStream(upgrade));
            }

            return next(http);
        });
        _application.UseWebSockets();
        _application.Run(ServeAsync);
    }

    public Uri SocketUrl => Url("ws", _socketPath);

    public Uri RestUrl => Url("http", _restPath);

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        await _application.StartAsync(cancellationToken).ConfigureAwait(false);
        _port = new Uri(_application.Urls.Single()).Port;
    }

    public async ValueTask DisposeAsync()
    {
        await _stopping.CancelAsync().ConfigureAwait(false);
        using var deadline = new CancellationTokenSource(TimeSpan.FromSeconds(1));
        await _application.StopAsync(deadline.Token).ConfigureAwait(false);
        await _application.DisposeAsync().ConfigureAwait(false);
        _stopping.Dispose();
    }

    private Uri Url(string scheme, string path) => new UriBuilder(_context.Options.Certificate is null ? scheme : scheme + "s", "127.0.0.1", _port, path).Uri;

    private void Configure(ListenOptions listener)
    {
        listener.Protocols = HttpProtocols.Http1;
        if (_context.Options.Certificate is { } certificate)
        {
            listener.UseHttps(certificate);
        }
    }

    private async Task ServeAsync(HttpContext http)
    {
        http.Response.OnStarting(() =>
        {
            http.Response.Headers.Date = _context.Clock.WallTime.ToString("R", CultureInfo.InvariantCulture);
            return Task.CompletedTask;
        });
        using var aborted = CancellationTokenSource.CreateLinkedTokenSource(http.RequestAborted, _stopping.Token);
        var request = new VenueRequest(http, _context.Options);
        try
        {
            await (http.WebSockets.IsWebSocketRequest ? _socket.ServeAsync(http, request, aborted.Token) : _rest.ServeAsync(http, request, aborted.Token));
        }
        catch (RefusalException refusal)
        {
            await _rest.RefuseAsync(http, refusal);
        }
        catch (OperationCanceledException)
        {
            http.Abort();
        }
    }

    /// <summary>Stands in for the default lifetime, which would take over the host program's Ctrl+C.</summary>
    private sealed class PassiveLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
