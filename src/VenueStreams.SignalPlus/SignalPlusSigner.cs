using System.Security.Cryptography;

namespace VenueStreams.SignalPlus;

/// <summary>Signs for SignalPlus. Implement it to keep the secret in a vault or an HSM.</summary>
public interface ISignalPlusSigner
{
    /// <summary>The 32 bytes of HMAC-SHA256 over <paramref name="message"/>. An exception fails this attempt, which is then retried.</summary>
    ValueTask<byte[]> SignAsync(ReadOnlyMemory<byte> message, CancellationToken cancellationToken);
}

internal sealed class SignalPlusSigner : ISignalPlusSigner
{
    private readonly byte[] _key;

    public SignalPlusSigner(string? secret)
    {
        const string Setting = nameof(SignalPlusOptions.ApiSecret);
        VenueConfigurationException.ThrowUnless(!string.IsNullOrWhiteSpace(secret), SignalPlusVenue.Name, Setting, "must be set");
        var key = new byte[secret.Length];
        VenueConfigurationException.ThrowUnless(
            Convert.TryFromBase64String(secret.Trim(), key, out var length), SignalPlusVenue.Name, Setting, "must be the Base64 text that SignalPlus issued");
        _key = key[..length];
    }

    public ValueTask<byte[]> SignAsync(ReadOnlyMemory<byte> message, CancellationToken cancellationToken) => new(HMACSHA256.HashData(_key, message.Span));
}
