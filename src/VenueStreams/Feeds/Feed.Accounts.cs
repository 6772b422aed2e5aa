using VenueStreams.Time;

namespace VenueStreams.Adapters;

// Accounts that come and go while the session runs. One that leaves keeps its cursors, as over a restart.
internal sealed partial class Feed
{
    /// <summary>Returns the marks of the account's start, which must be stored before anything can be missed.</summary>
    public List<(string Name, decimal Value)> AddAccount(
        string account, List<(string Name, decimal Value)> startAfterMove, in Instant now)
    {
        Begin(now);
        CatchUp.Departures.CallBack(account);
        if (!CatchUp.Accounts.Add(account))
        {
            return [];
        }

        Recorder?.OnAccountAdded(account, now);
        HasAccountEvents = true;
        var start = CatchUp.Start.Add(account, _settings.StartFrom, startAfterMove);
        _emitter.Outlet.Add(new AccountProven(account, CatchUp.Completeness.ProgressOf(account)));
        _reader.OnAccountAdded(account);
        if (start.Count == 0 && !Context.CanCatchUp)
        {
            ReportUnwatched(account);
        }

        ReportMoves();
        CatchUp.SuspectLoss(account, "the account has been added");
        Flush();
        return start;
    }

    /// <summary>Lets an account leave after a last read, or with null makes that read for the whole session.</summary>
    /// <param name="account">Null for the session, which its owner ends afterwards.</param>
    /// <param name="removal">Its <see cref="AccountMarks.Leaving"/> mark.</param>
    /// <param name="now">The time.</param>
    /// <param name="ended">Called under the session's lock.</param>
    public void BeginDeparture(string? account, decimal removal, in Instant now, Action ended)
    {
        Begin(now);
        CatchUp.Departures.Begin(account, now, hasLeft =>
        {
            if (hasLeft && account is not null)
            {
                _emitter.Outlet.Add(new RemovalFinished(account, removal));
            }

            ended();
        });
        if (Store.Status?.State is SessionState.Faulted or SessionState.Closed)
        {
            EndDepartures(isSessionEnding: true);
            Flush();
        }
    }

    /// <summary>The session has ended, and is taken out of its client.</summary>
    public void OnRemoved(decimal removal, in Instant now)
    {
        Begin(now);
        CatchUp.OnSessionEnding();
        _emitter.Outlet.Add(new RemovalFinished("", removal));
        Recorder?.OnRemoved(now);
        Flush();
    }

    /// <summary>An earlier run has removed the session, and ended before its last events were finished.</summary>
    public void FinishRemoval(decimal removal, in Instant now)
    {
        CatchUp.Gaps.BeginOutage(now.Moment);
        OnRemoved(removal, now);
    }

    /// <summary>Lets those leave that are due, or with <paramref name="isSessionEnding"/> all.</summary>
    public void EndDepartures(bool isSessionEnding)
    {
        var now = _emitter.Arrival.At;
        if (_frames.IsHolding && CatchUp.Departures.AreUnderWay)
        {
            Release(now);
            Begin(now);
        }

        foreach (var departure in CatchUp.Departures.TakeDue(now.Moment, isSessionEnding))
        {
            CatchUp.Departures.Complete(departure, now.Moment);
            if (departure.Account is { } account)
            {
                DropAccount(account);
            }

            departure.Ended(true);
        }
    }

    /// <summary>The account leaves the reader and the state. Its tasks must have left the schedule.</summary>
    private void DropAccount(string account)
    {
        Recorder?.OnAccountRemoved(account, _emitter.Arrival.At);
        CatchUp.Accounts.Remove(account);
        CatchUp.Start.Keep(account);
        CatchUp.Completeness.OnLeft(account);
        HasAccountEvents = Context.Accounts.Count > 0;
        _emitter.OpenItems.Leave(Store.Remove(account));
        _emitter.Outlet.Add(new AccountProven(account, null));
        _reader.OnAccountRemoved(account);
    }

    /// <summary>An earlier run has removed these accounts, and ended before their last events were finished.</summary>
    private void FinishRemovals()
    {
        foreach (var (account, removal) in Context.Marks.StartingWith(AccountMarks.Leaving))
        {
            CatchUp.Gaps.OnLeftUnfinished(account, CatchUp.Completeness.StalestTaskOf(account));
            _emitter.Outlet.Add(new RemovalFinished(account, removal));
        }
    }

    /// <summary>The gap ends a little after the account's start, which is known only to within the clock's error.</summary>
    private void ReportMoves()
    {
        foreach (var (account, lastRead) in CatchUp.HasBegun ? Context.Marks.StartingWith(AccountMarks.MovedAfter) : [])
        {
            var from = VenueTime.FromUnixMilliseconds((long)lastRead) - _settings.HistoryOverlap;
            _emitter.EmitGap(new()
            {
                Account = account,
                Kind = GapKind.Unavailable,
                Scope = GapScope.Account,
                Reason = "The account has moved here from another session, and neither has read the time in between.",
                From = VenueTime.Later(from, VenueTime.LongAgo).Value,
                To = Context.StartOf(account) + VenueClock.LargestNudge,
            });
            Context.Marks.Remove(AccountMarks.MovedAfter + account);
        }
    }

    private void ReportUnwatched(string account) => _emitter.EmitGap(new()
    {
        Account = account,
        Kind = GapKind.Unavailable,
        Scope = GapScope.Account,
        Reason = "The account was not watched for a while, and this session does not catch up over REST.",
    });
}
