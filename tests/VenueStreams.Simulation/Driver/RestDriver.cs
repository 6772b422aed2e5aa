using System.Globalization;
using System.Net;
using VenueStreams.Adapters;
using VenueStreams.Transport;

namespace VenueStreams.Simulation;

/// <summary>Stands in for <see cref="RestTransport"/>: one request at a time, at the real pace, before the real judge.</summary>
internal sealed class RestDriver(ClientProcess process)
{
    private readonly Queue<Request> _waiting = [];
    private bool _isBusy;

    /// <summary>When a request last got a good reply, on the timeline.</summary>
    public TimeSpan AnsweredAt { get; private set; }

    private RestTransport Transport => process.Adapter.Rest;

    /// <param name="call">What to ask.</param>
    /// <param name="answered">Called once.</param>
    /// <param name="patience">How long the caller waits in all, its turn included.</param>
    public void Send(RestCall call, Action<RestReply> answered, TimeSpan? patience = null)
    {
        var request = new Request(call, answered, process.Actor.CreateChild());
        if (patience is { } longest)
        {
            request.Actor.After(longest, () => Finish(request, TimedOut(call)));
        }

        _waiting.Enqueue(request);
        TakeNext();
    }

    private static RestReply TimedOut(RestCall call) => new(null, [], $"GET {call.Path} failed: no reply in time") { MayHeal = true };

    private void TakeNext()
    {
        while (!_isBusy && _waiting.TryDequeue(out var request))
        {
            if (request.Actor.IsAlive)
            {
                _isBusy = request.HasTurn = true;
                request.Actor.After(process.Until(Transport.Pace.NextSlot(process.Now.Moment)), () => Exchange(request));
            }
        }
    }

    private void Exchange(Request request)
    {
        var stage = process.Stage;
        var sentAt = process.Now.Moment;
        Transport.Pace.OnSent(sentAt);
        var message = process.Adapter.CreateRequestAsync(request.Call, default).AsTask().Result;
        request.Actor.After(stage.Latency(), () =>
        {
            var reply = stage.Venue.Get(message);
            var label = process.Application.Label;
            stage.Trace?.WriteLine($"{stage.Timeline.GetUtcNow():O} {label}{reply.Status} {request.Call.PathAndQuery}");
            message.Dispose();
            if (reply.Delay >= process.Options.RestTimeout)
            {
                request.Actor.After(process.Options.RestTimeout, () => Finish(request, TimedOut(request.Call)));
                return;
            }

            var retryAfter = reply.RetryAfter?.TotalSeconds.ToString("0", CultureInfo.InvariantCulture);
            var response = new RestResponse((HttpStatusCode)reply.Status, reply.Date, retryAfter, reply.Body);
            request.Actor.After(reply.Delay + stage.Latency(), () => Finish(request, Transport.Judge.Judge(request.Call, sentAt, response)));
        });
    }

    private void Finish(Request request, RestReply reply)
    {
        request.Actor.Stop();
        _isBusy &= !request.HasTurn;
        AnsweredAt = reply.IsSuccess ? process.Actor.Elapsed : AnsweredAt;
        request.Answered(reply);
        TakeNext();
    }

    private sealed record Request(RestCall Call, Action<RestReply> Answered, Actor Actor)
    {
        public bool HasTurn { get; set; }
    }
}
