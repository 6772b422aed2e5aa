namespace VenueStreams.Dlt;

/// <summary>
/// The latest balance of one customer in one currency. The greatest <c>balance_as_of</c> wins, but it has whole seconds and
/// delivery is unordered, so entries that tie are chained to find the last.
/// </summary>
internal sealed class LatestBalance
{
    private const int MostCodesKept = 10_000;

    private BalanceLinks _tied;
    private string? _firstCode;
    private HashSet<string>? _otherCodes;
    private decimal? _beforeTie;
    private bool _tieTouchesBefore;
    private bool _tieMoved;
    private (string Code, DateTimeOffset Time)? _unreflected;

    public decimal? Total { get; private set; }

    public DateTimeOffset AsOf { get; private set; }

    public long Revision { get; private set; }

    public bool IsCertain => (_tied.Pieces == 1 || (_tied.Pieces == 0 && (!_tieMoved || _tieTouchesBefore))) && !(_unreflected?.Time >= AsOf);

    /// <summary>False when the entry is older than the balance, or already in it.</summary>
    public bool Add(string code, decimal before, decimal after, DateTimeOffset asOf)
    {
        var cleared = _unreflected?.Code == code;
        _unreflected = cleared ? null : _unreflected;
        if (asOf < AsOf || (asOf == AsOf && !AddCode(code)))
        {
            return cleared;
        }

        if (asOf > AsOf)
        {
            _tied.Clear();
            (_beforeTie, AsOf, _firstCode, _otherCodes, _tieTouchesBefore, _tieMoved) = (Total, asOf, code, null, false, false);
        }

        _tied.Add(before, after);
        _tieTouchesBefore |= before == _beforeTie;
        _tieMoved |= before != after;

        // A chain that closes on itself ends where it began.
        Total = _tied.Pieces == 1 ? _tied.End : _tied.Pieces == 0 && _tieTouchesBefore ? _beforeTie : after;
        Revision = Math.Max(Revision + 1, asOf.UtcTicks);
        return true;
    }

    /// <summary>Notes an entry that moved the balance without saying where to. False when a later balance is known anyway.</summary>
    public bool AddWithoutBalance(string code, DateTimeOffset time)
    {
        if (time < AsOf || time < _unreflected?.Time)
        {
            return false;
        }

        (_unreflected, Revision) = ((code, time), Revision + 1);
        return Total is not null;
    }

    private bool AddCode(string code) =>
        code != _firstCode && ((_otherCodes ??= []).Count < MostCodesKept ? _otherCodes.Add(code) : !_otherCodes.Contains(code));
}
