using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using System.Text.Unicode;
using VenueStreams.Adapters;
using VenueStreams.Diagnostics;

namespace VenueStreams.Recording;

/// <summary>Writes the inputs of all sessions, a whole line at a time. After a failed write it stops, and the recording counts as cut off.</summary>
internal sealed class RecordingWriter
{
    private readonly Lock _gate = new();
    private readonly ArrayBufferWriter<byte> _line = new();
    private readonly Stream _stream;
    private readonly Action<Exception> _failed;
    private bool _hasFailed;

    public RecordingWriter(Stream stream, Action<Exception> failed)
    {
        (_stream, _failed) = (stream, failed);
        Write(RecordingHeader.Current, RecordingJson.Default.RecordingHeader);
    }

    /// <summary>Records how a session begins, and returns what records its inputs.</summary>
    public Action<FeedInput> Begin(SessionCheckpoint start, FeedSettings settings, DateTimeOffset now, Redactor redactor)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer))
        {
            start.Write(json);
        }

        Write(new(InputKind.Session, now) { Session = start.Name, Settings = settings, Start = JsonElement.Parse(buffer.WrittenSpan) });
        return input => Write(WithoutSecrets(input, redactor) with { Session = start.Name });
    }

    public void End(DateTimeOffset now) => Write(new(InputKind.End, now));

    private static FeedInput WithoutSecrets(FeedInput input, Redactor redactor) => input switch
    {
        // Latin-1 maps each byte to one character and back, so the other bytes stay as they are.
        { Bytes: { } bytes } when !Utf8.IsValid(bytes) => input with { Bytes = Encoding.Latin1.GetBytes(redactor.Redact(Encoding.Latin1.GetString(bytes))) },
        { Bytes: { } bytes } => input with { Bytes = null, Text = redactor.Redact(Encoding.UTF8.GetString(bytes)) },
        { Text: { } text } => input with { Text = redactor.Redact(text) },
        _ => input,
    };

    private void Write(FeedInput input) => Write(input, RecordingJson.Default.FeedInput);

    private void Write<T>(T value, JsonTypeInfo<T> type)
    {
        lock (_gate)
        {
            if (_hasFailed)
            {
                return;
            }

            try
            {
                _line.ResetWrittenCount();
                using (var json = new Utf8JsonWriter(_line, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
                {
                    JsonSerializer.Serialize(json, value, type);
                }

                _line.Write("\n"u8);
                _stream.Write(_line.WrittenSpan);
                _stream.Flush();
            }
            catch (Exception exception)
            {
                _hasFailed = true;
                _failed(exception);
            }
        }
    }
}
