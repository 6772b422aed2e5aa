namespace VenueStreams.Adapters;

/// <summary>Steps through the jobs of one catch-up. It does no I/O: whoever drives it answers <see cref="Pending"/>.</summary>
internal sealed class CatchUpRun
{
    private readonly IEnumerator<IEnumerable<RestCall>> _jobs;
    private readonly int _mostCallsPerJob;
    private IEnumerator<RestCall>? _job;
    private int _calls;

    public CatchUpRun(IEnumerable<IEnumerable<RestCall>> plan, int mostCallsPerJob)
    {
        (_jobs, _mostCallsPerJob) = (plan.GetEnumerator(), mostCallsPerJob);
        Continue();
    }

    /// <summary>The call to make next. Null when every job has ended.</summary>
    public RestCall? Pending { get; private set; }

    /// <summary>The first thing that went wrong. It may still hold secrets.</summary>
    public string? Failure { get; private set; }

    /// <summary>Goes on, now that the pending call has its result.</summary>
    public void Continue()
    {
        while (true)
        {
            try
            {
                if (_job?.MoveNext() == true)
                {
                    Pending = _job.Current;
                    if (++_calls <= _mostCallsPerJob)
                    {
                        return;
                    }

                    Failure ??= $"GET {Pending.Path} has more pages than MaximumPages";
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
                Failure ??= $"a reply could not be used: {exception.Message}";
                DropJob();
            }
        }
    }

    /// <summary>Gives up the current job and goes on with the next.</summary>
    public void Fail(string reason)
    {
        Failure ??= reason;
        DropJob();
        Continue();
    }

    public void Abandon()
    {
        DropJob();
        _jobs.Dispose();
    }

    private void DropJob()
    {
        _job?.Dispose();
        (_job, Pending, _calls) = (null, null, 0);
    }
}
