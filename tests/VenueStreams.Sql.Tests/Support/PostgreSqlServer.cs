using System.Net;
using System.Net.Sockets;
using VenueStreams.TestSupport;

namespace VenueStreams.Sql.Tests;

/// <summary>A real PostgreSQL on loopback, with a cluster of its own in a temporary folder.</summary>
internal sealed class PostgreSqlServer : IAsyncDisposable
{
    public const string Missing = "PostgreSQL is not installed. Install it (apt-get install postgresql) to run this.";

    private const string DebianFolder = "/usr/lib/postgresql";

    private static readonly string? Programs =
        (Directory.Exists(DebianFolder) ? Directory.GetDirectories(DebianFolder) : [])
        .OrderDescending().Select(version => Path.Combine(version, "bin"))
        .Concat((Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator))
        .FirstOrDefault(folder => File.Exists(Path.Combine(folder, "initdb")));

    private readonly string _folder = Path.Combine(Path.GetTempPath(), $"venuestreams-postgresql-{Guid.NewGuid():N}");
    private readonly string _password;
    private bool _isRunning;

    private PostgreSqlServer(string password) => _password = password;

    public static bool IsInstalled => Programs is not null;

    public int Port { get; } = FindFreePort();

    public static async Task<PostgreSqlServer> StartAsync()
    {
        var server = new PostgreSqlServer(Guid.NewGuid().ToString("N"));
        await server.CreateAsync();
        await server.RunAsync();
        return server;
    }

    public string ConnectionString(string schema = "public") =>
        $"Host=127.0.0.1;Port={Port};Username=desk;Password={_password};Database=postgres;"
        + $"Search Path={schema};Application Name={schema}";

    public async Task RunAsync()
    {
        var settings = $"-p {Port} -c listen_addresses=127.0.0.1 -c unix_socket_directories=''";
        await CallAsync(
            "pg_ctl", "start", "--wait", "--log", Path.Combine(_folder, "server.log"), "--options", settings);
        _isRunning = true;
    }

    /// <summary>A read-only copy that follows this server.</summary>
    public async Task<PostgreSqlServer> StartStandbyAsync()
    {
        var standby = new PostgreSqlServer(_password);
        await standby.CallAsync(
            "pg_basebackup", "--host=127.0.0.1", $"--port={Port}", "--username=desk",
            "--write-recovery-conf", "--checkpoint=fast", "--no-sync");
        await standby.RunAsync();
        return standby;
    }

    public Task PromoteAsync() => CallAsync("pg_ctl", "promote", "--wait");

    /// <summary>Ends it with no checkpoint and no goodbye, so that the next start is a crash recovery.</summary>
    public async Task CrashAsync()
    {
        await CallAsync("pg_ctl", "stop", "--wait", "--mode", "immediate");
        _isRunning = false;
    }

    public async ValueTask DisposeAsync()
    {
        if (_isRunning)
        {
            await CrashAsync();
        }

        Directory.Delete(_folder, recursive: true);
    }

    private static int FindFreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    /// <summary>The server's user can read files, so other users of the machine must not be able to log in.</summary>
    private async Task CreateAsync()
    {
        var passwordFile = _folder + ".password";
        await File.WriteAllTextAsync(passwordFile, _password);
        try
        {
            await CallAsync(
                "initdb", "--username=desk", "--auth=password", $"--pwfile={passwordFile}",
                "--encoding=UTF8", "--no-locale", "--no-sync");
        }
        finally
        {
            File.Delete(passwordFile);
        }
    }

    /// <summary>PostgreSQL does not run as root, so root runs it as the user that its package made for it.</summary>
    private async Task CallAsync(string program, params string[] arguments)
    {
        string[] command = [Path.Combine(Programs!, program), .. arguments, "--pgdata", _folder];
        var environment = new Dictionary<string, string?> { ["PGPASSWORD"] = _password };
        await using var process = Environment.IsPrivilegedProcess
            ? new ChildProcess("setpriv", ["--reuid=postgres", "--regid=postgres", "--init-groups", .. command], environment)
            : new ChildProcess(command[0], command[1..], environment);
        if (await process.WaitForExitAsync() != 0)
        {
            throw new InvalidOperationException($"{program} failed:\n{process.Tail}");
        }
    }
}
