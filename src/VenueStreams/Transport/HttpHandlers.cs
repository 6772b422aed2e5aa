using System.Net;
using System.Security.Authentication;

namespace VenueStreams.Transport;

internal static class HttpHandlers
{
    /// <summary>The user's handler kept from following redirects, or ours with the proxy applied.</summary>
    public static HttpMessageInvoker Create(VenueOptions options, bool readsAhead = false)
    {
        if (options.HttpHandler is { } own)
        {
            return new(new BorrowedHandler(own));
        }

        // A redirect would carry signed headers to a host that the user never named.
        var handler = new SocketsHttpHandler { AllowAutoRedirect = false, UseCookies = false, PooledConnectionLifetime = TimeSpan.FromMinutes(5) };
        if (readsAhead)
        {
            handler.PlaintextStreamFilter = (context, _) => new(new ReadAheadStream(context.PlaintextStream));
        }

        if (options.Proxy is { } proxy)
        {
            var login = proxy.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString).ToArray();
            handler.Proxy = new WebProxy(proxy.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped))
            {
                Credentials = proxy.UserInfo.Length == 0 ? null : new NetworkCredential(login[0], login.ElementAtOrDefault(1)),
            };
        }

        return new(handler);
    }

    /// <summary>The innermost cause, which is the one that says something. The text may still hold secrets.</summary>
    public static string Describe(Exception exception)
    {
        var secure = true;
        for (; exception.InnerException is { } inner; exception = inner)
        {
            secure &= inner is not AuthenticationException;
        }

        return secure ? exception.Message : $"TLS failed, so check the server's certificate: {exception.Message}";
    }
}
