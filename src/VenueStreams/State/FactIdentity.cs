using System.Globalization;

namespace VenueStreams;

/// <summary>What tells apart the facts whose keys are equal but for <c>:restart-N</c>.</summary>
/// <remarks>
/// That suffix counts the resets of the venue's ids that one client saw. So two clients can give one fact two keys,
/// and two facts one key. The NATS package compiles this file too, so that its publisher and its reader agree.
/// </remarks>
internal readonly struct FactIdentity
{
    private const string RestartPart = ":restart-";

    // The socket and REST may round a figure differently, and REST may give whole seconds.
    private const float FigureRounding = 1e-6f;
    private static readonly TimeSpan TimeRounding = TimeSpan.FromSeconds(1);

    private readonly int _restarts;
    private readonly bool _mayShareKey;
    private readonly DateTime? _time;
    private readonly Side? _side;
    private readonly float? _price;
    private readonly float? _size;
    private readonly float? _fee;

    public FactIdentity(AccountEvent fact)
    {
        _restarts = Split(fact.Key!).Restarts;
        _mayShareKey = MayShareKey(fact);
        _time = fact.Time?.UtcDateTime;
        if (fact is Execution execution)
        {
            _side = execution.Side;
            _price = (float)execution.Price;
            _size = (float)execution.Quantity;
            _fee = (float?)execution.Fee;
        }
        else if (fact is Movement movement)
        {
            // REST may give no sign.
            _size = (float)Math.Abs(movement.Amount);
            _fee = (float?)movement.Fee;
        }
    }

    /// <summary>The key without its suffix.</summary>
    public static string StemOf(string key) => key[..Split(key).StemLength];

    /// <summary>
    /// True when another fact may have this very key. A client that starts after a reset gives no sign of it, so the
    /// venues that count their ids are known by name.
    /// </summary>
    public static bool MayShareKey(AccountEvent fact) =>
        fact is Execution or Movement or VenueMessage
        && fact is { Key: { } key, Time: not null }
        && (fact.Venue is "derivadex" or "jojo" || Split(key).Restarts > 0);

    public bool Repeats(in FactIdentity known) => _restarts == known._restarts
        ? !_mayShareKey || !known._mayShareKey || HasTimeOf(known)
        : HasTimeOf(known) && HasFiguresOf(known);

    /// <summary>True when this is a step towards that outcome, which may bear the later time of its settling.</summary>
    public bool LeadsTo(in FactIdentity outcome) =>
        Repeats(outcome) || (_time < outcome._time && HasFiguresOf(outcome));

    private static (int StemLength, int Restarts) Split(string key)
    {
        var colon = key.LastIndexOf(':');
        return colon >= 0
            && key.AsSpan(colon).StartsWith(RestartPart, StringComparison.Ordinal)
            && int.TryParse(key.AsSpan(colon + RestartPart.Length), NumberStyles.None, CultureInfo.InvariantCulture, out var restarts)
                ? (colon, restarts)
                : (key.Length, 0);
    }

    /// <summary>A figure that one side leaves out is no difference.</summary>
    private static bool Agree(float? first, float? second) =>
        first is not { } one || second is not { } other || Math.Abs(one - other) <= FigureRounding * Math.Abs(one);

    private bool HasTimeOf(in FactIdentity other) => (_time - other._time)?.Duration() <= TimeRounding;

    private bool HasFiguresOf(in FactIdentity other) =>
        _side == other._side && Agree(_price, other._price) && Agree(_size, other._size) && Agree(_fee, other._fee);
}
