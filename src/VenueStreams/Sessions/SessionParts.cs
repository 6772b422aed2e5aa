using Microsoft.Extensions.Logging;
using VenueStreams.Adapters;
using VenueStreams.Delivery;

namespace VenueStreams.Sessions;

/// <summary>What the loops of one running session share.</summary>
internal sealed record SessionParts(string Name, VenueAdapter Adapter, Subscriptions Subscriptions, Feed Feed, EventQueue Queue, ILogger Logger)
{
    public VenueOptions Options => Adapter.Options;

    public TimeProvider Time => Adapter.Time;

    /// <summary>Hears of each REST call of a catch-up, and of its problem if it had one.</summary>
    public Action<RestCall, string?>? CallObserver { get; init; }

    public Action<Status>? StatusObserver { get; init; }

    public FeedInput Input(InputKind kind) => new(kind, Time.GetUtcNow());

    public void Apply(FeedInput input)
    {
        lock (Feed.Gate)
        {
            Feed.Apply(input);
        }
    }

    /// <summary>Emits a status, unless it says nothing new.</summary>
    public void Report(SessionState state, string? reason = null)
    {
        reason = reason is null ? null : Adapter.Redactor.Line(reason, 800);
        lock (Feed.Gate)
        {
            if (Feed.Store.Status is not { } last || last.State != state || last.Reason != reason)
            {
                Feed.Apply(Input(InputKind.Status) with { State = state, Text = reason });
                StatusObserver?.Invoke(Feed.Store.Status!);
            }
        }
    }
}
