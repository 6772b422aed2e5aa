namespace VenueStreams.Tests.Checkpoints;

/// <summary>A run that is killed just after it has handed out an unread gap must not leave that gap open for good.</summary>
public class SaveAheadTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_store_has_an_unread_gap_before_the_reader_and_a_run_from_there_repeats_and_closes_it(bool usesCallback)
    {
        await using var venue = await JojoSimulator.StartAsync();
        var store = new HaltingStore();
        await using var killed = await StartOutageAsync(venue, store);

        var (gap, stored) = await ReadUpToGapAsync(killed, store, usesCallback);
        await killed.DisposeAsync();
        gap.Kind.Should().Be(GapKind.Unread);
        stored.Should().Contain(gap.Key);

        venue.Faults.Offline = false;
        await using var resumed = new VenueClient(new() { ResumeFrom = Checkpoint.FromJson(stored) });
        resumed.Add(venue, options => options.RestLag = TimeSpan.FromMilliseconds(50));
        var log = new EventLog(resumed);
        await log.WaitForAsync<GapClosed>(closed => closed.GapKey == gap.Key);

        log.Of<AccountEvent>().Select(next => next.Key).Should().ContainInOrder(gap.Key, $"{gap.Key}:closed");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_store_that_hangs_delays_the_gap_only_for_a_moment(bool usesCallback)
    {
        await using var venue = await JojoSimulator.StartAsync();
        var store = new HaltingStore();
        await using var client = await StartOutageAsync(venue, store);
        store.Halt = new(TaskCreationOptions.RunContinuationsAsynchronously);
        var began = TimeProvider.System.GetTimestamp();

        var (gap, stored) = await ReadUpToGapAsync(client, store, usesCallback);
        var waited = TimeProvider.System.GetElapsedTime(began);
        store.Halt.SetResult();

        stored.Should().NotContain(gap.Key);

        // The wait is two seconds by the real clock, which a busy machine can only lengthen.
        waited.Should().BeGreaterThan(TimeSpan.FromSeconds(1.5)).And.BeLessThan(TimeSpan.FromSeconds(15));
    }

    private static async Task<VenueClient> StartOutageAsync(VenueSimulator venue, HaltingStore store)
    {
        // The timer never saves, so any later checkpoint is the gap's.
        var client = new VenueClient(new() { CheckpointStore = store, CheckpointInterval = TimeSpan.FromDays(1) });
        var session = client.Add(venue, options => options.GapAfter = TimeSpan.FromMilliseconds(100));
        await client.StartAsync();
        await session.WaitUntilLiveAsync().WaitAsync(Wait.Deadline);
        venue.Faults.Offline = true;
        return client;
    }

    /// <summary>Gives the first gap, and what the store held when the reader got it.</summary>
    private static async Task<(Gap Gap, string Stored)> ReadUpToGapAsync(VenueClient client, HaltingStore store, bool usesCallback)
    {
        using var reading = new CancellationTokenSource(Wait.Deadline);
        (Gap Gap, string Stored) first = default;

        var read = () => usesCallback ? client.ReadEachAsync(HandleAsync, reading.Token) : LoopAsync();

        await read.Should().ThrowAsync<OperationCanceledException>();
        first.Gap.Should().NotBeNull();
        return first;

        async Task LoopAsync()
        {
            await foreach (var next in client.ReadAllAsync(reading.Token))
            {
                await HandleAsync(next, reading.Token);
            }
        }

        Task HandleAsync(VenueEvent next, CancellationToken cancellationToken)
        {
            if (next is not Gap gap || first.Gap is not null)
            {
                return Task.CompletedTask;
            }

            first = (gap, store.Json);
            return reading.CancelAsync();
        }
    }

    private sealed class HaltingStore : ICheckpointStore
    {
        public string Json { get; private set; }

        public TaskCompletionSource? Halt { get; set; }

        public ValueTask<Checkpoint?> LoadAsync(CancellationToken cancellationToken) => default;

        public async ValueTask SaveAsync(Checkpoint checkpoint, CancellationToken cancellationToken)
        {
            await (Halt?.Task ?? Task.CompletedTask);
            Json = checkpoint.ToJson();
        }
    }
}
