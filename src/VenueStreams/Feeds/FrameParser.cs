using VenueStreams.Json;

namespace VenueStreams.Adapters;

/// <summary>The part of reading a frame that can be done beforehand, on any thread and without the session's lock.</summary>
internal readonly struct FrameParser(VenueReader reader)
{
    /// <summary>Null leaves the frame, and what is wrong with it, to <see cref="VenueReader.Read"/>.</summary>
    public object? Parse(ReadOnlySpan<byte> frame)
    {
        var json = new JsonCursor(frame);
        try
        {
            return reader.Parse(ref json) is { } message && json.Problems is null ? message : null;
        }
        catch (Exception)
        {
            return null;
        }
    }
}
