// Watches each venue that has settings, logs its fills, and answers on /health. See docs/hosting.md.
using VenueStreams;
using VenueStreams.DerivaDex;
using VenueStreams.Dlt;
using VenueStreams.Jojo;
using VenueStreams.SignalPlus;
using Worker;

var builder = WebApplication.CreateSlimBuilder(new WebApplicationOptions { Args = args, ContentRootPath = AppContext.BaseDirectory });
builder.Services.AddVenueStreams(builder.Configuration)
    .AddVenue<SignalPlusOptions>("SignalPlus", SignalPlusVenue.AddSignalPlus, optional: true)
    .AddVenue<DltOptions>("Dlt", DltVenue.AddDlt, optional: true)
    .AddVenue<DerivaDexOptions>("DerivaDex", DerivaDexVenue.AddDerivaDex, optional: true)
    .AddVenue<JojoOptions>("Jojo", JojoVenue.AddJojo, optional: true)
    .AddHandler<Fill, FillLogger>();

var app = builder.Build();
app.MapHealthChecks("/health");
try
{
    await app.RunAsync();
    return 0;
}
catch (Exception exception) when (exception is VenueConfigurationException or CheckpointException)
{
    await Console.Error.WriteLineAsync(exception.Message);
    return 2;
}
