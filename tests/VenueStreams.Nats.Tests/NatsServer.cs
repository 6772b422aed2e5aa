using NATS.Client.Core;
using NATS.Client.JetStream;
using VenueStreams.TestSupport;

namespace VenueStreams.Nats.Tests;

/// <summary>A real nats-server on loopback, with a store of its own. The test is skipped when none is installed.</summary>
internal sealed class NatsServer : IAsyncDisposable
{
    private const string Listening = "Listening for client connections on ";

    private static readonly string? Program = $"{Environment.GetEnvironmentVariable("PATH")}{Path.PathSeparator}/usr/sbin"
        .Split(Path.PathSeparator).Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? "nats-server.exe" : "nats-server")).FirstOrDefault(File.Exists);

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("venuestreams-nats-");
    private readonly List<NatsConnection> _connections = [];
    private string _address = "127.0.0.1:-1";
    private string _settings = "";
    private ChildProcess? _process;

    public string Url => $"nats://{_address}";

    public NatsOptions Options => new() { Url = Url };

    public int Port => new Uri(Url).Port;

    public bool IsRunning => _process is not null;

    public string Store => Path.Combine(_folder.FullName, "store");

    public static async Task<NatsServer> StartAsync(
        string settings = "", bool jetStream = true, string? domain = null, string jetStreamSettings = "")
    {
        Assert.SkipWhen(Program is null, "nats-server is not on the PATH. Install it (apt-get install nats-server) to run the NATS tests.");
        var server = new NatsServer();
        var inDomain = domain is null ? "" : $", domain: {domain}";
        server._settings = jetStream ? $"{settings}\njetstream {{ store_dir: '{server.Store}'{inDomain}\n{jetStreamSettings} }}" : settings;
        await server.RunAsync();
        return server;
    }

    /// <summary>Starts the process, on the port that it had before.</summary>
    public async Task RunAsync()
    {
        var file = Path.Combine(_folder.FullName, "server.conf");
        await File.WriteAllTextAsync(file, $"host: 127.0.0.1\nport: {_address.Split(':')[1]}\n{_settings}\n");
        _process = new(Program, ["-c", file]);
        await _process.WaitForAsync("Server is ready");
        _address = await WaitForAsync(Listening);
    }

    /// <summary>Waits for a line of the log, and returns what follows <paramref name="text"/> in it.</summary>
    public async Task<string> WaitForAsync(string text) => (await _process.WaitForAsync(text)).Split(text)[1];

    public async Task KillAsync(bool loseStore = false)
    {
        if (Interlocked.Exchange(ref _process, null) is { } process)
        {
            await process.DisposeAsync();
        }

        if (loseStore)
        {
            Directory.Delete(Store, recursive: true);
        }
    }

    public async Task RestartAsync(bool loseStore = false)
    {
        await KillAsync(loseStore);
        await RunAsync();
    }

    /// <summary>A connection that knows nothing of VenueStreams.</summary>
    public INatsJSContext Connect()
    {
        _connections.Add(new(new() { Url = Url }));
        return new NatsJSContext(_connections[^1]);
    }

    public ValueTask<INatsJSStream> GetStreamAsync() => Connect().GetStreamAsync("VENUESTREAMS");

    public async Task<List<INatsJSMsg<string>>> GetMessagesAsync()
    {
        var consumer = await Connect().CreateConsumerAsync("VENUESTREAMS", new() { AckPolicy = NATS.Client.JetStream.Models.ConsumerConfigAckPolicy.None });
        return await consumer.FetchNoWaitAsync<string>(new() { MaxMsgs = 1000 }).ToListAsync();
    }

    public async Task PublishAsync(params IEnumerable<VenueEvent> events)
    {
        await using var publisher = await NatsPublisher.ConnectAsync(Options);
        await publisher.PublishBatchAsync([.. events]).WaitAsync(Wait.Deadline);
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var connection in _connections)
        {
            await connection.DisposeAsync();
        }

        await KillAsync();
        _folder.Delete(recursive: true);
    }
}
