using Microsoft.Extensions.Time.Testing;
using VenueStreams.TestSupport;
using static VenueStreams.OrderStatus;

namespace VenueStreams.Sql.Tests;

public sealed class RowTests
{
    public static TheoryData<Engine> Engines => [Engine.Sqlite, Engine.PostgreSql];

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task Values_are_exact_and_text_is_only_text(Engine engine)
    {
        await using var tables = await TestDatabase.CreateAsync(engine);
        await using var database = await tables.OpenAsync();
        var fill = Events.Fill("a") with
        {
            Symbol = "O'Brien\"; -- $1 {ü,😀}",
            Price = decimal.MaxValue,
            Quantity = 0.0000000000000000000000000001m,
            Fee = -10.500m,
            Time = Events.Noon.ToOffset(TimeSpan.FromHours(2)),
            Cause = FillCause.Liquidation,
            Instrument = new() { Kind = InstrumentKind.Option, Expiry = new(2027, 3, 26), Strike = 3000 },
        };

        await database.BookAsync([fill, Events.Fill("b")]);

        tables.Query("""
            SELECT symbol, price, quantity, fee, side, cause, instrument_kind, instrument_strike FROM venuestreams_fills
            WHERE time = '2026-09-01T12:00:00.0000000Z' AND instrument_expiry = '2027-03-26' AND realized_pnl IS NULL
            """).Should().Equal(
            $"{fill.Symbol} 79228162514264337593543950335 0.0000000000000000000000000001 "
            + "-10.5 buy liquidation option 3000");
        var type = engine == Engine.Sqlite ? "typeof(price)" : "pg_typeof(price)::text";
        tables.Query($"SELECT DISTINCT {type} FROM venuestreams_fills")
            .Should().Equal(engine == Engine.Sqlite ? "text" : "numeric");
    }

    [Fact]
    public async Task PostgreSql_finds_rows_by_index_with_no_statistics_and_plans_the_applications_own_as_usual()
    {
        await using var tables = await TestDatabase.CreateAsync(Engine.PostgreSql);
        await (await tables.OpenAsync()).DisposeAsync();
        await using var database = await tables.OpenAsync(new()
        {
            BeforeCommit = (transaction, _, _) => TestDatabase.ExecuteAsync(transaction, """
                CREATE TABLE seen AS SELECT seq_scan, current_setting('enable_seqscan')
                FROM pg_stat_xact_user_tables WHERE relid = 'venuestreams_fills'::regclass
                """),
        });

        await database.BookAsync([.. Enumerable.Range(0, 500).Select(id => Events.Fill($"{id}"))]);

        tables.Query("SELECT * FROM seen").Should().Equal("0 on");
    }

