using System.Net;
using System.Net.Sockets;
using NATS.Client.Core;
using NATS.Client.JetStream;
using NATS.Client.JetStream.Models;
using VenueStreams.TestSupport;

namespace VenueStreams.Nats.Tests;

/// <summary>Real nats-servers on loopback that form one JetStream cluster of three.</summary>
internal sealed class NatsCluster : IAsyncDisposable
{
    public const string Stream = "VENUESTREAMS";
    public const string Bucket = "KV_VENUESTREAMS_CHECKPOINTS";

    private readonly Dictionary<string, NatsServer> _nodes = [];
    private readonly List<INatsSub<string>> _subscriptions = [];
    private NatsConnection? _connection;

    public string Url => string.Join(',', _nodes.Values.Where(node => node.IsRunning).Select(node => node.Url));

    public NatsServer First => _nodes.Values.First();

    public INatsJSContext JetStream => new NatsJSContext(_connection ??= new(new()
    {
        Url = Url,
        RequestTimeout = TimeSpan.FromSeconds(2),
        ReconnectWaitMin = TimeSpan.FromMilliseconds(50),
    }));

    /// <summary>With fewer than two <paramref name="running"/>, no leader is ever elected.</summary>
    public static async Task<NatsCluster> StartAsync(int running = 3)
    {
        var cluster = new NatsCluster();

        // A server must know its routes before it starts. Each port is held until its server wants it.
        var listeners = Enumerable.Range(0, 3).Select(_ => new TcpListener(IPAddress.Loopback, 0)).ToList();
        listeners.ForEach(listener => listener.Start());
        var addresses = listeners.ConvertAll(listener => listener.LocalEndpoint.ToString());
        var routes = string.Join(", ", addresses.Take(running).Select(address => $"'nats://{address}'"));
        for (var index = 0; index < running; index++)
        {
            listeners[index].Dispose();
            var settings = $"cluster {{ name: desk, listen: '{addresses[index]}', routes: [{routes}] }}";
            cluster._nodes[$"node{index}"] = await NatsServer.StartAsync($"server_name: node{index}\n{settings}");
        }

        listeners.ForEach(listener => listener.Dispose());
        return cluster;
    }

    public static bool IsInStep(ClusterInfo? group) =>
        group is { Leader.Length: > 0, Replicas.Count: 2 } && group.Replicas.All(replica => replica.Current);

    /// <summary>Asks until the answer fits. A cluster does not answer while it elects.</summary>
    public static async Task<T> WaitForAsync<T>(Func<ValueTask<T>> ask, Func<T, bool> fits)
    {
        using var deadline = new CancellationTokenSource(Wait.Deadline);
        using var timer = new PeriodicTimer(TimeSpan.FromMilliseconds(50));
        while (true)
        {
            try
            {
                if (await ask() is var answer && fits(answer))
                {
                    return answer;
                }
            }
            catch (Exception exception)
                when (exception is NatsException or OperationCanceledException && !deadline.IsCancellationRequested)
            {
                // It is asked again.
            }

            await timer.WaitForNextTickAsync(deadline.Token);
        }
    }

    /// <summary>Waits until all three servers have the stream, and returns the name of its leader.</summary>
    public async Task<string> WaitForReplicasAsync(string stream) =>
        (await WaitForAsync(() => JetStream.GetStreamAsync(stream), found => IsInStep(found.Info.Cluster)))
            .Info.Cluster.Leader;

    /// <summary>
    /// The inner task ends with the first message. A ping confirms a subscription only on its own server, and a message
    /// that another gets before it has heard of it is not passed on.
    /// </summary>
    public async Task<Task> ListenOnEveryNodeAsync(string subject)
    {
        List<Task> heard = [];
        foreach (var node in _nodes.Values)
        {
            var connection = node.Connect().Connection;
            var subscription = await connection.SubscribeCoreAsync<string>(subject);
            await connection.PingAsync();
            _subscriptions.Add(subscription);
            heard.Add(subscription.Msgs.ReadAsync().AsTask());
        }

        return Task.WhenAny(heard).Unwrap();
    }

    public Task KillAsync(string node) => _nodes[node].KillAsync();

    public async ValueTask DisposeAsync()
    {
        foreach (var subscription in _subscriptions)
        {
            await subscription.DisposeAsync();
        }

        await (_connection?.DisposeAsync() ?? default);
        foreach (var node in _nodes.Values)
        {
            await node.DisposeAsync();
        }
    }
}
