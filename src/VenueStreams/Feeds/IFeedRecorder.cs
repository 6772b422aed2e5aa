using VenueStreams.Delivery;
using VenueStreams.Time;
using VenueStreams.Transport;

namespace VenueStreams.Adapters;

/// <summary>Hears of each input before the feed acts on it, and of each event but market data. It runs under the session's lock.</summary>
internal interface IFeedRecorder
{
    void OnFrame(ReadOnlySpan<byte> frame, in Arrival arrival);

    void OnOversized(string excerpt, in Instant now);

    void OnConnected(in Instant now);

    void OnSubscribed(in Instant now);

    void OnDisconnected(in Instant now);

    void OnReleased(in Instant now);

    void OnMarketDataRemoved(string symbol, BookDepth? depth, decimal? aggregation, in Instant now);

    void OnReadBegan(string task, in Arrival arrival);

    void OnReply(string task, RestCall call, RestReply reply, in Instant now);

    void OnEvent(VenueEvent venueEvent);

    void OnProgress(AccountProgress progress, in Instant now);

    void OnAccountAdded(string account, in Instant now);

    void OnAccountRemoved(string account, in Instant now);

    void OnRemoved(in Instant now);
}
