namespace VenueStreams.Adapters;

/// <summary>What the positions in a <see cref="History"/> are, which decides how the engine guards its cursor.</summary>
public enum HistoryKind
{
    /// <summary>Numbers that rise. Nothing more is assumed of them.</summary>
    Unspecified,

    /// <summary>The venue's ids. REST shows when they have started again.</summary>
    Ids,

    /// <summary>The same, where rows appear strictly in the order of their ids.</summary>
    AppendOnlyIds,

    /// <summary>
    /// The rows' times, in Unix milliseconds. The cursor stays <see cref="VenueOptions.HistoryOverlap"/> behind what the
    /// venue has shown, and is wound back when it is found in the future.
    /// </summary>
    Times,

    /// <summary>Times, of facts that REST does not list. The engine moves the cursor as they age.</summary>
    SocketOnly,
}
