using System.Security.Cryptography.X509Certificates;

namespace VenueStreams.Testing;

/// <summary>The settings that all simulated venues share. A value out of range fails the start.</summary>
public abstract record SimulatorOptions
{
    /// <summary>Decides the credentials, the random trading and the random faults. Default 1.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>The TCP port on 127.0.0.1. Default 0, which takes any free port.</summary>
    public int Port { get; init; }

    /// <summary>A certificate with its private key, to serve TLS. Default none: plain <c>ws</c> and <c>http</c>.</summary>
    public X509Certificate2? Certificate { get; init; }

    /// <summary>The largest page that REST serves, whatever was asked for. At least 2. Default 500.</summary>
    public int HistoryPageSize { get; init; } = 500;

    /// <summary>Whether a history page includes the row at its cursor or time bound. Default true.</summary>
    public bool CursorInclusive { get; init; } = true;

    /// <summary>How many accounts trade. Default 1, which is the only value that JOJO takes.</summary>
    public int AccountCount { get; init; } = 1;

    /// <summary>How many bytes may wait for one client before its connection is reset. Default 64 MiB.</summary>
    public long MaximumQueuedBytes { get; init; } = 64 * 1024 * 1024;

    internal virtual void Validate()
    {
        ArgumentOutOfRangeException.ThrowIfNegative(Port);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(Port, ushort.MaxValue);
        // An inclusive page of one row could never get past its cursor.
        ArgumentOutOfRangeException.ThrowIfLessThan(HistoryPageSize, 2);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(AccountCount);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(MaximumQueuedBytes);
        if (Certificate is { HasPrivateKey: false })
        {
            throw new ArgumentException("The certificate has no private key, so it cannot serve TLS.");
        }
    }
}
