using System.Data.Common;
using System.Globalization;

namespace VenueStreams.Sql;

/// <summary>Creates or upgrades the tables, in one transaction, and guards their version.</summary>
/// <remarks>
/// An upgrade holds the writers' lock. A writer of an earlier release therefore commits wholly before it, or finds the
/// new version and stops, with its checkpoint where its rows end.
/// </remarks>
internal static class Schema
{
    public const string VersionTable = "venuestreams_schema";

    private const int Version = 2;

    public static async Task EnsureAsync(DbConnection connection, CancellationToken cancellationToken)
    {
        // Only reading comes before the version is known, since even SQLite's set-up changes the file.
        var reading = await Transaction.BeginAsync(connection, cancellationToken).ConfigureAwait(false);
        long? version;
        await using (reading.ConfigureAwait(false))
        {
            await reading.Dialect.RequireUnicodeAsync(reading).ConfigureAwait(false);
            version = await ReadVersionAsync(reading).ConfigureAwait(false);
        }

        await ConfigureAsync(connection, cancellationToken).ConfigureAwait(false);
        var preparing = version == Version
            ? RequireWritableAsync(connection, cancellationToken)
            : BringUpToDateAsync(connection, cancellationToken);
        await preparing.ConfigureAwait(false);
    }

    public static async Task ConfigureAsync(DbConnection connection, CancellationToken cancellationToken)
    {
        if (Dialect.Of(connection).ConnectionSetup is { } setup)
        {
            using var command = connection.CreateCommand();
            command.CommandText = setup;
            await command.ExecuteNonQueryAsync(cancellationToken).ConfigureAwait(false);
        }
    }

    /// <summary>Takes the writers' lock. A newer release may have upgraded the tables since they were opened.</summary>
    public static async Task LockAsync(Transaction transaction)
    {
        var version = await transaction.Dialect.LockVersionAsync(transaction).ConfigureAwait(false);
        if (Check(Convert.ToString(version, CultureInfo.InvariantCulture)) < Version)
        {
            // Only a copy from before the upgrade has that version.
            throw new LostCommitsException();
        }
    }

    /// <summary>Null when there are no tables.</summary>
    private static async Task<long?> ReadVersionAsync(Transaction transaction)
    {
        if (await transaction.QueryAsync(transaction.Dialect.FindTable, VersionTable).ConfigureAwait(false) is [])
        {
            return null;
        }

        var versions = await transaction.QueryAsync($"SELECT version FROM {VersionTable}").ConfigureAwait(false);
        return Check(versions is [[var only]] ? only : null);
    }

    private static async Task RequireWritableAsync(DbConnection connection, CancellationToken cancellationToken)
    {
        var trial = await Transaction.BeginAsync(connection, cancellationToken).ConfigureAwait(false);
        await using (trial.ConfigureAwait(false))
        {
            try
            {
                await LockAsync(trial).ConfigureAwait(false);
            }
            catch (DbException failure) when (trial.Dialect.IsLockWait(failure))
            {
                // Another writer has its turn, which is waited for as at any later time.
            }
        }
    }

    private static async Task BringUpToDateAsync(DbConnection connection, CancellationToken cancellationToken)
    {
        var isolation = Dialect.Of(connection).CreationIsolation;
        var transaction = await Transaction.BeginAsync(connection, isolation, cancellationToken).ConfigureAwait(false);
        await using (transaction.ConfigureAwait(false))
        {
            if (transaction.Dialect.LockForCreation is { } takeLock)
            {
                await transaction.ExecuteWithoutLimitAsync(takeLock).ConfigureAwait(false);
            }

            var version = await ReadVersionAsync(transaction).ConfigureAwait(false);
            if (version == Version)
            {
                return;
            }

            string?[] statements =
            [
                .. version is null ? Version1(transaction.Dialect) : [],

                // It takes the writers' lock, so it comes before any change to their tables.
                FormattableString.Invariant($"UPDATE {VersionTable} SET version = {Version}"),
                .. Upgrade.ToVersion2(transaction.Dialect),
            ];
            foreach (var statement in statements.OfType<string>())
            {
                await transaction.ExecuteWithoutLimitAsync(statement).ConfigureAwait(false);
            }

            await transaction.CommitAsync().ConfigureAwait(false);
        }
    }

    private static string?[] Version1(Dialect dialect) =>
    [
        $"CREATE TABLE {VersionTable} (version integer PRIMARY KEY)",
        $"INSERT INTO {VersionTable} VALUES (1)",
        CheckpointTable.Definition,
        CommitCount.Definition,
        EventTables.Fills.Definition(dialect),
        EventTables.Movements.Definition(dialect),
        EventTables.Gaps.Definition(dialect),
        EventTables.Orders.Definition(dialect),
        EventTables.Positions.Definition(dialect),
        EventTables.Balances.Definition(dialect),
        $"CREATE INDEX {EventTables.Movements.Name}_by_id ON {EventTables.Movements.Name} (movement_id)",
        dialect.Tuning,
    ];

    private static long Check(string? stored)
    {
        if (!long.TryParse(stored, CultureInfo.InvariantCulture, out var version) || version < 1)
        {
            throw new DatabaseSchemaException($"The table {VersionTable} is damaged: it must hold one version number.");
        }

        if (version > Version)
        {
            throw new DatabaseSchemaException(FormattableString.Invariant(
                $"The tables have version {version}, and this release knows up to {Version}. Upgrade VenueStreams."));
        }

        return version;
    }
}
