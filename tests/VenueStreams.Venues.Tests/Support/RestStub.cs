using System.Collections.Concurrent;
using WireMock;
using WireMock.RequestBuilders;
using WireMock.ResponseBuilders;
using WireMock.Server;
using WireMock.Settings;

namespace VenueStreams.VenueTests;

/// <summary>A REST side whose replies a test dictates, and can change while a client runs.</summary>
internal sealed class RestStub(string root = "") : IDisposable
{
    private readonly WireMockServer _server = WireMockServer.Start(new WireMockServerSettings { Urls = ["http://127.0.0.1:0"], MaxRequestLogCount = 1 });
    private readonly ConcurrentDictionary<string, Func<IRequestMessage, object>> _replies = [];
    private readonly ConcurrentQueue<IRequestMessage> _requests = [];

    public Uri Url => new($"http://127.0.0.1:{_server.Port}{root}");

    public static string? Query(IRequestMessage request, string name) => request.GetParameter(name)?.SingleOrDefault();

    public IReadOnlyList<IRequestMessage> RequestsTo(string path) => [.. _requests.Where(request => request.Path == root + path)];

    public void Serve(string path, object reply) => ServeEach(path, _ => reply);

    public void ServeEach(string path, Func<IRequestMessage, object> reply)
    {
        var isNew = !_replies.ContainsKey(path);
        _replies[path] = reply;
        if (isNew)
        {
            _server.Given(Request.Create().WithPath(root + path).UsingGet()).AtPriority(2).RespondWith(Response.Create().WithBody(request =>
            {
                _requests.Enqueue(request);
                return Text(_replies[path](request));
            }));
        }
    }

    public void Refuse(string path, string parameter, int status) =>
        _server.Given(Request.Create().WithPath(root + path).WithParam(parameter)).AtPriority(1).RespondWith(Response.Create().WithStatusCode(status));

    /// <summary>Waits until a catch-up that began after this call has ended. Each one asks for <paramref name="path"/> once.</summary>
    public Task WaitForCatchUpAsync(string path)
    {
        var target = RequestsTo(path).Count + 3;
        return Wait.UntilAsync(() => RequestsTo(path).Count >= target);
    }

    public void Dispose() => _server.Dispose();
}
