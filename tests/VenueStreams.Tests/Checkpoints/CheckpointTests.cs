using System.Text.Json.Nodes;

namespace VenueStreams.Tests.Checkpoints;

public sealed class CheckpointTests : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("venuestreams-");

    private string FilePath => Path.Combine(_folder.FullName, "state", "checkpoint.json");

    public void Dispose() => _folder.Delete(recursive: true);

    [Theory]
    [InlineData(DerivaDexVenue.Name, true)]
    [InlineData(DerivaDexVenue.Name, false)]
    [InlineData(JojoVenue.Name, true)]
    [InlineData(JojoVenue.Name, false)]
    public async Task A_checkpoint_covers_the_finished_events_and_none_that_are_queued(string name, bool including)
    {
        await using var venue = await Venues.StartAsync(name);
        var keys = new List<string>();
        string saved = null;
        await using (var client = new VenueClient())
        {
            client.Add(venue);
            await foreach (var next in client.ReadAllAsync())
            {
                if (next is Status { State: SessionState.Live })
                {
                    keys.AddRange(Enumerable.Range(0, 10).Select(_ => venue.Fill().Key));

                    // The catch-up after this reconnect moves the cursor past fills that the reader has not reached.
                    venue.Faults.Disconnect();
                    await Wait.UntilAsync(() => venue.TotalConnections == 2 && client.State.IsCurrent() && !ReferenceEquals(client.Sessions[0].Status, next));
                }
                else if (next is Fill fill && fill.Key == keys[3])
                {
                    saved = client.TakeCheckpoint(including ? fill : null).ToJson();
                    break;
                }
            }
        }

        keys.Add(venue.Fill().Key);

        (await RunAsync(venue, new() { ResumeFrom = Checkpoint.FromJson(saved) })).Should().Equal(keys[(including ? 4 : 3)..]);
    }

    [Fact]
    public async Task A_store_carries_a_client_across_a_deploy_with_nothing_repeated()
    {
        await using var venue = await JojoSimulator.StartAsync();
        var first = await RunAsync(venue, Stored(), async log =>
        {
            venue.Fill();
            await log.WaitForAsync<Fill>();
        });
        venue.Fill();

        var second = await RunAsync(venue, Stored());

        first.Concat(second).Should().Equal(venue.Ledger.Fills.Select(fill => fill.Key));
        (await RunAsync(venue, Stored())).Should().BeEmpty();
    }

    [Fact]
    public async Task Events_that_are_read_after_disposal_are_checkpointed_too()
    {
        await using var venue = await DerivaDexSimulator.StartAsync();
        await RunAsync(venue, Stored());
        var key = venue.Fill().Key;
        var client = new VenueClient(Stored());
        var session = client.Add(venue);
        await client.StartAsync();
        await session.WaitUntilLiveAsync().WaitAsync(Wait.Deadline);
        await client.DisposeAsync();

        (await client.ReadAllAsync().OfType<Fill>().ToListAsync()).Select(fill => fill.Key).Should().Equal(key);

        (await RunAsync(venue, Stored())).Should().BeEmpty();
    }

    [Fact]
    public async Task An_event_marked_unfinished_comes_again_and_the_later_ones_do_not()
    {
        await using var venue = await DerivaDexSimulator.StartAsync();
        await RunAsync(venue, Stored());
        var keys = Enumerable.Range(0, 3).Select(_ => venue.Fill().Key).ToList();
        await using (var client = new VenueClient(Stored()))
        {
            client.Add(venue);
            await foreach (var next in client.ReadAllAsync().TakeWhile(next => next is not Status { State: SessionState.Live }))
            {
                if (next is Fill fill && fill.Key == keys[1])
                {
                    client.MarkUnfinished(fill);
                    client.Invoking(same => same.MarkUnfinished(fill with { })).Should().Throw<ArgumentException>();
                }
            }
        }

        (await RunAsync(venue, Stored())).Should().Equal(keys[1]);
    }

    [Fact]
    public async Task A_checkpoint_shrinks_once_rest_has_confirmed_the_fills()
    {
        await using var venue = await DerivaDexSimulator.StartAsync();
        await RunAsync(venue, Stored(), async log =>
        {
            _ = Enumerable.Range(0, 500).Select(_ => venue.Fill()).ToList();
            await log.WaitForAsync<Fill>(count: 500);
        });
        var unconfirmed = new FileInfo(FilePath).Length;

        await RunAsync(venue, Stored());

        new FileInfo(FilePath).Length.Should().BeLessThan(unconfirmed / 20);
        Checkpoint.FromJson(await File.ReadAllTextAsync(FilePath)).Sessions.Single().Facts.Should().BeEmpty();
    }

    [Theory]
    [InlineData("cut", "*damaged*")]
    [InlineData("empty", "*damaged*")]
    [InlineData("digit", "*checksum*")]
    [InlineData("newer", "*format version 4*Upgrade*")]
    [InlineData("foreign", "*not a VenueStreams checkpoint*")]
    [InlineData("account", "*other accounts*")]
    [InlineData("venue", "*other accounts*session 'jojo'*")]
    public async Task A_checkpoint_that_cannot_be_used_gets_a_clear_error_and_is_left_untouched(string fault, string message)
    {
        await using var venue = await JojoSimulator.StartAsync();
        await using var other = fault == "venue" ? await Venues.StartAsync(DltVenue.Name) : await JojoSimulator.StartAsync(new() { Seed = fault == "account" ? 2 : 1 });
        await RunAsync(venue, Stored());
        var text = await File.ReadAllTextAsync(FilePath);
        text = fault switch
        {
            "cut" => text[..(text.Length / 2)],
            "empty" => "",
            "digit" => text.Replace("\"start/\":\"1", "\"start/\":\"2"),
            "newer" => text.Replace("\"version\":3", "\"version\":4"),
            "foreign" => """{"name":"package"}""",
            _ => text,
        };
        await File.WriteAllTextAsync(FilePath, text);

        await using (var client = new VenueClient(Stored()))
        {
            client.Add(other);
            await client.Awaiting(refused => refused.StartAsync()).Should().ThrowAsync<CheckpointException>().WithMessage(message);
        }

        (await File.ReadAllTextAsync(FilePath)).Should().Be(text);
        other.TotalConnections.Should().Be(0);
    }

    [Fact]
    public async Task A_checkpoint_survives_a_json_column_that_reorders_and_indents_it()
    {
        var text = await File.ReadAllTextAsync("Formats/Version1/checkpoint.json");

        static JsonNode Reverse(JsonNode node) => node switch
        {
            JsonObject members => new JsonObject(members.Reverse().Select(member => KeyValuePair.Create(member.Key, Reverse(member.Value)))),
            JsonArray items => new JsonArray([.. items.Select(Reverse)]),
            _ => node.DeepClone(),
        };

        JsonNode.DeepEquals(JsonNode.Parse(Checkpoint.FromJson(Reverse(JsonNode.Parse(text)).ToString()).ToJson()), JsonNode.Parse(text)).Should().BeTrue();
    }

    [Fact]
    public async Task A_failing_store_is_reported_while_events_flow_and_is_tried_again()
    {
        await using var venue = await JojoSimulator.StartAsync();
        await using var client = new VenueClient(new() { CheckpointStore = new FileCheckpointStore(FilePath), CheckpointInterval = TimeSpan.FromMilliseconds(10) });
        client.Add(venue);
        var log = new EventLog(client);
        await log.WaitForAsync(SessionState.Live);
        await Wait.UntilAsync(() => TryBlock(FilePath + ".tmp"));

        venue.Fill();
        await Wait.UntilAsync(() => client.StorageError is not null);
        await log.WaitForAsync<Fill>();
        Directory.Delete(FilePath + ".tmp");

        await Wait.UntilAsync(() => client.StorageError is null);
        await client.DisposeAsync();
        await log.Completion;

        static bool TryBlock(string path) => Record.Exception(() => Directory.CreateDirectory(path)) is null;
    }

    /// <summary>Runs a client until it is live and <paramref name="meanwhile"/> is done, and returns the keys of its fills.</summary>
    private static async Task<List<string>> RunAsync(VenueSimulator venue, VenueClientOptions options, Func<EventLog, Task> meanwhile = null)
    {
        await using var client = new VenueClient(options);
        client.Add(venue);
        var log = new EventLog(client);
        await log.WaitForAsync(SessionState.Live);
        await (meanwhile?.Invoke(log) ?? Task.CompletedTask);

        // The reader finishes an event by moving on, so give it one more.
        venue.SendRaw("""{"event":"LAST","feed":"LAST"}""");
        await log.WaitForAsync<VenueMessage>(message => message.Name == "LAST");

        // Reading to the end saves once more, which must not overlap the next run.
        await client.DisposeAsync();
        await log.Completion;
        return [.. log.Of<Fill>().Select(fill => fill.Key)];
    }

    private VenueClientOptions Stored() => new() { CheckpointStore = new FileCheckpointStore(FilePath) };
}
