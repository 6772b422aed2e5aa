using Org.BouncyCastle.Crypto.Parameters;
using Org.BouncyCastle.Math.EC.Rfc8032;
using VenueStreams.Adapters;

namespace VenueStreams.Dlt;

/// <summary>Signs for DLT. Implement it to keep the key in a vault or an HSM.</summary>
public interface IDltSigner
{
    /// <summary>The Ed25519 public key, as 64 hexadecimal digits.</summary>
    string PublicKey { get; }

    /// <summary>The 64 bytes of the Ed25519 signature of <paramref name="message"/>. An exception fails this attempt, which is then retried.</summary>
    ValueTask<byte[]> SignAsync(ReadOnlyMemory<byte> message, CancellationToken cancellationToken);
}

internal sealed class DltSigner : IDltSigner
{
    private readonly Ed25519PrivateKeyParameters _key;

    public DltSigner(string? privateKey)
    {
        const string Setting = nameof(DltOptions.PrivateKey);
        var bytes = HexText.Parse(privateKey, DltVenue.Name, Setting, 32, 64);
        _key = new(bytes.AsSpan(0, 32));
        var publicKey = _key.GeneratePublicKey().GetEncoded();
        VenueConfigurationException.ThrowUnless(
            bytes.Length == 32 || bytes.AsSpan(32).SequenceEqual(publicKey), DltVenue.Name, Setting, "has 64 bytes, but the last 32 are not the public key of the first 32");
        PublicKey = Convert.ToHexStringLower(publicKey);
    }

    public string PublicKey { get; }

    public ValueTask<byte[]> SignAsync(ReadOnlyMemory<byte> message, CancellationToken cancellationToken)
    {
        var signature = new byte[Ed25519PrivateKeyParameters.SignatureSize];
        _key.Sign(Ed25519.Algorithm.Ed25519, null, message.Span, signature);
        return new(signature);
    }
}
