using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using Microsoft.Extensions.Configuration;

namespace VenueStreams.Cli;

/// <summary>Binds options one setting at a time, since the stock binder quotes a bad value and passes over a misplaced one.</summary>
internal static class SettingsBinder
{
    public const string Root = "VenueStreams";

    /// <summary>The environment variable of a configuration path.</summary>
    public static string Variable(params string[] path) => string.Join("__", path).Replace(":", "__", StringComparison.Ordinal);

    /// <summary>Fills <paramref name="options"/>. An empty value counts as not set, and <paramref name="subsections"/> are left to others.</summary>
    /// <exception cref="CommandException">A setting is unknown or malformed.</exception>
    public static T Bind<T>(IConfigurationSection section, T options, params string[] subsections)
        where T : class
    {
        Require(string.IsNullOrEmpty(section.Value), section, $"holds settings, not a value: set {Variable(section.Path, "<Setting>")}");
        var properties = options.GetType().GetProperties().Where(property => property.CanWrite && Expected(property.PropertyType) is not null).ToList();
        foreach (var setting in section.GetChildren().Where(child => !subsections.Contains(child.Key, StringComparer.OrdinalIgnoreCase)))
        {
            var property = properties.Find(known => known.Name.Equals(setting.Key, StringComparison.OrdinalIgnoreCase));
            var names = properties.Select(known => known.Name).Concat(subsections).Order();
            Require(property is not null, setting, $"is not a setting. Those under {Variable(section.Path)} are: {string.Join(", ", names)}");
            if (setting.GetChildren().Any() || !string.IsNullOrWhiteSpace(setting.Value))
            {
                Set(options, property, setting);
            }
        }

        return options;
    }

    private static void Set(object options, PropertyInfo property, IConfigurationSection setting)
    {
        if (property.PropertyType == typeof(IList<string>))
        {
            var items = setting.GetChildren().ToList();
            Require(
                string.IsNullOrEmpty(setting.Value) && items.TrueForAll(item => item.Key.All(char.IsAsciiDigit) && !item.GetChildren().Any()),
                setting, $"is a list: set {Variable(setting.Path, "0")}, {Variable(setting.Path, "1")} and so on");
            property.SetValue(options, items.Select(item => item.Value ?? "").ToList());
            return;
        }

        var value = setting.GetChildren().Any() ? null : Convert(setting, property.PropertyType);
        Require(value is not (null or Uri { IsAbsoluteUri: false }) && (value is not Enum || Enum.IsDefined(value.GetType(), value)), setting, $"must be {Expected(property.PropertyType)}");

        // A bare number would be read as days.
        Require(value is not TimeSpan || setting.Value!.Contains(':', StringComparison.Ordinal), setting, $"must be {Expected(typeof(TimeSpan))}");
        property.SetValue(options, value);
    }

    private static object? Convert(IConfigurationSection setting, Type type)
    {
        try
        {
            return setting.Get(type);
        }
        catch (InvalidOperationException)
        {
            return null;
        }
    }

    /// <summary>Null for what only code can set, such as a signer.</summary>
    private static string? Expected(Type type) => type switch
    {
        _ when type == typeof(string) => "one value",
        _ when type == typeof(IList<string>) => "a list",
        _ when type == typeof(bool) => "true or false",
        _ when type == typeof(int) || type == typeof(long) => "a whole number",
        _ when type == typeof(TimeSpan) => "a time such as 00:00:30",
        _ when type == typeof(Uri) => "a URL with its scheme",
        { IsEnum: true } => $"one of: {string.Join(", ", Enum.GetNames(type))}",
        _ => Nullable.GetUnderlyingType(type) is { } inner ? Expected(inner) : null,
    };

    private static void Require([DoesNotReturnIf(false)] bool condition, IConfigurationSection setting, string problem)
    {
        if (!condition)
        {
            throw CommandException.Usage($"{Variable(setting.Path)} {problem}.");
        }
    }
}
