namespace VenueStreams.Simulation;

/// <summary>Audits each application, and checks that it is live soon after the faults and is called current only when it is.</summary>
internal sealed class Judge
{
    private readonly Stage _stage;
    private readonly List<Audit> _audits;
    private TimeSpan _slowestRecovery;

    public Judge(Stage stage)
    {
        _stage = stage;
        _audits = [.. stage.Applications.Select(application => new Audit(stage, application, this))];
        SharedBooks = stage.Setup is { Clients: > 1 } or { Keeping: BookKeeping.CheckpointLags } ? new(Report) : null;
        new Actor(stage.Timeline).Every(TimeSpan.FromSeconds(5), () => stage.Applications.ForEach(CheckCurrency));
    }

    /// <summary>The longest pause after rate limits is two minutes, and a dead socket takes one to find and replace.</summary>
    public TimeSpan Soon { get; init; } = TimeSpan.FromMinutes(3);

    /// <summary>A lost frame is found by the next routine read, and a refused history takes a few to be set aside.</summary>
    public TimeSpan Healing { get; init; } = TimeSpan.FromSeconds(200);

    /// <summary>How long it may take to read every history once.</summary>
    public TimeSpan Pass { get; init; } = TimeSpan.FromSeconds(15);

    public List<string> Problems { get; } = [];

    /// <summary>Null when each fact is given to the books once.</summary>
    public SharedBooksRule? SharedBooks { get; }

    public int Facts => Truth.Facts.Count;

    private Truth Truth => _audits[0].Truth;

    private Books Books => _stage.Application.Books;

    public void AwaitLive()
    {
        var began = _stage.Timeline.Elapsed;
        _stage.Timeline.RunUntil(() => _stage.Applications.TrueForAll(application => application.IsLive), Soon);
        CheckLive("not live");
        var took = _stage.Timeline.Elapsed - began;
        _slowestRecovery = took > _slowestRecovery ? took : _slowestRecovery;
    }

    /// <summary>Call it when the faults have stopped and nothing is pending at the venue.</summary>
    public void CheckAfterHealing()
    {
        _stage.Trace?.WriteLine($"{_stage.Timeline.GetUtcNow():O} the faults have stopped, but for {_stage.Refused ?? "none"}");
        AwaitLive();
        _stage.Timeline.RunFor(Healing);
        CheckLive("not live after healing");
        _stage.Applications.ForEach(application => application.Commit(afterReading: true));
        _audits.ForEach(audit => audit.CheckAfterHealing());
    }

    /// <summary>Call it after <see cref="CheckAfterHealing"/>.</summary>
    public void CheckHistory() => HistoryRule.Check(_stage, Truth).ToList().ForEach(Report);

    public void Report(string problem)
    {
        Problems.Add($"{problem} (judged at {_stage.Timeline.GetUtcNow():O})");
        _stage.Trace?.WriteLine($"broken {Problems[^1]}");
    }

    public Outcome Conclude(int faults) => new(_stage.Scenario.Name, Facts, faults, _stage.Timeline.Elapsed, Problems)
    {
        Recovered = Books.Recovered,
        Gaps = Books.GapsOpened,
        OpenGaps = Books.OpenGaps.Count,
        Missing = Truth.Facts.Count(fact => fact.IsMissing),
        SlowestRecovery = _slowestRecovery,
        Digest = Books.Digest,
        Reached = _stage.Reached,
    };

    private void CheckLive(string rule)
    {
        foreach (var application in _stage.Applications.Where(application => !application.IsLive))
        {
            Report($"{rule}: {EventJson.Serialize(application.Status!)}");
        }
    }

    private void CheckCurrency(Application application)
    {
        if (application.Process is not { } process || !process.State.IsCurrent() || Problems.Count > 0)
        {
            return;
        }

        if (process.Connection is null || process.Connection.PausedFor > TimeSpan.FromSeconds(1))
        {
            Report("not current: the state is called current, and its socket is not being read");
        }
        else if (_stage.Timeline.Elapsed - process.Rest.AnsweredAt > process.Options.CatchUpInterval + TimeSpan.FromMinutes(1))
        {
            Report("not current: the state is called current, and REST has been silent for a minute beyond its interval");
        }
    }
}
