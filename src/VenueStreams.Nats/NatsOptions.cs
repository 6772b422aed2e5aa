using System.Text.Json.Serialization;
using NATS.Client.Core;

namespace VenueStreams.Nats;

/// <summary>How to reach NATS, and what the stream is to keep.</summary>
/// <remarks>
/// A missing stream is created. In one that exists, <see cref="Replicas"/>, <see cref="DuplicateWindow"/> and
/// <see cref="Retention"/> are raised to the values that you set, and never lowered. What still differs is logged, and
/// listed in <see cref="NatsPublisher.Warnings"/> and <see cref="NatsReader.Warnings"/>.
/// </remarks>
public sealed class NatsOptions
{
    /// <summary>
    /// The server, such as <c>nats://host:4222</c> or <c>tls://host:4222</c>, or several with commas between. Required,
    /// unless there is a <see cref="Connection"/>.
    /// </summary>
    public string? Url { get; set; }

    /// <summary>
    /// Your own connection, in place of <see cref="Url"/> and the login, as for client certificates or NKeys. It stays
    /// yours to dispose. None by default.
    /// </summary>
    [JsonIgnore]
    public INatsConnection? Connection { get; set; }

    /// <summary>
    /// The stream's name, of letters, digits, <c>-</c> and <c>_</c>. Subjects begin with it in lower case, and the
    /// bucket is <c>NAME_CHECKPOINTS</c>. <c>VENUESTREAMS</c> by default.
    /// </summary>
    public string Stream { get; set; } = "VENUESTREAMS";

    /// <summary>The JetStream domain that holds the stream. That of the connected server by default.</summary>
    public string? Domain { get; set; }

    /// <summary>The user name that goes with <see cref="Password"/>. None by default.</summary>
    public string? User { get; set; }

    /// <summary>The password of <see cref="User"/>. None by default.</summary>
    public string? Password { get; set; }

    /// <summary>An authentication token. None by default.</summary>
    public string? Token { get; set; }

    /// <summary>The path of a <c>.creds</c> file, which holds a user's JWT and seed. None by default.</summary>
    public string? CredentialsFile { get; set; }

    /// <summary>The path of a PEM file with the authority that signed the server's certificate. The system's authorities by default.</summary>
    public string? CertificateAuthorityFile { get; set; }

    /// <summary>How long the server remembers an event's key, to drop a second copy. 10 minutes by default.</summary>
    public TimeSpan DuplicateWindow
    {
        get => GivenDuplicateWindow ?? TimeSpan.FromMinutes(10);
        set => GivenDuplicateWindow = value;
    }

    /// <summary>How long the stream keeps an event; at least <see cref="DuplicateWindow"/>. For ever by default.</summary>
    public TimeSpan? Retention { get; set; }

    /// <summary>How many servers of a cluster keep the stream and the checkpoints, from 1 to 5. 1 by default.</summary>
    public int Replicas
    {
        get => GivenReplicas ?? 1;
        set => GivenReplicas = value;
    }

    /// <summary>
    /// Lets a publisher have many events in flight to a cluster, where it otherwise waits for each. A change of leader
    /// can then store fills and movements out of order. A reader still gets each once, and ends with the same state.
    /// False by default.
    /// </summary>
    public bool AllowReordering { get; set; }

    /// <summary>How long connecting waits for a cluster that has no leader. 30 seconds by default.</summary>
    public TimeSpan LeaderTimeout { get; set; } = TimeSpan.FromSeconds(30);

    /// <summary>
    /// How long readers count this publisher as live after each of its heartbeats, of which it sends five in that
    /// time. 5 seconds by default.
    /// </summary>
    public TimeSpan LivenessTimeout { get; set; } = TimeSpan.FromSeconds(5);

    internal TimeSpan? GivenDuplicateWindow { get; private set; }

    internal int? GivenReplicas { get; private set; }

    private IEnumerable<string> Servers => (Url ?? "").Split(',', StringSplitOptions.TrimEntries)
        .Select(url => url.Contains("://", StringComparison.Ordinal) ? url : "nats://" + url);

    internal void Validate()
    {
        Require(
            Connection is not null || Servers.All(IsServer),
            nameof(Url),
            "must be a URL such as nats://host:4222 or tls://host:4222");
        Require(
            Connection is null
                || (Url ?? User ?? Password ?? Token ?? CredentialsFile ?? CertificateAuthorityFile) is null,
            nameof(Connection),
            $"cannot be combined with {nameof(Url)}, a login or {nameof(CertificateAuthorityFile)}");
        Require(Password is null || User is not null, nameof(User), $"must be set along with {nameof(Password)}");
        RequireFile(CredentialsFile, nameof(CredentialsFile));
        RequireFile(CertificateAuthorityFile, nameof(CertificateAuthorityFile));
        RequireName(Stream ?? "", nameof(Stream));
        RequireName(Domain, nameof(Domain));
        RequireSpan(DuplicateWindow, nameof(DuplicateWindow));
        RequireSpan(LeaderTimeout, nameof(LeaderTimeout));
        RequireSpan(LivenessTimeout, nameof(LivenessTimeout));
        Require(
            Retention is null || Retention >= DuplicateWindow,
            nameof(Retention),
            $"must be at least as long as {nameof(DuplicateWindow)}");
        Require(Replicas is >= 1 and <= 5, nameof(Replicas), "must be between 1 and 5");
    }

    internal NatsOpts ToClientOptions() => new()
    {
        Url = string.Join(',', Servers),
        Name = "VenueStreams",
        AuthOpts = new() { Username = User, Password = Password, Token = Token?.Trim(), CredsFile = CredentialsFile },
        TlsOpts = new()
        {
            CaFile = CertificateAuthorityFile,
            Mode = CertificateAuthorityFile is null ? TlsMode.Auto : TlsMode.Require,
        },
        ConnectTimeout = TimeSpan.FromSeconds(10),
        PingInterval = TimeSpan.FromSeconds(10),
        ReconnectWaitMin = TimeSpan.FromMilliseconds(100),
        ReconnectWaitMax = TimeSpan.FromSeconds(2),

        // A server that comes back with the wrong accounts may yet be put right.
        IgnoreAuthErrorAbort = true,
    };

    private static bool IsServer(string url) => Uri.TryCreate(url, UriKind.Absolute, out var uri)
        && uri is { Scheme: "nats" or "tls" or "ws" or "wss", Host.Length: > 0 };

    private static bool IsPlain(char character) => char.IsAsciiLetterOrDigit(character) || character is '-' or '_';

    private static void RequireFile(string? path, string setting) =>
        Require(path is null || File.Exists(path), setting, "must be the path of a file");

    private static void RequireName(string? name, string setting) => Require(
        name is null || (name.Length is > 0 and <= 100 && name.All(IsPlain)),
        setting,
        "must be 1 to 100 ASCII letters, digits, hyphens or underscores");

    private static void RequireSpan(TimeSpan span, string setting) => Require(
        span >= TimeSpan.FromMilliseconds(100) && span <= TimeSpan.FromDays(1),
        setting,
        "must be between 100 milliseconds and a day (10 minutes is 00:10:00)");

    private static void Require(bool condition, string setting, string problem) =>
        VenueConfigurationException.ThrowUnless(condition, "nats", setting, problem);
}
