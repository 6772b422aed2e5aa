namespace VenueStreams.Simulation;

/// <summary>Holds what one application commits against the truth, event by event and once more after each healing.</summary>
internal sealed class Audit
{
    private readonly Stage _stage;
    private readonly Application _application;
    private readonly Judge _judge;
    private readonly Evidence _evidence;
    private readonly Trouble _trouble;
    private readonly OnceRule _once;
    private readonly DeliveryRule _delivery;
    private readonly CoverRule _cover;
    private readonly GapShapeRule _shapes;
    private readonly OpenGapRule _openGaps;
    private readonly Dictionary<string, DateTimeOffset> _openedAt = [];
    private DateTimeOffset? _firstLiveAt;

    public Audit(Stage stage, Application application, Judge judge)
    {
        _stage = stage;
        _application = application;
        _judge = judge;
        Truth = new(stage);
        _evidence = new(stage, Truth, application.Books);
        _trouble = new(stage);
        _once = new(stage, application, Truth, judge.Report);
        _delivery = new(stage, Truth, application.Books);
        _cover = new(application, Truth, _evidence, judge.Report);
        _shapes = new(stage, Truth, _trouble, _once);
        _openGaps = new(stage, application, Truth, _cover);
        stage.FaultStruck += _trouble.OnFault;
        application.Audit = this;
    }

    public Truth Truth { get; }

    private Slacks Slacks => new(_application.Options, _judge.Pass);

    private DateTimeOffset Now => _stage.Timeline.GetUtcNow();

    public void OnFrameRead(byte[] frame) => _delivery.OnFrameRead(frame);

    /// <summary>Call it before the books take the event.</summary>
    public void OnBooking(VenueEvent venueEvent, Reading reading)
    {
        switch (venueEvent)
        {
            case Fill or Movement or PendingFill:
                Book((AccountEvent)venueEvent);
                break;
            case Gap gap:
                Open(gap, reading);
                break;
            case GapClosed closed when _application.Books.OpenGaps.GetValueOrDefault(closed.GapKey) is { } gap:
                Close(gap, reading);
                break;
            case Status { State: SessionState.Live }:
                _firstLiveAt ??= reading.ReadAt;
                break;
        }
    }

    public void OnUnfinished(AccountEvent fact) => _once.Identify(fact)?.WasUnfinished = true;

    public void OnProgress(AccountProgress progress, Reading reading)
    {
        _cover.OnProgress(progress, reading);
        if (progress.CompleteThrough > progress.CompleteFrom)
        {
            _evidence.OnProven(progress.Account);
        }
    }

    public void OnCheckpoint(bool isFrozen)
    {
        _evidence.OnCheckpoint(isFrozen);
        if (!isFrozen)
        {
            _trouble.OnCheckpoint(Now);
        }
    }

    public void OnAllCommitted() => _delivery.OnAllCommitted();

    public void OnRunEnded()
    {
        _evidence.OnRunEnded();
        _delivery.OnRunEnded();
    }

    public void CheckAfterHealing()
    {
        _delivery.OnAllCommitted();
        _cover.CheckAfterHealing();
        List<string> problems =
        [
            .. _delivery.CheckAfterHealing(),
            .. _openGaps.CheckAfterHealing(),
            .. FindAccountsBehind(),
            .. _application.Books.Mirror.Differences(_stage.Simulator.Ledger, _stage.IsRefused),
        ];
        problems.ForEach(_judge.Report);
        Truth.ForgetFrames();
        if (_stage.Refused is null)
        {
            _trouble.OnHealed(Now);
            Truth.ForgetWaits();
        }
    }

    private void Book(AccountEvent delivered)
    {
        if (_judge.SharedBooks is { } shared && _once.Identify(delivered) is { } known)
        {
            shared.Book(known, delivered);
        }

        if (_once.Book(delivered, _application.Runs) is { } fact)
        {
            _evidence.OnBooked(fact);
            NoteLeg(fact.Leg);
        }
    }

    private void Open(Gap gap, Reading reading)
    {
        // One that is still open was judged when it first came.
        var isRepeat = _application.Books.OpenGaps.GetValueOrDefault(gap.Key!) is { } open
            && (open.Kind, open.From, open.To, open.Total) == (gap.Kind, gap.From, gap.To, gap.Total);
        if (!isRepeat && _shapes.Check(gap, reading, Slacks) is { } problem)
        {
            _judge.Report(problem);
        }

        _openedAt.TryAdd(gap.Key!, reading.QueuedAt);
        _cover.OnOpened(gap);
        NoteLeg(gap.LegId);
    }

    private void Close(Gap gap, Reading reading)
    {
        _openedAt.Remove(gap.Key!, out var openedAt);
        var vouchedFor = reading.QueuedAt - Slacks.Unconfirmed;
        var isOfTheSession = gap is { Kind: GapKind.Unread, Scope: GapScope.Account, Symbol: null }
            && (gap.Account is null || _stage.Simulator.Accounts.Count == 1);
        if (gap.To is { } to)
        {
            vouchedFor = gap.Kind == GapKind.Quantity ? to - Slacks.Total : reading.QueuedAt - _application.Options.RestLag;
        }
        else if (isOfTheSession)
        {
            vouchedFor = new[] { vouchedFor, _application.Outages.EndOfTheOneAt(openedAt, notAfter: reading.QueuedAt) }.Max();
        }

        _cover.OnClosed(gap, vouchedFor);
    }

    private void NoteLeg(string? leg)
    {
        if (leg is not null)
        {
            _openGaps.OnLegChanged(leg);
        }
    }

    /// <summary>A client that never vouched for anything would break no other rule.</summary>
    private IEnumerable<string> FindAccountsBehind()
    {
        var refusesAll = !_application.Options.CatchUp
            || _stage.Scenario.Venue is DltSimulatorOptions { RefuseTrades: true }
            || (_stage.Simulator is JojoSimulator && _stage.Refused is not null);
        var known = _application.Process!.State.Accounts.ToDictionary(progress => progress.Account ?? "");
        return from account in refusesAll ? [] : _stage.Simulator.Accounts.Except(_stage.Unwatched)
               let progress = known.GetValueOrDefault(account)
               where account != _stage.Refused
               where progress is null || !IsRecent(progress.CompleteThrough) || !StartsInTime(progress)
               select $"behind: {account} is complete from {progress?.CompleteFrom:O} through {progress?.CompleteThrough:O}";
    }

    private bool IsRecent(DateTimeOffset? through) => through >= Now - Slacks.Trail || Truth.MayAwaitAMatchAt(through, Now - Slacks.Trail);

    /// <summary>The promise begins at the chosen time, or else when the session is first live.</summary>
    private bool StartsInTime(AccountProgress progress)
    {
        var promised = _stage.StartFrom ?? _firstLiveAt;
        var first = Truth.Facts.Find(fact => fact.Account == progress.Account && fact.Time >= promised && fact.BookedKey is not null);
        return progress.CompleteFrom <= (first?.Time ?? Now) + Slacks.Clock;
    }
}
