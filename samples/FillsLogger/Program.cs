using VenueStreams;
using VenueStreams.Testing;

// Logs every fill to a file exactly once, although the logger is stopped while the venue trades on.
await using var venue = await DerivaDexSimulator.StartAsync();
var folder = Directory.CreateTempSubdirectory("fills-");
var logPath = Path.Combine(folder.FullName, "fills.jsonl");
for (var run = 0; run < 3; run++)
{
    await LogUntilLiveAsync();
    venue.Trade(40);
}

await LogUntilLiveAsync();
var lines = File.ReadAllLines(logPath).Length;
Console.WriteLine($"{lines} fills logged of {venue.Ledger.FillCount} traded");
folder.Delete(recursive: true);
return lines == venue.Ledger.FillCount ? 0 : 1;

async Task LogUntilLiveAsync()
{
    // After a crash the last events can come again, with the same key.
    var logged = (File.Exists(logPath) ? File.ReadLines(logPath) : []).Select(line => ((AccountEvent)EventJson.Deserialize(line)).Key).ToHashSet();
    await using var log = new StreamWriter(logPath, append: true) { AutoFlush = true };

    await using var client = new VenueClient(new() { CheckpointStore = new FileCheckpointStore(Path.Combine(folder.FullName, "checkpoint.json")) });
    client.AddDerivaDex(new() { Traders = [.. venue.Accounts], SocketUrl = venue.SocketUrl, RestUrl = venue.RestUrl });
    await foreach (var next in client.ReadAllAsync())
    {
        if (next is Fill fill && logged.Add(fill.Key))
        {
            await log.WriteLineAsync(EventJson.Serialize(fill));
        }
        else if (next is Gap gap)
        {
            Console.Error.WriteLine($"may be missing: {gap.Reason}");
        }
        else if (next is Status { State: SessionState.Live })
        {
            // A real logger would carry on here.
            break;
        }
    }
}
