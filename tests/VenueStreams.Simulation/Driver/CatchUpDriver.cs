using VenueStreams.Adapters;
using VenueStreams.Time;

namespace VenueStreams.Simulation;

/// <summary>Stands in for <see cref="Sessions.CatchUpLoop"/>.</summary>
internal sealed class CatchUpDriver
{
    private readonly ClientProcess _process;
    private readonly Wakeup _wakeup;
    private bool _isAsking;

    public CatchUpDriver(ClientProcess process)
    {
        _process = process;
        _wakeup = new(process.Actor, Step);
    }

    public void Start()
    {
        _process.Feed.CatchUp.Wake = _wakeup.Now;
        _wakeup.Now();
    }

    private void Step()
    {
        var feed = _process.Feed;
        var now = _process.Now;
        if (!_isAsking && feed.NextCall(now, _process.Connection?.DrainedAt(now.Moment) ?? now.Moment) is { } call)
        {
            _isAsking = true;
            Ask(call);
        }

        feed.Review(now);
        var next = Moment.Earlier(feed.NextReview(now.Moment), _isAsking ? Moment.Never : feed.NextCallDue);
        if (next != Moment.Never)
        {
            // A real timer counts whole milliseconds.
            _wakeup.In(_process.Until(Moment.Later(next, now.Moment)) + TimeSpan.FromMilliseconds(1));
        }
    }

    private void Ask(RestCall call)
    {
        if (_process.IsQueueFull)
        {
            _process.Actor.After(TimeSpan.FromMilliseconds(100), () => Ask(call));
            return;
        }

        _process.Rest.Send(call, reply =>
        {
            _process.Feed.Answer(reply, _process.Now);
            Coverage.Note(_process.Stage.Reached, _process.Feed.CatchUp.Runner.Latest);
            _isAsking = false;
            _wakeup.Now();
        });
    }
}
