using System.Text;
using System.Text.Json;
using System.Text.Unicode;

namespace VenueStreams.Json;

public ref partial struct JsonCursor
{
    /// <summary>Reads a string, or the digits of a bare number: venues send ids both ways.</summary>
    internal string ReadText(bool pooled)
    {
        var start = _position;
        var bytes = ReadScalar();
        if (pooled && StringPool.Get(bytes) is { } shared)
        {
            return shared;
        }

        return Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : throw new JsonReadException("the text is not UTF-8", start);
    }

    internal string ReadMemberName()
    {
        var name = ReadName();
        return StringPool.Get(name) ?? Encoding.UTF8.GetString(name);
    }

    internal string ReadRaw()
    {
        var start = _position;
        Skip();
        return Encoding.UTF8.GetString(_text[start.._position]);
    }

    internal bool ReadFlag() => TryLiteral("true"u8) || (TryLiteral("false"u8) ? false : throw Error("true or false was expected"));

    private ReadOnlySpan<byte> ReadScalar() => Next() == '"' ? ReadString() : ScanNumber();

    private ReadOnlySpan<byte> ReadString()
    {
        var start = _position;
        var content = ScanString(out var escaped);
        return escaped ? Unescape(start) : content;
    }

    private ReadOnlySpan<byte> ScanString(out bool escaped)
    {
        escaped = false;
        var start = ++_position;
        while (true)
        {
            var stop = _text[_position..].IndexOfAny(StringStops);
            _position = stop < 0 ? _text.Length : _position + stop;
            if (stop >= 0 && _text[_position] == '"')
            {
                return _text[start.._position++];
            }

            escaped = true;
            _position += _text[_position..] switch
            {
                [(byte)'\\', (byte)'"' or (byte)'\\' or (byte)'/' or (byte)'b' or (byte)'f' or (byte)'n' or (byte)'r' or (byte)'t', ..] => 2,
                [(byte)'\\', (byte)'u', var a, var b, var c, var d, ..] when IsHex(a) && IsHex(b) && IsHex(c) && IsHex(d) => 6,
                _ => throw Error("a string holds a control character or a broken escape"),
            };
        }

        static bool IsHex(byte value) => char.IsAsciiHexDigit((char)value);
    }

    private readonly ReadOnlySpan<byte> Unescape(int start)
    {
        var reader = new Utf8JsonReader(_text[start.._position]);
        var buffer = new byte[_position - start];
        try
        {
            reader.Read();
            return buffer.AsSpan(0, reader.CopyString(buffer));
        }
        catch (Exception exception) when (exception is InvalidOperationException or JsonException)
        {
            throw new JsonReadException("a string is not valid Unicode", start);
        }
    }
}
