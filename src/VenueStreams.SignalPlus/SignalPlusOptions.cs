namespace VenueStreams.SignalPlus;

/// <summary>The settings of a SignalPlus Smart Balance session.</summary>
public sealed class SignalPlusOptions : VenueOptions
{
    /// <summary>The API key. Required.</summary>
    public string? ApiKey { get; set; }

    /// <summary>The API secret, in Base64 as SignalPlus hands it out. Required unless <see cref="Signer"/> is set.</summary>
    public string? ApiSecret { get; set; }

    /// <summary>Signs in place of <see cref="ApiSecret"/>, so that the secret can stay in a vault.</summary>
    public ISignalPlusSigner? Signer { get; set; }

    /// <summary>
    /// The account ids to watch. With none, the default, every account's portfolios and fills come, but no open orders,
    /// and each outage is a gap, since an account that we have not heard of cannot be asked about.
    /// </summary>
    public IList<string> Accounts { get; set; } = [];
}
