using System.Buffers;

namespace VenueStreams.Recording;

/// <summary>Cuts UTF-8 text into its top-level values without judging them. A broken line becomes one bad value, and spoils no other.</summary>
internal sealed class JsonSplitter(int longest)
{
    private readonly ArrayBufferWriter<byte> _value = new();
    private readonly List<byte[]> _found = [];
    private bool _hasBegun;
    private bool _inOuterArray;
    private bool _inString;
    private bool _afterBackslash;
    private bool _atLineStart;
    private int _depth;
    private int _lines;
    private byte _lastSignificant;

    public List<byte[]> Add(ReadOnlySpan<byte> text)
    {
        _found.Clear();
        foreach (var next in text)
        {
            if (_value.WrittenCount > 0 && StartsAnotherValue(next))
            {
                EndValue();
            }

            if (_value.WrittenCount > 0 || BeginsValue(next))
            {
                Continue(next);
            }

            _atLineStart = next is (byte)'\n' or (byte)'\r';
        }

        return _found;
    }

    public List<byte[]> Finish()
    {
        _found.Clear();
        if (_value.WrittenCount > 0)
        {
            EndValue();
        }
        else if (_inOuterArray)
        {
            // The array was cut off, and that must not pass for a whole file.
            _found.Add("["u8.ToArray());
        }

        return _found;
    }

    private bool BeginsValue(byte next)
    {
        // White space, and the three bytes of a byte-order mark: joined files have one each.
        if (next is (byte)' ' or (byte)'\t' or (byte)'\r' or (byte)'\n' or 0xEF or 0xBB or 0xBF)
        {
            return false;
        }

        var opensOuterArray = next == '[' && !_hasBegun;
        var belongsToOuterArray = opensOuterArray || (_inOuterArray && next == ']') || (_hasBegun && next == ',');
        (_hasBegun, _inOuterArray) = (true, opensOuterArray || (_inOuterArray && next != ']'));
        return !belongsToOuterArray;
    }

    /// <summary>A brace at the start of a line goes on with a pretty-printed value, but not with a one-line value that was cut short.</summary>
    private bool StartsAnotherValue(byte next) => _depth == 0
        ? _inOuterArray && !_inString && next is (byte)',' or (byte)']'
        : _atLineStart && next == '{' && (_lines < 2 || _lastSignificant is not ((byte)'[' or (byte)',' or (byte)':'));

    private void Continue(byte next)
    {
        var endsLine = next is (byte)'\n' or (byte)'\r';
        if (endsLine && (_inString || _depth == 0))
        {
            EndValue();
            return;
        }

        _lines += endsLine && !_atLineStart ? 1 : 0;
        var isBareText = _depth == 0 && _value.WrittenCount > 0;
        if (_value.WrittenCount <= longest)
        {
            _value.GetSpan(1)[0] = next;
            _value.Advance(1);
        }

        _lastSignificant = next > ' ' ? next : _lastSignificant;
        if (_inString)
        {
            (_inString, _afterBackslash) = (next != '"' || _afterBackslash, next == '\\' && !_afterBackslash);
        }
        else if (next == '"')
        {
            _inString = true;
        }
        else if (!isBareText && next is (byte)'{' or (byte)'[')
        {
            _depth++;
        }
        else if (_depth > 0 && next is (byte)'}' or (byte)']' && --_depth == 0)
        {
            EndValue();
        }
    }

    private void EndValue()
    {
        _found.Add(_value.WrittenSpan.TrimEnd(" \t\r\n"u8).ToArray());
        _value.ResetWrittenCount();
        (_inString, _afterBackslash, _depth, _lines) = (false, false, 0, 0);
    }
}
