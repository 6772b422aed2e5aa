namespace VenueStreams.Recovery;

/// <summary>The accounts whose events a session wants. One that began with none wants every party's.</summary>
internal sealed class WatchedAccounts(IReadOnlyList<string> named)
{
    private readonly HashSet<string> _lookup = [.. named];
    private bool _isEveryParty = named.Count == 0;

    public IReadOnlyList<string> Named { get; private set; } = named;

    /// <summary>Null unless there is exactly one.</summary>
    public string? Only => Named is [var only] ? only : null;

    public bool Includes(string? account) => _isEveryParty || (account is not null && _lookup.Contains(account));

    /// <summary>False when it is named already.</summary>
    public bool Add(string account)
    {
        _isEveryParty = false;
        var isNew = _lookup.Add(account);
        Named = isNew ? [.. Named, account] : Named;
        return isNew;
    }

    public void Remove(string account)
    {
        _lookup.Remove(account);
        Named = [.. Named.Where(other => other != account)];
    }
}
