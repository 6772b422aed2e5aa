using VenueStreams.Json;

namespace VenueStreams.Adapters;

internal sealed partial class Feed
{
    private CatchUpRun? _run;
    private long _factsAtStart;

    /// <summary>The REST call that the catch-up waits for.</summary>
    public RestCall? PendingCall => _run?.Pending;

    /// <summary>The first thing that has gone wrong in the running catch-up.</summary>
    public string? CatchUpFailure => _run?.Failure is { } failure ? _redactor.Line(failure) : null;

    /// <summary>What was wrong with the last reply, or with a row of it. It may still hold secrets.</summary>
    public string? ReplyProblem { get; private set; }

    private void ApplyCatchUp(FeedInput input)
    {
        _emitter.Origin = Origin.Recovered;
        switch (input.Kind)
        {
            case InputKind.CatchUp:
                Context.DrainedAt = input.DrainedAt ?? input.At;
                Context.BeginCatchUp(input.Everything);
                _factsAtStart = Context.Histories.Memory.Added;
                _run = new(Context.CanCatchUp ? _reader.PlanCatchUp() ?? [] : [], _settings.MaximumPages);
                break;
            case InputKind.Reply when CallFor(input) is { } call:
                OnReply(call, input);
                break;
            case InputKind.Failure when CallFor(input) is not null:
                _run!.Fail(input.Text ?? "");
                break;
            case InputKind.CaughtUp:
                Release();
                _emitter.Origin = Context.CanCatchUp ? Origin.Recovered : Origin.Live;
                Context.CatchUpSucceeded = _run is { Failure: null, Pending: null };
                _reader.Reconcile();
                Store.SuspectsLoss = Context.HasSuspects;
                AbandonCatchUp();
                break;
        }

        // A waiting message must meet its recovered twin while that is still remembered.
        if (_run?.Failure is not null || (_run is not null && Context.Histories.Memory.Added - _factsAtStart > Context.Histories.Memory.Capacity / 2))
        {
            Release();
        }

        _emitter.Origin = Origin.Live;
    }

    /// <summary>Live, this is always the pending call. In a replay, jobs that the recording has no reply for are passed over.</summary>
    private RestCall? CallFor(FeedInput input)
    {
        while (PendingCall is { } call && call.Path != input.Request?.Split('?')[0])
        {
            _run!.Fail($"the recording has no reply to GET {call.Path}");
        }

        return PendingCall;
    }

    private void OnReply(RestCall call, FeedInput reply)
    {
        var json = new JsonCursor(reply.Bytes);
        call.IsRefused = reply.Refused;
        ReplyProblem = call.IsRefused ? null : call.ReadReply(ref json);

        // A list of open orders or positions with a row left out would close that one, so only a history may lose rows.
        if (ReplyProblem is { } problem && (!call.HasResult || call.HistoryName is null))
        {
            _run!.Fail(problem);
            return;
        }

        if (json.Problems is { } problems)
        {
            ReportLostRows(Context.Histories.Get(call.HistoryName!), problems, json.UnreadableRows);
        }

        _run!.Continue();
    }

    private void ReportLostRows(History history, List<JsonProblem> problems, int count)
    {
        var gap = new Gap
        {
            Account = history.Account,
            Key = FormattableString.Invariant($"{Store.Venue}:gap:{history.Name}:{FactMemory.Hash(problems[^1].Text):x32}:{count}"),
            Scope = GapScope.Account,
            Reason = FormattableString.Invariant($"{history.Name}: {count} of the venue's rows could not be read: {_redactor.Line(problems[0].Reason)}."),
            To = Context.VenueNow,
        };
        if (history.EmitOnce(gap, (history.Cursor ?? 0) + 1, awaited: true))
        {
            Report(problems, count);
        }
    }

    private void AbandonCatchUp()
    {
        Context.IsFirstCatchUp &= _run is null;
        _run?.Abandon();
        _run = null;
    }
}
