namespace VenueStreams.Cli;

/// <summary>Picks the events of some accounts, and those of no account. With no accounts it picks everything.</summary>
internal sealed class AccountFilter(IReadOnlyList<string> accounts)
{
    private readonly HashSet<string> _wanted = [.. accounts.Select(Simplify)];
    private readonly HashSet<string> _seen = [];

    /// <summary>The accounts that no event has had so far.</summary>
    public IEnumerable<string> Unseen => accounts.Where(account => !_seen.Contains(Simplify(account)));

    public bool Includes(VenueEvent venueEvent)
    {
        if (_wanted.Count == 0 || venueEvent is not AccountEvent { Account: { } account })
        {
            return true;
        }

        _seen.Add(Simplify(account));
        return Wants(account);
    }

    public bool Wants(string? account) => _wanted.Count == 0 || account is null || _wanted.Contains(Simplify(account));

    /// <summary>A recording may hold any venue, so this drops what means nothing on all: case, <c>0x</c>, and leading zeros such as DerivaDEX's chain byte.</summary>
    private static string Simplify(string account)
    {
        var text = account.Trim().ToUpperInvariant();
        return (text.StartsWith("0X", StringComparison.Ordinal) ? text[2..] : text).TrimStart('0');
    }
}
