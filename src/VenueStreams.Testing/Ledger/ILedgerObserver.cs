namespace VenueStreams.Testing;

/// <summary>Learns of what happens at a venue as it happens. It is called under the simulator's lock.</summary>
internal interface ILedgerObserver
{
    void OnFill(LedgerFill fill, IRestListing? listing);

    void OnFillFailed(LedgerFill fill);

    /// <summary>Called again when its status changes.</summary>
    void OnMovement(LedgerMovement movement, IRestListing? listing);

    /// <summary>A JOJO match begins to wait for its settlement, or stops. <paramref name="match"/> is the same both times.</summary>
    void OnMatch(object match, string symbol, DateTimeOffset time, bool isPending);

    /// <summary>A frame carries the latest fact with this key. It may yet be lost.</summary>
    void OnFrame(byte[] frame, string key);

    void OnHistoryCut();

    /// <summary>Follows the cut that goes with it.</summary>
    void OnIdsRestarted();
}
