using Microsoft.Extensions.Configuration;

namespace VenueStreams.Cli;

/// <summary>The settings directly under <c>VenueStreams</c>, which belong to the client as a whole.</summary>
internal static class ClientSettings
{
    public const string NatsSection = "Nats";

    /// <exception cref="CommandException">A setting is unknown or malformed.</exception>
    public static VenueClientOptions Bind(IConfiguration configuration) => SettingsBinder.Bind(
        configuration.GetSection(SettingsBinder.Root), new VenueClientOptions(), [.. KnownVenue.All.Select(venue => venue.Section), NatsSection]);

    /// <exception cref="CommandException">A setting is out of range.</exception>
    public static VenueClient CreateClient(VenueClientOptions options)
    {
        try
        {
            return new(options);
        }
        catch (VenueConfigurationException exception)
        {
            throw CommandException.Usage($"{SettingsBinder.Variable(SettingsBinder.Root, exception.Setting)} {exception.Problem}.");
        }
    }
}
