using Nethereum.Signer;
using VenueStreams.Adapters;

namespace VenueStreams.Jojo;

/// <summary>Signs for JOJO. Implement it to keep the key in a vault or an HSM.</summary>
public interface IJojoSigner
{
    /// <summary>The address of the key, in any case.</summary>
    string Address { get; }

    /// <summary>
    /// The EIP-191 <c>personal_sign</c> signature of <paramref name="message"/>, which does not have the prefix yet: 65 bytes of
    /// r, low s and v, with v as 0, 1, 27 or 28. An exception fails this attempt, which is then retried.
    /// </summary>
    ValueTask<byte[]> SignAsync(ReadOnlyMemory<byte> message, CancellationToken cancellationToken);
}

internal sealed class JojoSigner : IJojoSigner
{
    private static readonly byte[] CurveOrder = Convert.FromHexString("fffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141");

    private readonly EthECKey _key;

    public JojoSigner(string? privateKey)
    {
        const string Setting = nameof(JojoOptions.PrivateKey);
        var bytes = HexText.Parse(privateKey, JojoVenue.Name, Setting, 32);
        VenueConfigurationException.ThrowUnless(
            bytes.AsSpan().ContainsAnyExcept((byte)0) && bytes.AsSpan().SequenceCompareTo(CurveOrder) < 0, JojoVenue.Name, Setting, "is not a secp256k1 key");
        _key = new(bytes, isPrivate: true);
        Address = _key.GetPublicAddress();
    }

    public string Address { get; }

    // The venue's page leaves the EIP-191 prefix out of its steps, but its own example has it.
    public ValueTask<byte[]> SignAsync(ReadOnlyMemory<byte> message, CancellationToken cancellationToken) =>
        new(Convert.FromHexString(new EthereumMessageSigner().Sign(message.ToArray(), _key).AsSpan(2)));
}
