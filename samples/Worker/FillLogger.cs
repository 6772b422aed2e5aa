using VenueStreams;
using VenueStreams.Hosting;

namespace Worker;

internal sealed partial class FillLogger(ILogger<FillLogger> logger) : IVenueHandler<Fill>
{
    public Task HandleAsync(Fill venueEvent, CancellationToken cancellationToken)
    {
        // The JSON form escapes whatever text the venue sent.
        var json = EventJson.Serialize(venueEvent);
        LogFill(logger, json);
        return Task.CompletedTask;
    }

    [LoggerMessage(LogLevel.Information, "{Fill}")]
    private static partial void LogFill(ILogger logger, string fill);
}
