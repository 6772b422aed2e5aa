using NATS.Client.Core;

namespace VenueStreams.Nats;

/// <summary>How to reach NATS, and how to create the stream when it is missing. An existing stream is never changed.</summary>
public sealed class NatsOptions
{
    /// <summary>The server, such as <c>nats://host:4222</c> or <c>tls://host:4222</c>, or several with commas between. Required.</summary>
    public string? Url { get; set; }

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
    public TimeSpan DuplicateWindow { get; set; } = TimeSpan.FromMinutes(10);

    /// <summary>How long the stream keeps an event; at least <see cref="DuplicateWindow"/>. For ever by default.</summary>
    public TimeSpan? Retention { get; set; }

    /// <summary>How many servers of a cluster keep the stream and the checkpoints, from 1 to 5. 1 by default.</summary>
    public int Replicas { get; set; } = 1;

    internal NatsOpts ToClientOptions()
    {
        var servers = (Url ?? "").Split(',', StringSplitOptions.TrimEntries).Select(url => url.Contains("://", StringComparison.Ordinal) ? url : "nats://" + url).ToList();
        Require(servers.TrueForAll(IsServer), nameof(Url), "must be a URL such as nats://host:4222 or tls://host:4222");
        Require(Password is null || User is not null, nameof(User), $"must be set along with {nameof(Password)}");
        Require(CredentialsFile is null || File.Exists(CredentialsFile), nameof(CredentialsFile), "must be the path of a file");
        Require(CertificateAuthorityFile is null || File.Exists(CertificateAuthorityFile), nameof(CertificateAuthorityFile), "must be the path of a file");
        Require(
            DuplicateWindow >= TimeSpan.FromMilliseconds(100) && DuplicateWindow <= TimeSpan.FromDays(1),
            nameof(DuplicateWindow), "must be between 100 milliseconds and a day (10 minutes is 00:10:00)");
        Require(Retention is null || Retention >= DuplicateWindow, nameof(Retention), $"must be at least as long as {nameof(DuplicateWindow)}");
        Require(Replicas is >= 1 and <= 5, nameof(Replicas), "must be between 1 and 5");
        return new()
        {
            Url = string.Join(',', servers),
            Name = "VenueStreams",
            AuthOpts = new() { Username = User, Password = Password, Token = Token?.Trim(), CredsFile = CredentialsFile },
            TlsOpts = new() { CaFile = CertificateAuthorityFile, Mode = CertificateAuthorityFile is null ? TlsMode.Auto : TlsMode.Require },
            ConnectTimeout = TimeSpan.FromSeconds(10),
            PingInterval = TimeSpan.FromSeconds(10),
            ReconnectWaitMin = TimeSpan.FromMilliseconds(100),
            ReconnectWaitMax = TimeSpan.FromSeconds(2),

            // A server that comes back with the wrong accounts may yet be put right.
            IgnoreAuthErrorAbort = true,
        };

        static bool IsServer(string url) => Uri.TryCreate(url, UriKind.Absolute, out var uri) && uri is { Scheme: "nats" or "tls" or "ws" or "wss", Host.Length: > 0 };

        static void Require(bool condition, string setting, string problem) => VenueConfigurationException.ThrowUnless(condition, "nats", setting, problem);
    }
}
