using System.Globalization;
using System.Runtime.CompilerServices;
using VenueStreams.Adapters;

namespace VenueStreams;

/// <summary>A key, or until it is first read its source. Two are equal when their texts are.</summary>
internal struct EventKey : IEquatable<EventKey>
{
    /// <summary>A longer key is spelled in a pooled buffer instead of on the stack.</summary>
    public const int UsualLength = 128;

    private object? _textOrSource;

    public EventKey(string? text) => _textOrSource = text;

    public EventKey(IKeySource? source) => _textOrSource = source;

    /// <summary>Null once the text has been made.</summary>
    public readonly IKeySource? Source => _textOrSource is var held and not string ? (IKeySource?)held : null;

    /// <summary>Threads that race here make equal texts, so it needs no lock.</summary>
    public string? Read()
    {
        if (Source is { } source)
        {
            var key = new DefaultInterpolatedStringHandler(0, 0, CultureInfo.InvariantCulture, stackalloc char[UsualLength]);
            source.WriteKey(ref key);
            _textOrSource = key.ToStringAndClear();
        }

        return (string?)_textOrSource;
    }

    public bool Equals(EventKey other) => Read() == other.Read();

    public override bool Equals(object? obj) => obj is EventKey other && Equals(other);

    public override int GetHashCode() => Read()?.GetHashCode(StringComparison.Ordinal) ?? 0;
}
