using System.Diagnostics.CodeAnalysis;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace VenueStreams.Hosting;

/// <summary>Builds the client from configuration. The core does the checking; here its errors get the setting's full path.</summary>
internal static class ClientFactory
{
    private const string CheckpointFile = "CheckpointFile";
    private const string Sessions = "Sessions";

    // Left for the application to bind to the options of VenueStreams.Nats.
    private const string Nats = "Nats";

    public static VenueClient Create(IConfigurationSection root, IServiceProvider services)
    {
        var venues = services.GetServices<VenueRegistration>().ToList();
        var client = CreateEmpty(root, venues, services);
        try
        {
            venues.ForEach(venue => AddVenue(client, venue, root.GetSection(venue.Section), services));
            return client.Sessions.Count > 0 ? client : throw SettingsBinder.Error(root.Path, venues.Count == 0
                ? $"has no venue: call {nameof(VenueStreamsBuilder.AddVenue)}"
                : $"must hold the settings of at least one of {string.Join(", ", venues.Select(venue => venue.Section))}");
        }
        catch
        {
            // It has not started, so there is nothing to wait for.
            _ = client.DisposeAsync().AsTask();
            throw;
        }
    }

    public static void AddSession<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicProperties)] TOptions>(
        VenueClient client, Func<VenueClient, TOptions, VenueSession> add, IConfigurationSection[] layers, string? name, IServiceProvider services)
        where TOptions : VenueOptions, new()
    {
        var options = new TOptions { Name = name };
        SettingsBinder.Bind(options, layers[0], Sessions);
        if (layers is [_, var session])
        {
            SettingsBinder.Bind(options, session);
        }

        Build(options, layers, services, () => add(client, options));
    }

    private static VenueClient CreateEmpty(IConfigurationSection root, List<VenueRegistration> venues, IServiceProvider services)
    {
        var options = new VenueClientOptions
        {
            LoggerFactory = services.GetService<ILoggerFactory>(),
            TimeProvider = services.GetService<TimeProvider>() ?? TimeProvider.System,
            CheckpointStore = services.GetService<ICheckpointStore>(),
        };
        SettingsBinder.Bind(options, root, [.. venues.Select(venue => venue.Section), Nats, CheckpointFile]);
        var file = root.GetSection(CheckpointFile);
        if (SettingsBinder.Text(file) is { } path)
        {
            options.CheckpointStore = options.CheckpointStore is null
                ? new FileCheckpointStore(path.Trim())
                : throw SettingsBinder.Error(file.Path, $"cannot be combined with the {nameof(ICheckpointStore)} in the container");
        }

        return Build(options, [root], services, () => new VenueClient(options));
    }

    private static void AddVenue(VenueClient client, VenueRegistration venue, IConfigurationSection section, IServiceProvider services)
    {
        var named = section.GetSection(Sessions);
        SettingsBinder.RequireGroup(named);
        var sessions = named.GetChildren().ToList();
        if (sessions.Count == 0 && (!venue.IsOptional || section.AsEnumerable().Any(setting => !string.IsNullOrWhiteSpace(setting.Value))))
        {
            venue.AddSession(client, [section], null, services);
        }

        // Keys ignore case, and the name is kept in checkpoints.
        sessions.ForEach(session => venue.AddSession(client, [section, session], $"{venue.Section}.{session.Key}".ToLowerInvariant(), services));
    }

    private static T Build<T>(object options, IConfigurationSection[] layers, IServiceProvider services, Func<T> build)
    {
        try
        {
            foreach (var change in services.GetServices<OptionsChange>())
            {
                change.Apply(options, services);
            }

            return build();
        }
        catch (VenueConfigurationException wrong)
        {
            // A phrase such as "The account" is about the session as a whole.
            var source = layers.LastOrDefault(layer => layer.GetSection(wrong.Setting).Exists()) ?? layers[^1];
            throw wrong.Setting.Contains(' ', StringComparison.Ordinal)
                ? SettingsBinder.Error(source.Path, $"is wrong. {wrong.Setting} {wrong.Problem}")
                : SettingsBinder.Error(ConfigurationPath.Combine(source.Path, wrong.Setting), wrong.Problem);
        }
    }
}
