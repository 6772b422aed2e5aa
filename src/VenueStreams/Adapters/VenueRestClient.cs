namespace VenueStreams.Adapters;

/// <summary>The base of a venue's read-only REST client, which stands alone or shares the adapter of a session.</summary>
/// <param name="adapter">Signs, paces and retries the calls.</param>
/// <param name="ownsAdapter">False for the client of a session, whose <see cref="VenueClient"/> disposes the adapter.</param>
public abstract class VenueRestClient(VenueAdapter adapter, bool ownsAdapter) : IDisposable
{
    /// <summary>What the calls are sent through.</summary>
    protected VenueAdapter Adapter => adapter;

    /// <summary>Closes its connections. It does nothing for the client of a session.</summary>
    public void Dispose()
    {
        if (ownsAdapter)
        {
            adapter.Dispose();
        }

        GC.SuppressFinalize(this);
    }
}
