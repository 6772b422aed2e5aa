using VenueStreams.Adapters;

namespace VenueStreams.SignalPlus;

/// <summary>Reads Smart Balance over REST. Every method throws <see cref="VenueRestException"/> when the venue fails or its reply cannot be read.</summary>
public sealed class SignalPlusRestClient : VenueRestClient
{
    /// <summary>Creates a client that needs no session.</summary>
    /// <exception cref="VenueConfigurationException">An option is missing or wrong.</exception>
    public SignalPlusRestClient(SignalPlusOptions options)
        : this(new(options ?? throw new ArgumentNullException(nameof(options)), null), ownsAdapter: true)
    {
    }

    internal SignalPlusRestClient(SignalPlusAdapter adapter, bool ownsAdapter)
        : base(adapter, ownsAdapter)
    {
    }

    /// <summary>A portfolio with its legs' totals.</summary>
    public Task<SignalPlusPortfolioInfo> GetPortfolioAsync(string portfolioId, CancellationToken cancellationToken = default) =>
        Adapter.SendAsync(SignalPlusCalls.Info(portfolioId), cancellationToken);

    /// <summary>The ids of an account's Smart Balance portfolios, newest first: all of them, the running ones, or those submitted since a time.</summary>
    public async Task<IReadOnlyList<string>> GetPortfolioIdsAsync(
        string account, bool openOnly = false, DateTimeOffset? submittedSince = null, CancellationToken cancellationToken = default)
    {
        var calls = SignalPlusCalls.Pages(SignalPlusVenue.NormalizeAccount(account), openOnly, submittedSince?.ToUnixTimeMilliseconds() - 1);
        return [.. await Adapter.ReadPagesAsync(calls, cancellationToken).SelectMany(page => page.PortfolioIds).Distinct().ToListAsync(cancellationToken).ConfigureAwait(false)];
    }
}
