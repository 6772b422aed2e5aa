using Microsoft.Extensions.Configuration;
using VenueStreams.Adapters;
using VenueStreams.DerivaDex;
using VenueStreams.Dlt;
using VenueStreams.Jojo;
using VenueStreams.SignalPlus;

namespace VenueStreams.Cli;

/// <summary>A venue, with its configuration section and the setting that <c>--account</c> stands for.</summary>
internal sealed record KnownVenue(VenueDefinition Definition, string Section, string AccountSetting, Func<IConfigurationSection, VenueOptions> Bind)
{
    public static IReadOnlyList<KnownVenue> All { get; } =
    [
        new(SignalPlusVenue.Definition, "SignalPlus", nameof(SignalPlusOptions.Accounts), section => Sections.Bind<SignalPlusOptions>(section)),
        new(DltVenue.Definition, "Dlt", nameof(DltOptions.Customers), section => Sections.Bind<DltOptions>(section)),
        new(DerivaDexVenue.Definition, "DerivaDex", nameof(DerivaDexOptions.Traders), section => Sections.Bind<DerivaDexOptions>(section)),
        new(JojoVenue.Definition, "Jojo", nameof(JojoOptions.Address), section => Sections.Bind<JojoOptions>(section)),
    ];

    public static string Names => string.Join(", ", All.Select(venue => venue.Name));

    public string Name => Definition.Name;

    /// <exception cref="CommandException">There is no such venue.</exception>
    public static KnownVenue Find(string name) =>
        All.FirstOrDefault(venue => venue.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))
        ?? throw CommandException.Usage($"The venue must be one of: {Names}.");

    public string Path(string setting) => $"{Sections.Root}:{Section}:{setting}";

    public string Variable(string setting) => Sections.Variable(Path(setting));
}
