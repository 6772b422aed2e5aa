using System.Diagnostics.CodeAnalysis;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace VenueStreams.Hosting;

/// <summary>Adds venues and handlers to the hosted client.</summary>
public sealed class VenueStreamsBuilder
{
    internal VenueStreamsBuilder(IServiceCollection services) => Services = services;

    /// <summary>The container.</summary>
    public IServiceCollection Services { get; }

    /// <summary>
    /// Adds a venue, as in <c>AddVenue&lt;JojoOptions&gt;("Jojo", JojoVenue.AddJojo)</c>. It gets one session, or one for each
    /// child of its <c>Sessions</c> section; those inherit the venue's settings.
    /// </summary>
    /// <param name="section">The key of its settings under <c>VenueStreams</c>.</param>
    /// <param name="add">The venue package's method that adds a session.</param>
    /// <param name="optional">Leaves the venue out when it has no settings. False by default.</param>
    public VenueStreamsBuilder AddVenue<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicProperties)] TOptions>(
        string section, Func<VenueClient, TOptions, VenueSession> add, bool optional = false)
        where TOptions : VenueOptions, new()
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(section);
        ArgumentNullException.ThrowIfNull(add);
        return With(new VenueRegistration(section, optional, (client, layers, name, services) => ClientFactory.AddSession(client, add, layers, name, services)));
    }

    /// <summary>
    /// Changes the options of each session of a venue, after they are read and before they are checked: for a signer or an HTTP
    /// handler from the container. With <see cref="VenueOptions"/> as the type, it applies to every venue.
    /// </summary>
    public VenueStreamsBuilder ConfigureVenue<TOptions>(Action<TOptions, IServiceProvider> configure)
        where TOptions : VenueOptions => Change(configure);

    /// <summary>Changes the client's options, after they are read and before they are checked.</summary>
    public VenueStreamsBuilder ConfigureClient(Action<VenueClientOptions, IServiceProvider> configure) => Change(configure);

    /// <summary>Runs for each session of a type before it connects, to subscribe to books, say. An exception stops the host from starting.</summary>
    public VenueStreamsBuilder ConfigureSession<TSession>(Func<TSession, IServiceProvider, CancellationToken, Task> configure)
        where TSession : VenueSession
    {
        ArgumentNullException.ThrowIfNull(configure);
        return With(new SessionSetup((session, services, token) => session is TSession match ? configure(match, services, token) : Task.CompletedTask));
    }

    /// <summary>
    /// Adds a handler, which is scoped unless the container has it already. Handlers run in the order added.
    /// With none, the hosted service leaves <see cref="VenueClient.ReadAllAsync"/> to you.
    /// </summary>
    public VenueStreamsBuilder AddHandler<TEvent, [DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicConstructors)] THandler>()
        where TEvent : VenueEvent
        where THandler : class, IVenueHandler<TEvent>
    {
        Services.TryAddScoped<THandler>();
        return With(new HandlerRegistration(
            typeof(THandler), typeof(TEvent), static (scope, next, token) => scope.GetRequiredService<THandler>().HandleAsync((TEvent)next, token)));
    }

    private VenueStreamsBuilder Change<TOptions>(Action<TOptions, IServiceProvider> configure)
    {
        ArgumentNullException.ThrowIfNull(configure);
        return With(new OptionsChange((options, services) =>
        {
            if (options is TOptions match)
            {
                configure(match, services);
            }
        }));
    }

    private VenueStreamsBuilder With<TRegistration>(TRegistration registration)
        where TRegistration : class
    {
        Services.AddSingleton(registration);
        return this;
    }
}
