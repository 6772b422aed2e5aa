using Microsoft.AspNetCore.Http;

namespace VenueStreams.Testing;

/// <summary>Serves a venue's REST API through the faults.</summary>
internal sealed class RestEndpoint(SimulatorContext context, RestApi api)
{
    private const string JsonType = "application/json";
    private static readonly byte[] GatewayPage = "<!DOCTYPE html><html><head><title>502</title></head><body><h1>Bad Gateway</h1></body></html>"u8.ToArray();
    private static readonly byte[] OtherShape = """{"notice":"This endpoint has moved.","entries":7}"""u8.ToArray();

    public async Task ServeAsync(HttpContext http, VenueRequest request, CancellationToken aborted)
    {
        var faults = context.Faults;
        if (faults.RestDown)
        {
            faults.Count();
            throw new RefusalException(503, "The service is unavailable.");
        }

        var fault = context.Read(() => faults.TakeRestFault(request.Target));
        switch (fault)
        {
            case RestFault.RateLimited:
                http.Response.Headers.RetryAfter = ((long)Math.Ceiling(faults.RetryAfter.TotalSeconds)).Digits();
                throw new RefusalException(429, "Too many requests.");
            case RestFault.ServerError:
                throw new RefusalException(500, "Internal error.");
            case RestFault.HtmlPage:
                await WriteAsync(http, 502, "text/html", GatewayPage);
                return;
            case RestFault.WrongShape:
                await WriteAsync(http, 200, JsonType, OtherShape);
                return;
        }

        if (!HttpMethods.IsGet(http.Request.Method))
        {
            throw new RefusalException(405, "The simulator serves only the read endpoints.");
        }

        api.Authenticate(request);
        var body = context.Read(() =>
        {
            request.Moment = fault == RestFault.Lagging ? Environment.TickCount64 - VenueClock.Lag : VenueClock.Latest;
            return api.Answer(request);
        });
        if (fault == RestFault.Slow)
        {
            await Task.Delay(faults.SlowReplyDelay, aborted);
        }

        await WriteAsync(http, 200, JsonType, body);
    }

    public Task RefuseAsync(HttpContext http, RefusalException refusal) =>
        WriteAsync(http, refusal.Status, JsonType, api.ErrorBody(refusal.Status, refusal.Message));

    private static async Task WriteAsync(HttpContext http, int status, string contentType, byte[] body)
    {
        http.Response.StatusCode = status;
        http.Response.ContentType = contentType;
        http.Response.ContentLength = body.Length;
        await http.Response.Body.WriteAsync(body);
    }
}
