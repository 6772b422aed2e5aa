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
    private int _unknownFrames;
    private bool _acknowledgementsAreFree;

    // Above zero, numbering per connection is ahead.
    private int _lead;

    /// <summary>An acknowledgement has no ordinal, but may use one up.</summary>
    public void OnAcknowledgement() => _acknowledgements++;

    /// <summary>A frame of a feed that we do not read may use an ordinal up too, and says nothing about acknowledgements.</summary>
    public void OnUnknownFrame() => _unknownFrames++;

    public Loss OnFrame(long ordinal, bool isSnapshot, Subscription subscription)
    {
        // An exact repeat loses nothing, and its rows are totals or have ids, so applying it again is harmless.
        var step = ordinal - _last;
        var longestStep = 1 + _unknownFrames + (_acknowledgementsAreFree ? 0 : _acknowledgements);
        var fitsConnection = _first is null || (step >= 1 && step <= longestStep) || (step == 0 && subscription.LastOrdinal == ordinal);
        var fitsSubscription = ordinal - subscription.LastOrdinal is 0 or 1 || (isSnapshot ? ordinal == (_first ?? ordinal) || ordinal == 0 : subscription.LastOrdinal is null);

        var loss = _lead switch
        {
            > 0 when !fitsConnection => Loss.OnAnyFeed,
            < 0 when !fitsSubscription => Loss.OnThisSubscription,
            0 when !fitsConnection && !fitsSubscription => Loss.OnAnyFeed,
            _ => Loss.None,
        };
        _lead = Math.Clamp(_lead + (fitsConnection == fitsSubscription ? 0 : fitsConnection ? 1 : -1), -StrongestLead, StrongestLead);
        if (_first is not null && _acknowledgements > 0)
        {
            // It is learned anew each time: a new snapshot brings acknowledgements, so a wrong belief would ask for snapshots without end.
            _acknowledgementsAreFree = step == 1;
        }

        (_first, _last, subscription.LastOrdinal) = (_first ?? ordinal, ordinal, ordinal);
        (_acknowledgements, _unknownFrames) = (0, 0);
        return loss;
    }
}
