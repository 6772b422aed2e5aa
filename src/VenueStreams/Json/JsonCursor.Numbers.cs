using System.Buffers.Text;
using System.Globalization;
using System.Text;

namespace VenueStreams.Json;

public ref partial struct JsonCursor
{
    // Any number of up to 18 digits fits a long.
    private const int ShortNumberDigits = 18;

    internal decimal ReadDecimal() => TryReadShortNumber(out var digits, out var scale, out var negative)
        ? new decimal((int)digits, (int)(digits >> 32), 0, negative, (byte)scale)
        : ReadAnyNumber();

    internal long ReadInteger()
    {
        var start = _position;
        if (TryReadShortNumber(out var digits, out var scale, out var negative) && scale == 0)
        {
            return negative ? -digits : digits;
        }

        _position = start;
        var value = ReadAnyNumber();
        return decimal.IsInteger(value) && value is >= long.MinValue and <= long.MaxValue
            ? (long)value
            : throw new JsonReadException("a whole number of at most 64 bits was expected", start);
    }

    internal int ReadCode()
    {
        var start = _position;
        return ReadInteger() is >= int.MinValue and <= int.MaxValue and var value ? (int)value : throw new JsonReadException("the code is too large", start);
    }

    /// <summary>Reads ISO 8601, or Unix milliseconds. A time without a zone is UTC.</summary>
    internal DateTimeOffset ReadTime()
    {
        const long LastMillisecond = 253_402_300_799_999;
        var start = _position;
        if (TryReadShortNumber(out var digits, out var scale, out var negative))
        {
            return scale == 0 && !negative && digits <= LastMillisecond
                ? DateTimeOffset.FromUnixTimeMilliseconds(digits)
                : throw new JsonReadException("a time in Unix milliseconds was expected", start);
        }

        var text = ReadScalar();
        if (TryParseUtc(text, out var utc))
        {
            return utc;
        }

        const DateTimeStyles Styles = DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal;
        if (text is [_, _, _, _, (byte)'-', ..] && DateTimeOffset.TryParse(Encoding.UTF8.GetString(text), CultureInfo.InvariantCulture, Styles, out var time))
        {
            return time;
        }

        return TryParseDecimal(text, out var number) && decimal.IsInteger(number) && number is >= 0 and <= LastMillisecond
            ? DateTimeOffset.FromUnixTimeMilliseconds((long)number)
            : throw new JsonReadException("a time was expected", start);
    }

    /// <summary>Reads <c>2027-02-03T04:05:06Z</c>, with any fraction. Digits past 100 nanoseconds are dropped.</summary>
    private static bool TryParseUtc(ReadOnlySpan<byte> text, out DateTimeOffset time)
    {
        time = default;
        if (text is not [_, _, _, _, (byte)'-', _, _, (byte)'-', _, _, (byte)'T', _, _, (byte)':', _, _, (byte)':', _, _, .. var fraction, (byte)'Z']
            || (fraction is not [] && (fraction is not [(byte)'.', _, ..] || fraction[1..].ContainsAnyExceptInRange((byte)'0', (byte)'9'))))
        {
            return false;
        }

        var (year, month, day) = ((Pair(text, 0) * 100) + Pair(text, 2), Pair(text, 5), Pair(text, 8));
        var (hour, minute, second) = (Pair(text, 11), Pair(text, 14), Pair(text, 17));
        if (year is < 1 or > 9999 || month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(year, month) || hour > 23 || minute > 59 || second > 59)
        {
            return false;
        }

        var ticks = 0;
        for (var place = 1; place <= 7 && fraction.Length > 0; place++)
        {
            ticks = (ticks * 10) + (place < fraction.Length ? fraction[place] - '0' : 0);
        }

        time = new(new DateTime(year, month, day, hour, minute, second).Ticks + ticks, TimeSpan.Zero);
        return true;

        // Anything but two digits gives a number that is too large for every part.
        static int Pair(ReadOnlySpan<byte> text, int at) =>
            char.IsAsciiDigit((char)text[at]) && char.IsAsciiDigit((char)text[at + 1]) ? ((text[at] - '0') * 10) + text[at + 1] - '0' : 10_000;
    }

    // The parser that System.Text.Json uses, so that the last digit is rounded alike.
    private static bool TryParseDecimal(ReadOnlySpan<byte> text, out decimal value) => Utf8Parser.TryParse(text, out value, out var length) && length == text.Length;

    /// <summary>Reads the plain form that nearly every number has. For any other it consumes nothing.</summary>
    private bool TryReadShortNumber(out long digits, out int scale, out bool negative)
    {
        var text = _text;
        var index = _position;
        var quoted = (uint)index < (uint)text.Length && text[index] == '"';
        index += quoted ? 1 : 0;
        negative = (uint)index < (uint)text.Length && text[index] == '-';
        index += negative ? 1 : 0;

        var first = index;
        var point = -1;
        long value = 0;
        for (; (uint)index < (uint)text.Length; index++)
        {
            var digit = (uint)(text[index] - '0');
            if (digit <= 9)
            {
                value = (value * 10) + digit;
            }
            else if (text[index] == '.' && point < 0)
            {
                point = index;
            }
            else
            {
                break;
            }
        }

        digits = value;
        scale = point < 0 ? 0 : index - point - 1;
        var whole = (point < 0 ? index : point) - first;
        if (whole == 0 || whole + scale > ShortNumberDigits || (point >= 0 && scale == 0) || (uint)index >= (uint)text.Length
            || (quoted ? text[index] != '"' : (text[index] | 0x20) == 'e' || (whole > 1 && text[first] == '0')))
        {
            return false;
        }

        _position = quoted ? index + 1 : index;
        return true;
    }

    private decimal ReadAnyNumber()
    {
        var start = _position;
        var text = ReadScalar();
        if (!TryParseDecimal(text, out var value))
        {
            var isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var rough) && Math.Abs(rough) > 1e28;
            throw new JsonReadException(isNumber ? "the number is too large for a decimal" : "a number was expected", start);
        }

        var exponent = text.IndexOfAny((byte)'e', (byte)'E');
        return value == 0 && (exponent < 0 ? text : text[..exponent]).ContainsAnyInRange((byte)'1', (byte)'9')
            ? throw new JsonReadException("the number is too small for a decimal, and is not zero", start)
            : value;
    }

    private ReadOnlySpan<byte> ScanNumber()
    {
        var start = _position;
        Accept('-');
        var valid = Accept('0') || AcceptDigits();
        if (valid && Accept('.'))
        {
            valid = AcceptDigits();
        }

        if (valid && (Accept('e') || Accept('E')))
        {
            _ = Accept('+') || Accept('-');
            valid = AcceptDigits();
        }

        return valid ? _text[start.._position] : throw Error("a string or a number was expected");
    }

    private bool Accept(char expected)
    {
        var matches = _position < _text.Length && _text[_position] == expected;
        _position += matches ? 1 : 0;
        return matches;
    }

    private bool AcceptDigits()
    {
        var start = _position;
        while (_position < _text.Length && char.IsAsciiDigit((char)_text[_position]))
        {
            _position++;
        }

        return _position > start;
    }
}
