using System.Collections.Concurrent;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using VenueStreams.Testing;
using VenueStreams.TestSupport;

namespace VenueStreams.Hosting.Tests;

public sealed class HandlerTests : IAsyncLifetime
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("venuestreams-hosting-");
    private readonly ConcurrentQueue<string> _handled = [];
    private DerivaDexSimulator _venue;

    private delegate Task FillAction(Fill fill, CancellationToken cancellationToken);

    public async ValueTask InitializeAsync() => _venue = await DerivaDexSimulator.StartAsync();

    public ValueTask DisposeAsync()
    {
        _folder.Delete(recursive: true);
        return _venue.DisposeAsync();
    }

    [Fact]
    public async Task Handlers_get_their_types_in_order_and_share_one_scope_for_each_event()
    {
        await using var host = await TestHost.StartLiveAsync(TestHost.SettingsFor(_venue), venues => venues
            .AddHandler<Fill, Noting<Fill>>().AddHandler<Execution, Noting<Execution>>().AddHandler<Movement, Noting<Movement>>().AddHandler<Fill, Noting<Fill>>()
            .Services.AddScoped(_ => new UnitOfWork(_handled)));

        var (first, second) = (_venue.Fill().Key, _venue.Fill().Key);

        await Wait.UntilAsync(() => _handled.Count(work => work.StartsWith("Fill", StringComparison.Ordinal)) >= 2);
        _handled.Where(work => !work.StartsWith("Movement", StringComparison.Ordinal)).Should().Equal($"Fill {first},Execution {first}", $"Fill {second},Execution {second}");
    }

    [Fact]
    public async Task A_handler_that_throws_is_reported_and_its_event_comes_again_after_a_restart()
    {
        string failed;
        await using (var host = await StartAsync((_, _) => _handled.Count == 2 ? throw new InvalidOperationException("database password") : Task.CompletedTask))
        {
            _venue.Fill();
            failed = _venue.Fill().Key;
            _venue.Fill();
            await Wait.UntilAsync(() => _handled.Count == 3);

            (await host.WaitForHealthAsync(HealthStatus.Degraded, "Scripted threw InvalidOperationException on a fill")).Description.Should().NotContain("password");
            host.Logs.Should().ContainSingle(log => log.Level == LogLevel.Error && log.Text.Contains(failed) && log.Exception is InvalidOperationException);
            await host.StopAsync();
        }

        (await HandledAfterRestartAsync()).Should().Contain(failed).And.NotContain(_venue.Ledger.Fills[0].Key);
    }

    [Fact]
    public async Task Shutdown_waits_for_the_event_in_hand_and_checkpoints_it_but_not_the_next()
    {
        var release = new TaskCompletionSource();
        string waiting;
        await using (var host = await StartAsync((_, token) => release.Task.WaitAsync(token)))
        {
            _venue.Fill();
            waiting = _venue.Fill().Key;
            await Wait.UntilAsync(() => _handled.Count == 1);

            var stopping = host.Get<IEnumerable<IHostedService>>().Single(service => service.GetType().Assembly == typeof(VenueStreamsBuilder).Assembly).StopAsync(default);
            stopping.IsCompleted.Should().BeFalse();
            release.SetResult();
            await stopping.WaitAsync(Wait.Deadline);
            _handled.Should().ContainSingle();
            await host.WaitForHealthAsync(HealthStatus.Unhealthy, "closed");
        }

        (await HandledAfterRestartAsync()).Should().Equal(waiting);
    }

    [Fact]
    public async Task A_handler_that_outlasts_the_shutdown_timeout_is_cancelled_and_its_event_comes_again()
    {
        CancellationToken given = default;
        await using (var host = await StartAsync((_, token) => Task.Delay(Timeout.Infinite, given = token)))
        {
            _venue.Fill();
            await Wait.UntilAsync(() => given.CanBeCanceled);
            await host.StopAsync(new(canceled: true));
            given.IsCancellationRequested.Should().BeTrue();
        }

        (await HandledAfterRestartAsync()).Should().Equal(_venue.Ledger.Fills[0].Key);
    }

    [Fact]
    public async Task With_no_handler_the_application_reads_the_client_itself()
    {
        await using var host = await TestHost.StartLiveAsync(TestHost.SettingsFor(_venue));
        var key = _venue.Fill().Key;
        (await new EventLog(host.Client).WaitForAsync<Fill>()).Key.Should().Be(key);
    }

    private Task<TestHost> StartAsync(FillAction action)
    {
        var settings = TestHost.SettingsFor(_venue);
        settings["VenueStreams:CheckpointFile"] = Path.Combine(_folder.FullName, "checkpoint.json");
        return TestHost.StartLiveAsync(settings, venues => venues.AddHandler<Fill, Scripted>().Services.AddSingleton(_handled).AddSingleton(action));
    }

    /// <summary>A new fill marks the end of what the catch-up brought.</summary>
    private async Task<string[]> HandledAfterRestartAsync()
    {
        _handled.Clear();
        await using var host = await StartAsync((_, _) => Task.CompletedTask);
        var marker = _venue.Fill().Key;
        await Wait.UntilAsync(() => _handled.Contains(marker));
        return [.. _handled.SkipLast(1)];
    }

    private sealed class Scripted(ConcurrentQueue<string> handled, FillAction action) : IVenueHandler<Fill>
    {
        public Task HandleAsync(Fill venueEvent, CancellationToken cancellationToken)
        {
            handled.Enqueue(venueEvent.Key);
            return action(venueEvent, cancellationToken);
        }
    }

    private sealed class UnitOfWork(ConcurrentQueue<string> committed) : List<string>, IDisposable
    {
        public void Dispose() => committed.Enqueue(string.Join(',', this));
    }

    private sealed class Noting<TEvent>(UnitOfWork work) : IVenueHandler<TEvent>
        where TEvent : AccountEvent
    {
        public async Task HandleAsync(TEvent venueEvent, CancellationToken cancellationToken)
        {
            await Task.Yield();
            work.Add($"{typeof(TEvent).Name} {venueEvent.Key}");
        }
    }
}
