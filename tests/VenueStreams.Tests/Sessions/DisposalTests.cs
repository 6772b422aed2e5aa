using VenueStreams.Jojo;

namespace VenueStreams.Tests.Sessions;

/// <summary>The clock stands still and every wait is long, so a disposal that waited for any of them would never end.</summary>
public class DisposalTests
{
    private readonly SteppedClock _clock = new();

    [Fact]
    public async Task While_connecting()
    {
        await using var server = await ScriptedServer.StartAsync(peer => peer.HangAsync());
        var client = new VenueClient(new() { TimeProvider = _clock });
        client.AddDerivaDex(server.Point(new DerivaDex.DerivaDexOptions()));
        await client.StartAsync();
        await Wait.UntilAsync(() => server.Requests == 1);

        await EndsAsync(client);
    }

    [Fact]
    public async Task While_backing_off()
    {
        using var closed = ScriptedServer.ReservePort();
        var port = ((System.Net.IPEndPoint)closed.LocalEndPoint).Port;
        var client = new VenueClient(new() { TimeProvider = _clock });
        var session = client.AddDerivaDex(new() { SocketUrl = new($"ws://127.0.0.1:{port}"), RestUrl = new($"http://127.0.0.1:{port}") });
        await client.StartAsync();
        await Wait.UntilAsync(() => session.Status?.State == SessionState.Reconnecting);

        await EndsAsync(client);
    }

    [Fact]
    public async Task While_blocked_on_a_full_queue()
    {
        await using var server = await ScriptedServer.SendingAsync(Enumerable.Range(0, 5000).Select(id => Frames.JojoFill(id)));
        var client = new VenueClient(new() { TimeProvider = _clock, QueueCapacity = 10 });
        client.AddJojo(server.Point(new JojoOptions { PrivateKey = Frames.Key }));
        await using var reader = client.ReadAllAsync().GetAsyncEnumerator();
        await reader.MoveNextAsync();
        await Wait.UntilAsync(() => _clock.Waits.Contains(TimeSpan.FromMilliseconds(100)));

        await EndsAsync(client);
    }

    [Fact]
    public async Task While_the_server_ignores_it_and_twice_at_once()
    {
        await using var server = await ScriptedServer.SendingAsync([]);
        var client = new VenueClient(new() { TimeProvider = _clock });
        client.AddDerivaDex(server.Point(new DerivaDex.DerivaDexOptions()));
        var log = new EventLog(client);
        await log.WaitForAsync(SessionState.Live);

        await Task.WhenAll(Task.Run(() => EndsAsync(client)), Task.Run(() => EndsAsync(client)));

        await log.Completion.WaitAsync(Wait.Deadline);
        log.Of<Status>().Should().ContainSingle(status => status.State == SessionState.Closed);
    }

    [Fact]
    public async Task While_a_signer_never_answers()
    {
        await using var server = await ScriptedServer.SendingAsync([]);
        var signer = new StuckSigner();
        var client = new VenueClient(new() { TimeProvider = _clock });
        client.AddSignalPlus(server.Point(new SignalPlus.SignalPlusOptions { ApiKey = "any-key", Signer = signer }));
        await client.StartAsync();
        await Wait.UntilAsync(() => signer.WasAsked);

        await EndsAsync(client);
    }

    [Fact]
    public async Task Before_starting()
    {
        await using var server = await ScriptedServer.SendingAsync([]);
        var client = new VenueClient();
        client.AddDerivaDex(server.Point(new DerivaDex.DerivaDexOptions()));

        await EndsAsync(client);

        await client.Awaiting(disposed => disposed.StartAsync()).Should().ThrowAsync<ObjectDisposedException>();
    }

    private static async Task EndsAsync(VenueClient client)
    {
        await client.DisposeAsync().AsTask().WaitAsync(Wait.Deadline);
        client.Sessions[0].Status.State.Should().Be(SessionState.Closed);
    }

    private sealed class StuckSigner : SignalPlus.ISignalPlusSigner
    {
        public bool WasAsked { get; private set; }

        public ValueTask<byte[]> SignAsync(ReadOnlyMemory<byte> message, CancellationToken cancellationToken)
        {
            WasAsked = true;
            return new(new TaskCompletionSource<byte[]>().Task);
        }
    }
}
