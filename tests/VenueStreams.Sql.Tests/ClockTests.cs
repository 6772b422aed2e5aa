using Microsoft.Extensions.Time.Testing;

namespace VenueStreams.Sql.Tests;

/// <summary>The clock was a minute fast for one value, and is right for the next. No revision ranks them.</summary>
public sealed class ClockTests
{
    private static readonly Balance Older = Events.Balance(3, revision: null, second: 60);
    private static readonly Balance Newer = Events.Balance(0, revision: null, second: 1);

    public static TheoryData<Engine> Engines => [Engine.Sqlite, Engine.PostgreSql];

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task A_clients_later_value_stands_however_late_it_is_booked(Engine engine)
    {
        await using var tables = await TestDatabase.CreateAsync(engine);
        await using var database = await StartRunAsync(tables, second: 600);

        await database.BookAsync([Older, Older with { Asset = "ETH" }, Newer with { Asset = "ETH" }]);
        await using var partner = await StartRunAsync(tables, second: 600);
        await database.BookAsync([Newer]);

        Totals(tables).Should().Equal("0", "0");
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task A_later_runs_value_stands_also_over_a_revision_that_is_too_high(Engine engine)
    {
        await using var tables = await TestDatabase.CreateAsync(engine);
        await using var first = await StartRunAsync(tables, second: 59);
        await first.BookAsync([Older, Older with { Asset = "ETH", Revision = 900 }]);
        await using var second = await StartRunAsync(tables, second: 600);

        await second.BookAsync([Newer, Newer with { Asset = "ETH", Revision = 6 }]);

        Totals(tables).Should().Equal("0", "0");
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task A_partners_row_shuts_out_earlier_values_unless_it_is_stamped_in_the_future(Engine engine)
    {
        await using var tables = await TestDatabase.CreateAsync(engine);
        await using var partner = await StartRunAsync(tables, second: 59);
        await using var database = await StartRunAsync(tables, second: 5);
        await partner.BookAsync([Older, Events.Balance(7, revision: null, second: 2) with { Asset = "ETH" }]);

        await database.BookAsync([Newer, Newer with { Asset = "ETH" }]);

        Totals(tables).Should().Equal("7", "0");
    }

    private static List<string> Totals(TestDatabase tables) =>
        tables.Query("SELECT total FROM venuestreams_balances ORDER BY asset");

    private static async Task<VenueDatabase> StartRunAsync(TestDatabase tables, int second)
    {
        var clock = new FakeTimeProvider(Events.Noon.AddSeconds(second));
        var database = await tables.OpenAsync(new() { TimeProvider = clock });
        await database.CheckpointStore.LoadAsync(default);
        return database;
    }
}
