using System.Net.Sockets;
using NATS.Client.Core;
using NATS.Client.JetStream;

namespace VenueStreams.Nats;

/// <summary>JetStream's error codes, and which failures can pass.</summary>
internal static class ServerErrors
{
    public const int NoMessageFound = 10037;
    public const int MessageTooLarge = 10054;

    private const int TooFewPeers = 10005;
    private const int TemporarilyUnavailable = 10008;
    private const int NotEnabledForAccount = 10039;
    private const int NameInUse = 10058;
    private const int SubjectsOverlap = 10065;
    private const int NotEnabled = 10076;
    private const int StreamOffline = 10118;
    private const int CopyInProgress = 10158;

    /// <summary>No answer, a server in trouble, or something missing that can be created again.</summary>
    public static bool IsTransient(Exception? exception) => exception switch
    {
        NatsJSApiException refusal => refusal.Error is { Code: 404 or 408 or 429 or >= 500 }
            or { ErrCode: CopyInProgress },
        NatsPayloadTooLargeException => false,
        _ => exception is NatsException or OperationCanceledException or TimeoutException or IOException
            or SocketException,
    };

    public static bool IsSwitchedOff(Exception exception) => exception
        is NatsNoRespondersException or NatsJSApiException { Error.ErrCode: NotEnabled or NotEnabledForAccount };

    /// <summary>A cluster that has no leader says so, or says nothing. A new leader may not know all its peers yet.</summary>
    public static bool IsLeaderless(Exception? exception) => exception switch
    {
        NatsJSApiException refusal => refusal.Error.ErrCode is TemporarilyUnavailable or StreamOffline or TooFewPeers,
        _ => exception is not null && !IsSwitchedOff(exception) && IsTransient(exception),
    };

    public static async ValueTask<T> GetOrCreateAsync<T>(Func<ValueTask<T>> get, Func<ValueTask<T>> create)
        where T : class
    {
        if (await FindAsync(get).ConfigureAwait(false) is { } existing)
        {
            return existing;
        }

        try
        {
            return await create().ConfigureAwait(false);
        }
        catch (NatsJSApiException taken) when (taken.Error.ErrCode is NameInUse or SubjectsOverlap)
        {
            // Another process may have been quicker. When two create at once, the server reports an overlap.
            if (await FindAsync(get).ConfigureAwait(false) is { } theirs)
            {
                return theirs;
            }

            throw;
        }
    }

    private static async ValueTask<T?> FindAsync<T>(Func<ValueTask<T>> get)
        where T : class
    {
        try
        {
            return await get().ConfigureAwait(false);
        }
        catch (NatsJSApiException missing) when (missing.Error.Code == 404)
        {
            return null;
        }
    }
}
