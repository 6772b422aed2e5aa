namespace VenueStreams.Adapters;

/// <summary>Names a venue and says how its messages are read. It is all that <see cref="VenueReplay"/> needs.</summary>
public sealed class VenueDefinition
{
    /// <summary>Creates a definition.</summary>
    /// <param name="name">The lower-case name that events carry.</param>
    /// <param name="createReader">Makes the reader of one session.</param>
    /// <param name="normalizeAccount">
    /// Gives the one spelling of an account, or throws <see cref="VenueConfigurationException"/>. By default it trims.
    /// </param>
    public VenueDefinition(string name, Func<FeedContext, VenueReader> createReader, Func<string, string>? normalizeAccount = null)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        ArgumentNullException.ThrowIfNull(createReader);
        (Name, CreateReader, NormalizeAccount) = (name, createReader, normalizeAccount ?? (account => account.Trim()));
    }

    /// <summary>The value of <see cref="VenueEvent.Venue"/>.</summary>
    public string Name { get; }

    internal Func<FeedContext, VenueReader> CreateReader { get; }

    private Func<string, string> NormalizeAccount { get; }

    internal string[] Normalize(IEnumerable<string> accounts) => [.. accounts.Select(NormalizeAccount).Distinct()];
}
