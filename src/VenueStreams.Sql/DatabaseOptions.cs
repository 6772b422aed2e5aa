using System.Data.Common;
using Microsoft.Extensions.Logging;

namespace VenueStreams.Sql;

/// <summary>The settings of a <see cref="VenueDatabase"/>. Do not change them after opening it.</summary>
public sealed class DatabaseOptions
{
    /// <summary>
    /// The name of the checkpoint's row. Processes that watch the same sessions may share one, and others need their
    /// own. <c>default</c> by default.
    /// </summary>
    public string CheckpointName { get; set; } = "default";

    /// <summary>
    /// Adds your own writes to a transaction, before it commits. It gets the events that changed a table, in order,
    /// so each fill and movement is in exactly one call that commits, with the key of its row. If it throws, the
    /// transaction is rolled back and tried again. None by default.
    /// </summary>
    public Func<DbTransaction, IReadOnlyList<AccountEvent>, CancellationToken, Task>? BeforeCommit { get; set; }

    /// <summary>
    /// Gets every event in order once its transaction has committed, also those that no table holds or that another
    /// process booked first. If it throws, booking ends with that exception. None by default.
    /// </summary>
    public Func<IReadOnlyList<VenueEvent>, CancellationToken, Task>? AfterCommit { get; set; }

    /// <summary>The most events of a client in one transaction. As many again may wait. 50,000 by default.</summary>
    public int MaximumBatchSize { get; set; } = 50_000;

    /// <summary>The wait after a failed transaction, which doubles with each further one. 200 ms by default.</summary>
    public TimeSpan RetryDelay { get; set; } = TimeSpan.FromMilliseconds(200);

    /// <summary>The longest wait after a failed transaction. 5 seconds by default.</summary>
    public TimeSpan MaximumRetryDelay { get; set; } = TimeSpan.FromSeconds(5);

    /// <summary>Where failed transactions are logged. Nowhere by default.</summary>
    public ILoggerFactory? LoggerFactory { get; set; }

    /// <summary>The clock for waits. The system's by default.</summary>
    public TimeProvider TimeProvider { get; set; } = TimeProvider.System;

    internal void Validate()
    {
        Require(!string.IsNullOrWhiteSpace(CheckpointName), nameof(CheckpointName), "must be set");
        Require(MaximumBatchSize >= 1, nameof(MaximumBatchSize), "must be at least 1");
        Require(RetryDelay > TimeSpan.Zero, nameof(RetryDelay), "must be longer than zero");
        Require(
            MaximumRetryDelay >= RetryDelay && MaximumRetryDelay <= TimeSpan.FromDays(1),
            nameof(MaximumRetryDelay),
            $"must be between {nameof(RetryDelay)} and a day");

        static void Require(bool condition, string setting, string problem) =>
            VenueConfigurationException.ThrowUnless(condition, "database", setting, problem);
    }
}
