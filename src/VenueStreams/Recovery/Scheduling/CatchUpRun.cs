using VenueStreams.Adapters;
using VenueStreams.Time;

namespace VenueStreams.Recovery;

/// <summary>
/// One read of one task. It does no I/O: whoever drives it answers <see cref="Pending"/>. A task is one job, and the plan
/// of an adapter without tasks is several, of which a failed one is dropped while the others go on.
/// </summary>
internal sealed class CatchUpRun(IEnumerable<IEnumerable<RestCall>> jobs, int mostCallsPerJob)
{
    private readonly IEnumerator<IEnumerable<RestCall>> _jobs = jobs.GetEnumerator();
    private IEnumerator<RestCall>? _job;
    private int _callsOfJob;

    public required Instant Began { get; init; }

    /// <summary>Whatever was under way before this had reached both REST and the socket when the read began.</summary>
    public required Moment SettledBefore { get; init; }

    /// <summary>The accounts that a plan is to cover. Null for all, and for a task.</summary>
    public HashSet<string>? Accounts { get; init; }

    /// <summary>The demands that it is to meet.</summary>
    public Demand Demand { get; set; }

    /// <summary>The call to make next. Null when every job has ended.</summary>
    public RestCall? Pending { get; private set; }

    public int Calls { get; private set; }

    /// <summary>At least one of its calls has had a good reply.</summary>
    public bool HasBeenServed { get; set; }

    /// <summary>How often the pending call has failed.</summary>
    public int FailedAttempts { get; set; }

    /// <summary>The first thing that went wrong. It may still hold secrets.</summary>
    public string? Failure { get; private set; }

    public FailureKind FailureKind { get; private set; }

    /// <summary>How many of the lists that it has begun to read are not proven yet.</summary>
    public int UnprovenLists { get; set; }

    /// <summary>It has left a list at a page that did not join.</summary>
    public bool HasStoppedShort { get; set; }

    /// <summary>What surprised it. It may still hold secrets.</summary>
    public string? Doubt { get; set; }

    /// <summary>It shows nothing of the time after this. Null when nothing limits it.</summary>
    public VenueTime? ProvenUpTo { get; set; }

    public bool IsProven => Failure is null && UnprovenLists == 0;

    public void LimitTo(VenueTime? time) => ProvenUpTo = time < ProvenUpTo ? time : ProvenUpTo ?? time;

    /// <summary>Goes on to the first call, or to the next once the pending one has its result.</summary>
    public void Continue()
    {
        FailedAttempts = 0;
        while (true)
        {
            try
            {
                if (MoveToNextCall())
                {
                    return;
                }

                DropJob();
                if (!_jobs.MoveNext())
                {
                    return;
                }

                _job = _jobs.Current.GetEnumerator();
            }
            catch (Exception exception)
            {
                Note($"a reply could not be used: {exception.Message}", FailureKind.Refused);
                DropJob();
            }
        }
    }

    /// <summary>Gives up the current job and goes on with the next.</summary>
    public void Fail(string reason, FailureKind kind)
    {
        Note(reason, kind);
        DropJob();
        Continue();
    }

    public void Abandon()
    {
        DropJob();
        _jobs.Dispose();
    }

    private bool MoveToNextCall()
    {
        if (_job?.MoveNext() != true)
        {
            return false;
        }

        Pending = _job.Current;
        Calls++;
        if (++_callsOfJob > mostCallsPerJob)
        {
            Note($"GET {Pending.Path} has more pages than MaximumPages", FailureKind.OurLimit);
            return false;
        }

        return true;
    }

    private void Note(string reason, FailureKind kind)
    {
        if (Failure is null)
        {
            Failure = reason;
            FailureKind = kind;
        }
    }

    private void DropJob()
    {
        _job?.Dispose();
        _job = null;
        Pending = null;
        _callsOfJob = 0;
    }
}

internal enum FailureKind
{
    /// <summary>The venue answered, and not with what was asked for.</summary>
    Refused,

    /// <summary>No reply, or a server's error. It may have struck every request alike.</summary>
    Unavailable,

    /// <summary>The venue's rate limit or our limit of pages, which say nothing against the task.</summary>
    OurLimit,
}
