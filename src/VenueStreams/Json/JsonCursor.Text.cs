using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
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

        // ASCII is Latin-1 too, and that is the quickest to widen.
        return Ascii.IsValid(bytes) ? Encoding.Latin1.GetString(bytes) : Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : throw new JsonReadException("the text is not UTF-8", start);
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<byte> ReadString()
    {
        var start = _position;
        var content = ScanString(out var escaped);
        return escaped ? Unescape(start) : content;
    }

    /// <summary>Where the next quote, backslash or control character is. Strings are short, so a call to IndexOfAny would cost more than the search.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly int FindStringStop(int index)
    {
        var text = _text;
        for (; index <= text.Length - Vector128<byte>.Count; index += Vector128<byte>.Count)
        {
            var bytes = Vector128.Create(text[index..]);
            var stops = Vector128.Equals(bytes, Vector128.Create((byte)'"')) | Vector128.Equals(bytes, Vector128.Create((byte)'\\')) | Vector128.LessThan(bytes, Vector128.Create((byte)' '));
            if (stops.ExtractMostSignificantBits() is not 0 and var mask)
            {
                return index + BitOperations.TrailingZeroCount(mask);
            }
        }

        while (index < text.Length && text[index] is >= (byte)' ' and not (byte)'"' and not (byte)'\\')
        {
            index++;
        }

        return index;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<byte> ScanString(out bool escaped)
    {
        var start = _position + 1;
        var stop = FindStringStop(start);
        escaped = (uint)stop >= (uint)_text.Length || _text[stop] != '"';
        _position = escaped ? stop : stop + 1;
        return escaped ? ScanEscapes(start) : _text[start..stop];
    }

    private ReadOnlySpan<byte> ScanEscapes(int start)
    {
        while (true)
        {
            _position = FindStringStop(_position);
            if (_position < _text.Length && _text[_position] == '"')
            {
                return _text[start.._position++];
            }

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
