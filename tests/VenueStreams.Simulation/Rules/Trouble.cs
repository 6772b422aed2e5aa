namespace VenueStreams.Simulation;

/// <summary>Since when an application has had cause for doubt. It is in none once it has healed with nothing refused.</summary>
internal sealed class Trouble(Stage stage)
{
    private DateTimeOffset? _healedAt;
    private DateTimeOffset? _began;
    private DateTimeOffset _savedAt;

    /// <summary>When the venue opened.</summary>
    public DateTimeOffset Dawn { get; } = stage.Timeline.GetUtcNow() - stage.Timeline.Elapsed;

    /// <summary>The time of the checkpoint that was in force when the first fault struck, since a crash goes back to that.</summary>
    public DateTimeOffset Since => _healedAt is { } healedAt ? _began ?? healedAt : Dawn;

    /// <summary>A test may set a fault without saying so. A storm never does.</summary>
    public bool IsKnownToBeOver => stage.AnnouncesFaults && _healedAt is not null && _began is null;

    public void OnCheckpoint(DateTimeOffset now) => _savedAt = now;

    public void OnFault() => _began ??= _savedAt;

    public void OnHealed(DateTimeOffset now)
    {
        _healedAt = now;

        // A venue whose REST proves nothing is cause for doubt at any time.
        _began = stage.Scenario is { IsUnprovable: true } or { Venue: DltSimulatorOptions { RefuseTrades: true } } ? now : null;
    }
}
