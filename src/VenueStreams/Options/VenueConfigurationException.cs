using System.Diagnostics.CodeAnalysis;

namespace VenueStreams;

/// <summary>A setting is missing or wrong. The message names it, and never quotes a secret.</summary>
public sealed class VenueConfigurationException : ArgumentException
{
    /// <summary>Creates the exception. <paramref name="problem"/> goes on from the setting's name, as in "must be set".</summary>
    public VenueConfigurationException(string venue, string setting, string problem)
        : base($"{venue}: {setting} {problem}.") => (Setting, Problem) = (setting, problem);

    /// <summary>The name of the option.</summary>
    public string Setting { get; }

    /// <summary>What is wrong with it, without the venue or the setting's name.</summary>
    public string Problem { get; }

    /// <summary>Throws the exception when <paramref name="condition"/> is false.</summary>
    public static void ThrowUnless([DoesNotReturnIf(false)] bool condition, string venue, string setting, string problem)
    {
        if (!condition)
        {
            throw new VenueConfigurationException(venue, setting, problem);
        }
    }
}
