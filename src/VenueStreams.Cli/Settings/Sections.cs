using Microsoft.Extensions.Configuration;
using VenueStreams.Hosting;

namespace VenueStreams.Cli;

/// <summary>Reads the configuration by the rules of a hosted app, and names a wrong setting by its environment variable.</summary>
internal static class Sections
{
    public const string Root = "VenueStreams";

    public static string Variable(params string[] path) => string.Join("__", path).Replace(":", "__", StringComparison.Ordinal);

    /// <summary>The keys in <paramref name="others"/> are left for the caller.</summary>
    /// <exception cref="CommandException">A setting is unknown or malformed.</exception>
    public static T Bind<T>(IConfigurationSection section, params IReadOnlyList<string> others)
        where T : new()
    {
        try
        {
            var options = new T();
            SettingsBinder.Bind(options, section, others);
            return options;
        }
        catch (VenueConfigurationException exception)
        {
            throw CommandException.Usage($"{Variable(exception.Setting)} {exception.Problem}.");
        }
    }
}
