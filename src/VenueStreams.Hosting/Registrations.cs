using Microsoft.Extensions.Configuration;

namespace VenueStreams.Hosting;

/// <summary><paramref name="AddSession"/> takes the sections of one session, from the most general, and its default name.</summary>
internal sealed record VenueRegistration(string Section, bool IsOptional, Action<VenueClient, IConfigurationSection[], string?, IServiceProvider> AddSession);

internal sealed record OptionsChange(Action<object, IServiceProvider> Apply);

internal sealed record SessionSetup(Func<VenueSession, IServiceProvider, CancellationToken, Task> RunAsync);

internal sealed record HandlerRegistration(Type Handler, Type Event, Func<IServiceProvider, VenueEvent, CancellationToken, Task> HandleAsync);
