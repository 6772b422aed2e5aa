namespace VenueStreams.Simulation;

/// <summary>When the application read something, by the true time. The client emitted it between the two.</summary>
/// <param name="QueuedAt">When the queue last ceased to be empty.</param>
/// <param name="ReadAt">When the reader handed it over.</param>
internal readonly record struct Reading(DateTimeOffset QueuedAt, DateTimeOffset ReadAt);
