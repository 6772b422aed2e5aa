namespace VenueStreams.Testing;

/// <summary>A venue's read endpoints. A method refuses a request by throwing <see cref="RefusalException"/>.</summary>
internal abstract class RestApi
{
    public abstract string BasePath { get; }

    /// <summary>Runs outside the simulator's lock, since checking a signature is slow.</summary>
    public virtual void Authenticate(VenueRequest request)
    {
    }

    /// <summary>Runs under the simulator's lock.</summary>
    public abstract byte[] Answer(VenueRequest request);

    public abstract byte[] ErrorBody(int status, string message);
}
