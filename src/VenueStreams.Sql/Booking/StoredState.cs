namespace VenueStreams.Sql;

/// <summary>Who wrote a row, as the client that is being booked sees it.</summary>
internal enum Writer
{
    ThisRun,

    /// <summary>Anyone, before the client started.</summary>
    BeforeThisRun,

    /// <summary>Another process since then. When no client is being booked, every row is such.</summary>
    Other,
}

internal readonly record struct StoredState(StateEvent Value, Writer Writer);
