using System.Data.Common;
using Microsoft.Extensions.Time.Testing;
using Npgsql;
using VenueStreams.Testing;
using VenueStreams.TestSupport;

namespace VenueStreams.Sql.Tests;

/// <summary>PostgreSQL with a standby, behind an address that moves. Connections are pooled, as by default.</summary>
public sealed class FailoverTests
{
    private const string WaitingForStandby = "pg_stat_activity WHERE wait_event = 'SyncRep'";

    public FailoverTests() => Assert.SkipUnless(PostgreSqlServer.IsInstalled, PostgreSqlServer.Missing);

    [Fact]
    public async Task A_standby_takes_over_under_a_running_writer_and_every_fill_is_one_row()
    {
        await using var primary = await PostgreSqlServer.StartAsync();
        await using var tables = TestDatabase.Create(primary);
        tables.Query("CREATE TABLE told (key text)");
        await using var standby = await primary.StartStandbyAsync();
        await RequireStandbyAsync(tables, "*");
        using var address = new Relay(primary.Port);
        await using var moving = tables.With($"Port={address.Port}");

        // REST cannot give DLT's fills again, so nothing makes up for one that is lost.
        await using var venue = await DltSimulator.StartAsync();
        await using var running = await RunningClient.StartLiveAsync(moving, venue, new() { BeforeCommit = TellAsync });
        venue.StartTrading(TimeSpan.FromMilliseconds(5));
        await Wait.UntilAsync(() => tables.Count("venuestreams_fills") > 20);

        await primary.CrashAsync();
        address.MoveTo(standby.Port);
        await Wait.UntilAsync(() => IsReadOnly(running.Database.Error));
        await standby.PromoteAsync();
        var traded = venue.Ledger.FillCount;
        await Wait.UntilAsync(() => venue.Ledger.FillCount > traded + 20);
        venue.StopTrading();
        venue.Settle();

        await using var promoted = tables.With($"Port={standby.Port};Pooling=False");
        await promoted.WaitToEqualAsync(venue);
        promoted.Query("SELECT key FROM told").Should().BeEquivalentTo(venue.Ledger.Fills.Select(fill => fill.Key));

        static async Task TellAsync(DbTransaction transaction, IReadOnlyList<AccountEvent> events, CancellationToken token)
        {
            foreach (var fill in events.OfType<Fill>())
            {
                await TestDatabase.ExecuteAsync(transaction, $"INSERT INTO told VALUES ('{fill.Key}')");
            }
        }
    }

    [Fact]
    public async Task A_connection_to_a_read_only_node_is_not_used_again()
    {
        await using var primary = await PostgreSqlServer.StartAsync();
        await using var tables = TestDatabase.Create(primary);
        using var address = new Relay(primary.Port);
        await using var moving = tables.With($"Port={address.Port}");
        await using var database = await moving.OpenAsync();
        await using var standby = await primary.StartStandbyAsync();
        address.MoveTo(standby.Port);
        address.Cut();
        var booking = database.BookAsync([Events.Fill("a")]);
        await Wait.UntilAsync(() => IsReadOnly(database.Error));
        await using var starting = tables.With($"Port={address.Port}");
        await Assert.ThrowsAsync<IOException>(() => starting.OpenAsync());

        address.MoveTo(primary.Port);

        await booking.WaitAsync(Wait.Deadline);
        await using var started = await starting.OpenAsync();
        tables.Count("venuestreams_fills").Should().Be(1);
    }

    [Fact]
    public async Task A_commit_whose_wait_for_a_standby_is_cut_short_does_not_count()
    {
        await using var server = await PostgreSqlServer.StartAsync();
        await using var tables = TestDatabase.Create(server);
        await using var patient = await tables.OpenAsync();
        await using var hasty = tables.With("Command Timeout=3");
        await using var database = await hasty.OpenAsync();
        await RequireStandbyAsync(tables, "absent");

        using var stop = new CancellationTokenSource();
        var stopped = patient.BookAsync([Events.Fill("a")], stop.Token);
        await Wait.UntilAsync(() => tables.Count(WaitingForStandby) == 1);
        await stop.CancelAsync();
        await Task.WhenAny(stopped).WaitAsync(Wait.Deadline);
        var booking = database.BookAsync([Events.Fill("b")]);
        await Wait.UntilAsync(() => booking.IsCompleted || database.Error is TimeoutException);

        (stopped.Status, booking.IsCompleted).Should().Be((TaskStatus.Canceled, false));
        await RequireStandbyAsync(tables, "");
        await booking.WaitAsync(Wait.Deadline);
        tables.Count("venuestreams_fills WHERE key = 'b'").Should().Be(1);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_stop_does_not_wait_for_a_link_that_is_silent(bool isOpen)
    {
        var server = await SharedServer.GetAsync();
        await using var tables = TestDatabase.Create(server);
        using var address = new Relay(server.Port);
        await using var endless = tables.With($"Port={address.Port};Timeout=0;Command Timeout=0;Cancellation Timeout=0");
        var clock = new FakeTimeProvider();
        var options = new DatabaseOptions { TimeProvider = clock };
        await using var database = await endless.OpenAsync(options);
        await (await endless.Source.OpenConnectionAsync()).DisposeAsync();
        using var stop = new CancellationTokenSource();
        address.GoSilent();
        var waiting = isOpen
            ? database.BookAsync([Events.Fill("a")], stop.Token)
            : VenueDatabase.OpenAsync(endless.Source, options, stop.Token);
        await address.Swallowed.WaitAsync(Wait.Deadline);

        await stop.CancelAsync().WaitAsync(Wait.Deadline);

        await Wait.UntilAsync(() =>
        {
            clock.Advance(TimeSpan.FromSeconds(1));
            return waiting.IsCanceled;
        });
        await database.DisposeAsync().AsTask().WaitAsync(Wait.Deadline);
    }

    private static bool IsReadOnly(Exception? error) =>
        error is PostgresException { SqlState: PostgresErrorCodes.ReadOnlySqlTransaction };

    /// <summary>Commits wait only once the checkpointer has read the setting, which it does before a checkpoint.</summary>
    private static async Task RequireStandbyAsync(TestDatabase tables, string name)
    {
        tables.Query($"ALTER SYSTEM SET synchronous_standby_names = '{name}'");
        tables.Query("SELECT pg_reload_conf()");
        await Wait.UntilAsync(() => tables.Query("SHOW synchronous_standby_names")[0] == name);
        tables.Query("CHECKPOINT");
    }
}
