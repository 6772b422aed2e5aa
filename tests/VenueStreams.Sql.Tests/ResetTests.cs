using System.Collections.Concurrent;
using static VenueStreams.MovementStatus;

namespace VenueStreams.Sql.Tests;

/// <summary>A venue's ids start again, and each process counts only the resets that it saw.</summary>
public sealed class ResetTests
{
    private const double Hour = 3_600;

    public static TheoryData<Engine> Engines => [Engine.Sqlite, Engine.PostgreSql];

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task Two_reports_make_one_row_or_two_whichever_comes_first(Engine engine)
    {
        await using var tables = await TestDatabase.CreateAsync(engine);
        await using var database = await tables.OpenAsync();
        var fill = FillAt("7", 0.75) with { Fee = 0.5m };
        var afterReset = fill with { Key = "7:restart-1" };
        var deposit = MovementAt("7", Completed, 0);
        var wide = new string('7', 900);
        (string Case, AccountEvent One, AccountEvent Other, int Rows)[] pairs =
        [
            ("one saw the reset", fill, afterReset, 1),
            ("one saw more resets", afterReset, fill with { Key = "7:restart-12" }, 1),
            ("a long key", fill with { Key = wide }, fill with { Key = $"{wide}:restart-1" }, 1),
            ("cut to seconds", fill, afterReset with { Time = Events.Noon }, 1),
            ("rounded to seconds", fill, fill with { Time = Events.Noon.AddSeconds(1) }, 1),
            ("no fee", fill, afterReset with { Fee = null, Price = 1800.00m }, 1),
            ("no time", fill, fill with { Time = null }, 1),
            ("corrected", fill, fill with { Quantity = 2 }, 1),
            ("DLT", fill with { Venue = "dlt" }, FillAt("7", Hour) with { Venue = "dlt" }, 1),
            ("SignalPlus", fill with { Venue = "signalplus" }, FillAt("7", Hour) with { Venue = "signalplus" }, 1),
            ("a movement", deposit, deposit with { Key = "7:restart-1" }, 1),
            ("used again", fill, FillAt("7", Hour), 2),
            ("used again, with a suffix", fill, FillAt("7:restart-1", Hour), 2),
            ("used a third time", afterReset, FillAt("7:restart-1", Hour), 2),
            ("another side", fill, afterReset with { Side = Side.Sell }, 2),
            ("another price", fill, afterReset with { Price = 1 }, 2),
            ("another quantity", fill, afterReset with { Quantity = 2 }, 2),
            ("another fee", fill, afterReset with { Fee = 0 }, 2),
            ("another amount", deposit, deposit with { Key = "7:restart-1", Amount = 6 }, 2),
            ("no suffix", fill, fill with { Key = "7:restart-" }, 2),
        ];

        foreach (var (name, one, other, rows) in pairs)
        {
            AccountEvent Of(string order, AccountEvent fact) =>
                fact with { Account = $"{name}/{order}", Key = $"{name}/{order}:{fact.Key}" };
            await database.BookAsync([Of("forwards", one), Of("backwards", other), Of("batch", one), Of("batch", other)]);
            await database.BookAsync([Of("forwards", other), Of("backwards", one)]);
            await database.BookAsync([Of("forwards", other), Of("backwards", one), Of("batch", other)]);

            tables.Query($"SELECT count(*) FROM venuestreams_{one.TypeName}s WHERE account LIKE '{name}/%' GROUP BY account")
                .Should().Equal([$"{rows}", $"{rows}", $"{rows}"], name);
        }
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task Two_writers_that_count_resets_differently_give_the_application_each_fill_once(Engine engine)
    {
        await using var tables = await TestDatabase.CreateAsync(engine);
        var seen = new ConcurrentQueue<Fill>();
        var options = new DatabaseOptions
        {
            BeforeCommit = (_, events, _) =>
            {
                events.Cast<Fill>().ToList().ForEach(seen.Enqueue);
                return Task.CompletedTask;
            },
        };
        await using var witness = await tables.OpenAsync(options);
        await using var newcomer = await tables.OpenAsync(options);
        await witness.BookAsync([.. Enumerable.Range(0, 20).Select(id => FillAt($"{id}", id))]);

        await Task.WhenAll(Task.Run(() => BookAsync(witness, ":restart-1")), Task.Run(() => BookAsync(newcomer, "")));

        seen.Select(fill => fill.Time).Should().HaveCount(60).And.OnlyHaveUniqueItems();
        tables.Query("SELECT key FROM venuestreams_fills").Should().BeEquivalentTo(seen.Select(fill => fill.Key));

        static async Task BookAsync(VenueDatabase database, string suffix)
        {
            foreach (var ids in Enumerable.Range(0, 40).Chunk(4))
            {
                await database.BookAsync([.. ids.Select(id => FillAt($"{id}{suffix}", Hour + id))]);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task A_pending_movement_is_left_out_only_for_an_outcome_of_its_own(Engine engine)
    {
        await using var tables = await TestDatabase.CreateAsync(engine);
        await using var database = await tables.OpenAsync();
        (string Case, Movement Outcome, Movement Announcement, int Rows)[] pairs =
        [
            ("its own", MovementAt("7:done", Completed, 5), MovementAt("7:begun", Pending, 0), 0),
            ("in whole seconds", MovementAt("7:done", Completed, 0), MovementAt("7:begun", Pending, 0.5), 0),
            (
                "no resets",
                MovementAt("7:done", Completed, 0) with { Venue = "dlt" },
                MovementAt("7:begun", Pending, Hour) with { Venue = "dlt" },
                0
            ),
            ("reset seen", MovementAt("7", Completed, 0), MovementAt("7:restart-1", Pending, Hour), 1),
            ("reset unseen", MovementAt("7", Completed, 0), MovementAt("7", Pending, Hour), 1),
            ("late", MovementAt("7:restart-1", Completed, Hour), MovementAt("7", Pending, 0), 1),
            ("a key a status", MovementAt("7:done", Completed, 0), MovementAt("7:begun:restart-1", Pending, Hour), 1),
        ];

        foreach (var (name, outcome, announcement, rows) in pairs)
        {
            await database.BookAsync([outcome with { Account = name, Key = $"{name}:{outcome.Key}" }]);
            await database.BookAsync([announcement with { Account = name, Key = $"{name}:{announcement.Key}" }]);

            tables.Count($"venuestreams_movements WHERE status = 'pending' AND account = '{name}'").Should().Be(rows, name);
        }
    }

    private static Fill FillAt(string key, double second) =>
        Events.Fill(key) with { Time = Events.Noon.AddSeconds(second) };

    private static Movement MovementAt(string key, MovementStatus status, double second) =>
        Events.Movement("strategy-7", status) with { Key = key, Time = Events.Noon.AddSeconds(second) };
}
