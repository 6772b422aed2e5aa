using Microsoft.Extensions.Logging;

namespace VenueStreams.Nats;

internal static partial class Log
{
    [LoggerMessage(1, LogLevel.Warning, "NATS failed, and is tried again: {Reason}")]
    public static partial void Retrying(this ILogger logger, string reason);

    [LoggerMessage(2, LogLevel.Warning, "The connection to NATS is lost. Events wait until it is back.")]
    public static partial void Disconnected(this ILogger logger);

    [LoggerMessage(3, LogLevel.Warning, "The reader's last position was not saved, so its next start may repeat events: {Reason}")]
    public static partial void PositionNotSaved(this ILogger logger, string reason);

    [LoggerMessage(4, LogLevel.Warning, "{Difference}")]
    public static partial void SettingDiffers(this ILogger logger, string difference);

    [LoggerMessage(5, LogLevel.Debug, "A heartbeat was not sent: {Reason}")]
    public static partial void HeartbeatNotSent(this ILogger logger, string reason);

    [LoggerMessage(6, LogLevel.Warning, "A gap was published in place of an event. {Reason}")]
    public static partial void EventTooLarge(this ILogger logger, string reason);

    [LoggerMessage(7, LogLevel.Warning, "Another publisher's checkpoint was not looked into. {Reason}")]
    public static partial void CheckpointSkipped(this ILogger logger, string reason);

    [LoggerMessage(8, LogLevel.Warning, "NATS has lost messages that it had acknowledged. A gap is published for {Venue}.")]
    public static partial void StreamLost(this ILogger logger, string venue);
}
