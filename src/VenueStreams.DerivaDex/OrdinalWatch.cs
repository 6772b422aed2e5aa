namespace VenueStreams.DerivaDex;

internal enum Loss
{
    None,
    OnThisSubscription,
    OnAnyFeed,
}

/// <summary>
/// Finds lost frames on one connection. The venue's reference numbers <c>ordinal</c> per connection and its examples per
/// subscription, so each frame is held against both, and judged by the one that has fitted more often.
/// </summary>
internal sealed class OrdinalWatch
{
    private const int StrongestLead = 16;

    private long? _first;
    private long _last;
    private int _acknowledgements;
    private bool _acknowledgementsAreFree;

    // Above zero, numbering per connection is ahead.
    private int _lead;

    /// <summary>An acknowledgement has no ordinal, but may use one up.</summary>
    public void OnAcknowledgement() => _acknowledgements++;

    public Loss OnFrame(long ordinal, bool isSnapshot, Subscription subscription)
    {
        // An exact repeat loses nothing, and its rows are totals or have ids, so applying it again is harmless.
        var step = ordinal - _last;
        var fitsConnection = _first is null || step == 1 || (step > 1 && !_acknowledgementsAreFree && step <= 1 + _acknowledgements)
            || (step == 0 && subscription.LastOrdinal == ordinal);
        var fitsSubscription = ordinal - subscription.LastOrdinal is 0 or 1 || (isSnapshot ? ordinal == (_first ?? ordinal) || ordinal == 0 : subscription.LastOrdinal is null);

        var loss = _lead > 0 ? (fitsConnection ? Loss.None : Loss.OnAnyFeed)
            : _lead < 0 ? (fitsSubscription ? Loss.None : Loss.OnThisSubscription)
            : fitsConnection || fitsSubscription ? Loss.None : Loss.OnAnyFeed;
        _lead = Math.Clamp(_lead + (fitsConnection == fitsSubscription ? 0 : fitsConnection ? 1 : -1), -StrongestLead, StrongestLead);
        _acknowledgementsAreFree |= _first is not null && _acknowledgements > 0 && step == 1;
        (_first, _last, _acknowledgements, subscription.LastOrdinal) = (_first ?? ordinal, ordinal, 0, ordinal);
        return loss;
    }
}
