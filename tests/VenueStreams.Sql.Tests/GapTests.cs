namespace VenueStreams.Sql.Tests;

public sealed class GapTests
{
    private const string Open = "venuestreams_gaps WHERE closed_at IS NULL";

    private static readonly Gap Unread = Events.Gap("g") with { Kind = GapKind.Unread };

    public static TheoryData<Engine> Engines => [Engine.Sqlite, Engine.PostgreSql];

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task A_gap_keeps_its_kind_its_fact_and_its_total(Engine engine)
    {
        await using var tables = await TestDatabase.CreateAsync(engine);
        await using var database = await tables.OpenAsync();

        await database.BookAsync([Unread, Unread with { Kind = GapKind.Changed, FactKey = "a", Total = 2.50m }, Unread]);

        tables.Query($"SELECT kind, fact_key, total FROM {Open}").Should().Equal("changed a 2.5");
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task An_unread_gap_that_comes_again_is_open_again(Engine engine)
    {
        await using var tables = await TestDatabase.CreateAsync(engine);
        await using var database = await tables.OpenAsync();
        await database.BookAsync([ClosedAt(minute: 1)]);
        tables.Count("venuestreams_gaps").Should().Be(0);

        for (var crash = 0; crash < 2; crash++)
        {
            await database.BookAsync([Unread]);
            tables.Count(Open).Should().Be(1);
            await database.BookAsync([ClosedAt(minute: 1)]);
            tables.Count(Open).Should().Be(0);
        }
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task A_gap_closes_and_opens_while_the_clock_steps_back(Engine engine)
    {
        await using var tables = await TestDatabase.CreateAsync(engine);
        await using var database = await tables.OpenAsync();

        await database.BookAsync([Events.Gap("g"), ClosedAt(minute: -1)]);
        tables.Count(Open).Should().Be(0);
        await database.BookAsync([Events.Gap("g") with { ReceivedAt = Events.Noon.AddMinutes(-2) }]);
        tables.Count(Open).Should().Be(1);
        await database.BookAsync([ClosedAt(minute: -3)]);
        tables.Count(Open).Should().Be(0);
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task A_batch_that_is_booked_twice_leaves_its_gap_closed(Engine engine)
    {
        await using var tables = await TestDatabase.CreateAsync(engine);
        await using var database = await tables.OpenAsync();
        VenueEvent[] batch =
            [Events.Gap("g"), Events.Gap("g") with { ReceivedAt = Events.Noon.AddSeconds(1) }, ClosedAt(minute: 1)];

        await database.BookAsync(batch);
        await database.BookAsync(batch);

        tables.Count(Open).Should().Be(0);
    }

    private static GapClosed ClosedAt(int minute) =>
        new() { Venue = "test", GapKey = "g", ReceivedAt = Events.Noon.AddMinutes(minute) };
}
