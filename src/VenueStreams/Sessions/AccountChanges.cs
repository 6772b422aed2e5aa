using VenueStreams.Adapters;
using VenueStreams.Delivery;

namespace VenueStreams.Sessions;

/// <summary>
/// Carries a change of accounts to the adapter, the feed, the checkpoint and the socket. It waits for nothing. The
/// checkpoint's list of accounts changes at once, ahead of the queued events, so that the next start accepts it.
/// Callers take turns, and hold no session's lock.
/// </summary>
/// <param name="adapter">Has the accounts that the application wants.</param>
/// <param name="subscriptions">Follows the adapter's topics.</param>
/// <param name="feed">Null before the session has started.</param>
/// <param name="reader">Guards the checkpoint.</param>
internal sealed class AccountChanges(VenueAdapter adapter, Subscriptions subscriptions, Feed? feed, EventReader reader)
{
    /// <summary>With no account named, a session watches every party, or else only market data.</summary>
    private bool WatchesEveryParty => adapter is { Accounts.Count: 0, HasAccountEvents: true };

    /// <summary>Returns what the venue has against the new topics, if anything.</summary>
    /// <exception cref="InvalidOperationException">The session watches every account.</exception>
    public Task<string?> Add(string account)
    {
        ThrowIfEveryParty();
        if (feed is not null)
        {
            var others = reader.CaptureOthersOfVenue(feed.Name, adapter.Venue.Name);
            var start = others.Count == 0 ? [] : StartAfterMove(account, feed, others);
            lock (feed.Gate)
            {
                start = feed.AddAccount(account, start, adapter.Clock.Now);
            }

            reader.Amend(() => feed.Progress.AddAccount(account, start));
        }

        return subscriptions.Follow(() => adapter.Accounts = [.. adapter.Accounts.Union([account])]);
    }

    /// <summary>Returns the end of the account's last read.</summary>
    /// <exception cref="InvalidOperationException">The session watches every account, or would afterwards.</exception>
    public Task Remove(string account)
    {
        ThrowIfEveryParty();
        var before = adapter.Accounts;
        _ = subscriptions.Follow(() =>
        {
            adapter.Accounts = [.. before.Where(other => other != account)];
            if (WatchesEveryParty)
            {
                adapter.Accounts = before;
                throw new InvalidOperationException(
                    "This is the session's last account, and with none it would watch all. Remove the session instead.");
            }
        });
        subscriptions.DropThoseOf(account);
        return feed is null ? Task.CompletedTask : Depart(feed, account).LastRead;
    }

    /// <summary>Begins the removal of the whole session, which <see cref="Feed.OnRemoved"/> completes.</summary>
    public (decimal Removal, Task LastRead) RemoveSession() => Depart(feed!, account: null);

    private (decimal Removal, Task LastRead) Depart(Feed running, string? account)
    {
        var lastRead = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        decimal removal = 0;
        reader.Amend(() => removal = running.Progress.BeginRemoval(account, running.HasAccountEvents));
        lock (running.Gate)
        {
            running.BeginDeparture(account, removal, adapter.Clock.Now, lastRead.SetResult);
        }

        return (removal, lastRead.Task);
    }

    private List<(string, decimal)> StartAfterMove(string account, Feed running, List<SessionCheckpoint> others) =>
        new AccountMoves(reader.CaptureQueued(running.Name)!, others, adapter.Clock.Now.LocalTime).StartOf(account);

    private void ThrowIfEveryParty()
    {
        if (WatchesEveryParty)
        {
            throw new InvalidOperationException("The session names no account, so it watches all that its key can see.");
        }
    }
}
