using System.Text.RegularExpressions;
using VenueStreams.TestSupport;

namespace VenueStreams.Sql.Tests;

/// <summary>Tables that release 1.1 wrote.</summary>
public sealed class UpgradeTests
{
    private const string Waiting = "pg_stat_activity WHERE wait_event_type = 'Lock' AND application_name = current_schema";

    private static readonly DateTimeOffset One = Events.Noon.AddHours(1);

    public static TheoryData<Engine> Engines => [Engine.Sqlite, Engine.PostgreSql];

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task Several_may_upgrade_at_once_and_the_old_rows_count(Engine engine)
    {
        await using var tables = await CreateVersion1Async(engine);

        var opening = Enumerable.Range(0, 4).Select(_ => Task.Run(() => tables.OpenAsync()));
        foreach (var database in await Task.WhenAll(opening))
        {
            await database.DisposeAsync();
        }

        await RequireOldRowsToCountAsync(tables);
        await using var fresh = await TestDatabase.CreateAsync(engine);
        await (await fresh.OpenAsync()).DisposeAsync();
        foreach (var name in new[] { "fills", "movements", "gaps", "orders", "positions", "balances" })
        {
            tables.ColumnsOf($"venuestreams_{name}").Should().Equal(fresh.ColumnsOf($"venuestreams_{name}"));
        }
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task An_upgrade_that_fails_at_its_end_leaves_nothing_behind(Engine engine)
    {
        await using var tables = await CreateVersion1Async(engine);
        tables.Query("CREATE TABLE venuestreams_movements_by_base_key (obstacle text)");

        await Assert.ThrowsAsync<IOException>(() => tables.OpenAsync());

        RequireVersion1(tables);
        tables.Query("DROP TABLE venuestreams_movements_by_base_key");
        await RequireOldRowsToCountAsync(tables);
    }

    [Fact]
    public async Task An_upgrade_that_is_killed_half_way_leaves_nothing_behind()
    {
        await using var tables = await CreateVersion1Async(Engine.PostgreSql);
        await using (var reader = await tables.Source.OpenConnectionAsync())
        {
            await using var reading = await reader.BeginTransactionAsync();
            await TestDatabase.ExecuteAsync(reading, "SELECT * FROM venuestreams_gaps");
            var opening = tables.OpenAsync();
            await Wait.UntilAsync(() => tables.Count(Waiting) == 1);

            tables.Query($"SELECT pg_terminate_backend(pid) FROM {Waiting}");

            await Assert.ThrowsAsync<IOException>(() => opening);
        }

        RequireVersion1(tables);
        await RequireOldRowsToCountAsync(tables);
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task An_upgrade_waits_for_an_old_writer_and_knows_its_last_row(Engine engine)
    {
        await using var tables = await CreateVersion1Async(engine);
        await using var old = await tables.Source.OpenConnectionAsync();
        await using var writing = await old.BeginTransactionAsync();
        var takeTurn = engine == Engine.Sqlite
            ? "DELETE FROM venuestreams_schema WHERE 0"
            : "SELECT version FROM venuestreams_schema FOR UPDATE";
        await TestDatabase.ExecuteAsync(writing, takeTurn);
        var opening = Task.Run(() => tables.OpenAsync());

        // SQLite does not show who waits for it.
        await Wait.UntilAsync(() => engine == Engine.Sqlite || tables.Count(Waiting) == 1);
        await TestDatabase.ExecuteAsync(
            writing, "INSERT INTO venuestreams_fills (key, time) VALUES ('8:restart-1', '2026-09-01T13:00:00.0000000Z')");
        await writing.CommitAsync();

        await using var database = await opening.WaitAsync(Wait.Deadline);
        await database.BookAsync([Events.Fill("8") with { Time = One }]);
        tables.Query("SELECT key FROM venuestreams_fills").Should().BeEquivalentTo("7", "7:restart-12", "8:restart-1");
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task A_copy_from_before_the_upgrade_that_is_put_back_ends_booking(Engine engine)
    {
        await using var tables = await CreateVersion1Async(engine);
        await using var database = await tables.OpenAsync();
        tables.Query("UPDATE venuestreams_schema SET version = 1");

        var failure = await Assert.ThrowsAnyAsync<IOException>(() => database.BookAsync([Events.Fill("a")]));

        failure.Message.Should().Contain("lost transactions");
    }

    private static async Task<TestDatabase> CreateVersion1Async(Engine engine)
    {
        var script = await File.ReadAllTextAsync(Path.Combine(AppContext.BaseDirectory, "Fixtures", "version-1.sql"));
        if (engine == Engine.Sqlite)
        {
            script = Regex.Replace(script, "text COLLATE \"C\"|\\b(numeric|timestamptz|date)\\b", "TEXT");
            script = "PRAGMA journal_mode = WAL;" + Regex.Replace(script, "boolean|bigint", "INTEGER");
        }

        var tables = await TestDatabase.CreateAsync(engine);
        tables.Query(script);
        return tables;
    }

    private static void RequireVersion1(TestDatabase tables)
    {
        tables.Query("SELECT version FROM venuestreams_schema").Should().Equal("1");
        tables.ColumnsOf("venuestreams_fills").Should().NotContain("base_key");
    }

    private static async Task RequireOldRowsToCountAsync(TestDatabase tables)
    {
        await using var database = await tables.OpenAsync();
        await database.BookAsync(
        [
            Events.Fill("7") with { Time = Events.Noon },
            Events.Fill("7") with { Time = One },
            Events.Fill("8") with { Time = One },
            Events.Movement("m", MovementStatus.Completed) with { Time = One },
            new GapClosed { Venue = "test", GapKey = "g", ReceivedAt = One },
            Events.Balance(2, revision: 5, second: 1),
        ]).WaitAsync(Wait.Deadline);

        tables.Query("SELECT version FROM venuestreams_schema").Should().Equal("2");
        tables.Query("SELECT checkpoint FROM venuestreams_checkpoints").Should().Equal("as it was");
        tables.Query("SELECT key FROM venuestreams_fills").Should().BeEquivalentTo("7", "7:restart-12", "8");
        tables.Count("venuestreams_movements").Should().Be(1);
        tables.Count("venuestreams_gaps WHERE closed_at IS NOT NULL AND kind IS NULL").Should().Be(1);
        tables.Query("SELECT total FROM venuestreams_balances").Should().Equal("2");
    }
}
