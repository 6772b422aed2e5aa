namespace VenueStreams.Jojo;

/// <summary>The settings of a JOJO session, on Base.</summary>
public sealed class JojoOptions : VenueOptions
{
    /// <summary>Creates the options, with 20 REST requests a second: a catch-up makes three for each market, and the venue allows 40.</summary>
    public JojoOptions() => RestRequestsPerSecond = 20;

    /// <summary>The account's key, or an operator's, as 64 hexadecimal digits. Required unless <see cref="Signer"/> is set.</summary>
    public string? PrivateKey { get; set; }

    /// <summary>Signs in place of <see cref="PrivateKey"/>, so that the key can stay in a vault.</summary>
    public IJojoSigner? Signer { get; set; }

    /// <summary>The account to watch, in any case. The key's own address by default; set it when the key is an operator's.</summary>
    public string? Address { get; set; }

    /// <summary>
    /// The markets whose orders and trades are wanted, such as <c>btcusdc</c>. All by default. This does the job of the venue's
    /// <c>marketId</c> parameter, but here: that one may drop balances and incomes too, and how it is signed is not published.
    /// </summary>
    public IList<string> Markets { get; set; } = [];
}