    /// <summary>The queries of docs/database.md.</summary>
    [Theory]
    [InlineData("WHERE price > 9000", "")]
    [InlineData("WHERE CAST(price AS REAL) > 9000", "b")]
    [InlineData("ORDER BY CAST(price AS REAL)", "a b")]
    [InlineData("WHERE price = '800.5'", "a")]
    [InlineData("WHERE time >= '2026-09-01T12:00' AND time < '2026-09-02'", "b")]
    public async Task In_SQLite_an_amount_is_cast_to_be_ranked(string clause, string keys)
    {
        await using var tables = await TestDatabase.CreateAsync(Engine.Sqlite);
        await using var database = await tables.OpenAsync();

        await database.BookAsync(
        [
            Events.Fill("b") with { Price = 10_000, Time = Events.Noon },
            Events.Fill("a") with { Price = 800.50m, Time = Events.Noon.AddTicks(-1) },
        ]);

        string.Join(' ', tables.Query($"SELECT key FROM venuestreams_fills {clause}")).Should().Be(keys);
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task Values_that_a_database_would_refuse_do_not_stop_booking(Engine engine)
    {
        await using var tables = await TestDatabase.CreateAsync(engine);
        await using var database = await tables.OpenAsync();
        var huge = string.Concat(Enumerable.Range(0, 500).Select(_ => Guid.NewGuid()));
        string[] odd = ["a\0", "a\ud800", "a\ufffd", huge + "1", huge + "2"];
        VenueEvent[] events =
        [
            .. odd.Select(text => Events.Fill(text) with { Symbol = text, Time = DateTimeOffset.MaxValue }),
            .. odd.Select(
                text => Events.Movement(text, MovementStatus.Pending) with { Time = DateTimeOffset.MinValue }),
            .. odd.Select(text => Events.Order(Open, 1) with { OrderId = text }),
        ];

        await database.BookAsync(events).WaitAsync(Wait.Deadline);
        await database.BookAsync(events).WaitAsync(Wait.Deadline);

        tables.Count("venuestreams_fills").Should().Be(odd.Length);
        tables.Count("venuestreams_movements").Should().Be(odd.Length);
        tables.Count("venuestreams_orders").Should().Be(odd.Length);
        await Assert.ThrowsAsync<ArgumentException>(() => database.BookAsync([Events.Fill(null)]));
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task The_application_gets_each_fact_once_and_in_order_and_never_a_movement_backwards(Engine engine)
    {
        await using var tables = await TestDatabase.CreateAsync(engine);
        var seen = new List<string>();
        await using var database = await tables.OpenAsync(new()
        {
            BeforeCommit = (_, events, _) =>
            {
                seen.AddRange(events.Select(next => next.Key));
                return Task.CompletedTask;
            },
        });
        var first = Events.Fill("a");

        await database.BookAsync([Events.Movement("m", MovementStatus.Completed), first, first, Events.Fill("a")]);
        await database.BookAsync(
        [
            Events.Movement("m", MovementStatus.Pending), Events.Movement("n", MovementStatus.Pending),
            first, Events.Fill("b"), Events.Movement("n", MovementStatus.Completed),
        ]);

        seen.Should().Equal("m:Completed", "a", "n:Pending", "b", "n:Completed");
        tables.Count("venuestreams_movements").Should().Be(3);
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task A_gap_stands_until_it_is_closed_and_a_late_copy_does_not_open_it(Engine engine)
    {
        await using var tables = await TestDatabase.CreateAsync(engine);
        await using var database = await tables.OpenAsync();
        var closed = new GapClosed { Venue = "test", GapKey = "g", ReceivedAt = Events.Noon.AddMinutes(1) };
        const string Open = "venuestreams_gaps WHERE closed_at IS NULL";

        await database.BookAsync([Events.Gap("g"), Events.Gap(null), Events.Gap(null)]);
        tables.Count(Open).Should().Be(2);
        await database.BookAsync([closed, Events.Gap("g")]);
        tables.Count(Open).Should().Be(1);
        await database.BookAsync([Events.Gap("g") with { ReceivedAt = Events.Noon.AddMinutes(2) }]);
        tables.Count(Open).Should().Be(2);
        await database.BookAsync([closed]);
        tables.Count(Open).Should().Be(2);
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task The_newer_of_two_values_stands_whichever_comes_last(Engine engine)
    {
        await using var tables = await TestDatabase.CreateAsync(engine);
        await using var database = await tables.OpenAsync();
        (StateEvent Older, StateEvent Newer)[] pairs =
        [
            (Events.Balance(1, revision: 9, second: 5), Events.Balance(2, revision: 10)),
            (Events.Balance(1, revision: 9), Events.Balance(2, revision: 9, second: 1)),
            (Events.Balance(1, revision: 9), Events.Balance(2, revision: null, second: 1)),
            (Events.Order(Open, null, filled: 9), Events.Order(Open, null, filled: 10)),
            (Events.Order(Open, 5), Events.Order(Filled, 5, filled: 10)),
            (Events.Order(Filled, 5, filled: 10), Events.Order(Open, 6)),
            (Events.Order(Closed, 7), Events.Order(Cancelled, 6)),
            (Events.Order(Open, 7), Events.Order(Closed, null)),
        ];

        foreach (var (index, (older, newer)) in pairs.Index())
        {
            StateEvent Of(string account, StateEvent value) => value with { Account = $"{index} {account}" };
            await database.BookAsync(
                [Of("forwards", older), Of("backwards", newer), Of("batch", newer), Of("batch", older)]);
            await database.BookAsync([Of("forwards", newer), Of("backwards", older)]);

            var query = newer is Order
                ? "status, filled_quantity FROM venuestreams_orders"
                : "total FROM venuestreams_balances";
            var expected = newer is Order order ? $"{order.Status} {order.FilledQuantity}".ToLowerInvariant() : "2";
            tables.Query($"SELECT {query} WHERE account LIKE '{index} %'")
                .Should().Equal([expected, expected, expected], $"pair {index}");
        }
    }

    [Fact]
    public async Task An_order_that_a_later_run_finds_gone_keeps_its_figures_and_its_revision()
    {
        await using var tables = await TestDatabase.CreateAsync(Engine.Sqlite);
        await using var database = await tables.OpenAsync();

        await database.BookAsync([Events.Order(Open, 5, filled: 3)]);
        await database.BookAsync([Events.Order(Closed, null) with { Quantity = null, FilledQuantity = null }]);
        await database.BookAsync([Events.Order(Open, 4)]);

        tables.Query("SELECT status, quantity, filled_quantity, revision, is_open FROM venuestreams_orders")
            .Should().Equal("closed 10 3 5 0");
    }

    [Theory]
    [InlineData(Origin.Live, true, 2, "2 6")]
    [InlineData(Origin.Snapshot, true, 20, "2 6")]
    [InlineData(Origin.Snapshot, true, -20, "2 6")]
    [InlineData(Origin.Snapshot, true, 2, "1 900")]
    [InlineData(Origin.Recovered, true, 20, "1 900")]
    [InlineData(Origin.Live, false, 60, "1 900")]
    public async Task A_revision_that_is_too_high_yields_to_what_a_later_run_hears(
        Origin origin, bool isStoredBeforeStart, int heardAt, string expected)
    {
        await using var tables = await TestDatabase.CreateAsync(Engine.Sqlite);
        await using var other = await tables.OpenAsync();
        await using var database = await tables.OpenAsync();
        VenueEvent[] tooHigh = [Events.Balance(1, revision: 900)];
        await other.BookAsync(isStoredBeforeStart ? tooHigh : []);
        await database.CheckpointStore.LoadAsync(default);
        await other.BookAsync(isStoredBeforeStart ? [] : tooHigh);

        await database.BookAsync([Events.Balance(2, revision: 6, heardAt) with { Origin = origin }]);

        tables.Query("SELECT total, revision FROM venuestreams_balances").Should().Equal(expected);
    }

    [Fact]
    public async Task An_order_ends_though_its_revisions_have_started_again()
    {
        await using var tables = await TestDatabase.CreateAsync(Engine.Sqlite);
        await using var database = await tables.OpenAsync(new() { TimeProvider = new FakeTimeProvider(Events.Noon) });
        await database.BookAsync([Events.Order(Open, 900) with { ReceivedAt = Events.Noon.AddSeconds(-1) }]);
        await database.CheckpointStore.LoadAsync(default);

        await database.BookAsync(
            [Events.Order(Filled, 2, filled: 10) with { Origin = Origin.Snapshot, ReceivedAt = Events.Noon }]);

        tables.Query("SELECT status FROM venuestreams_orders").Should().Equal("filled");
    }
}
