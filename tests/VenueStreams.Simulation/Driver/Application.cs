namespace VenueStreams.Simulation;

/// <summary>
/// An application with a database. Now and then, between any two events, it commits what it has read together with a
/// checkpoint. A crash rolls the rest back, so a correct client leaves each fact in the books exactly once. One whose
/// checkpoint lags books each fact at once instead, and saves checkpoints as the client does with a store.
/// </summary>
internal sealed class Application
{
    // With more, reading every account's progress after each event would take longer than the events.
    private const int MostAccountsToFollow = 10;

    private readonly Stage _stage;
    private readonly Bookkeeper _bookkeeper;
    private readonly Distortion _distortion;
    private Actor? _reading;
    private Wakeup? _wakeup;
    private TimeSpan _commitAt;
    private DateTimeOffset? _queuedAt;
    private long _changesSaved;
    private int _eventsToCrash = -1;
    private int _factsToFail = -1;

    public Application(Stage stage, string label)
    {
        _stage = stage;
        _bookkeeper = new(stage, this);
        _distortion = new(stage);
        Label = label;
    }

    /// <summary>Begins its lines in the trace.</summary>
    public string Label { get; }

    public BookKeeping Keeping => _stage.Setup.Keeping;

    public Books Books { get; } = new();

    public Audit? Audit { get; set; }

    public Outages Outages { get; } = new();

    /// <summary>Null while it is down.</summary>
    public ClientProcess? Process { get; private set; }

    /// <summary>Those of its latest run.</summary>
    public VenueOptions Options { get; private set; } = null!;

    /// <summary>How many times it has started.</summary>
    public int Runs { get; private set; }

    /// <summary>A handler has failed in this run, so the checkpoint's marks stand still.</summary>
    public bool HasUnfinishedEvent { get; private set; }

    public Checkpoint? Checkpoint { get; private set; }

    /// <summary>The accounts that were taken out of its settings while it was down.</summary>
    public HashSet<string> Dropped { get; } = [];

    public Status? Status => Process?.Feed.Store.Status;

    public bool IsLive => Status?.State == SessionState.Live;

    public bool IsStalled
    {
        get;
        set
        {
            field = value;
            _wakeup?.Now();
        }
    }

    /// <summary>The longest time between two commits.</summary>
    public TimeSpan CommitInterval { get; set; } = TimeSpan.FromSeconds(8);

    private Reading Reading => new(_queuedAt ?? _stage.Timeline.GetUtcNow(), _stage.Timeline.GetUtcNow());

    public void Start()
    {
        // One that started behind a firewall cannot tell that from a wrong key, and the application starts it again.
        if (Process is { Actor.IsAlive: false, CredentialsHaveWorked: false } faulted)
        {
            faulted.Restart();
        }

        if (Process is not null)
        {
            return;
        }

        var process = Process = new(_stage, this, Checkpoint?.ToJson() is { } stored ? Checkpoint.FromJson(stored) : null);
        Options = process.Options;
        Runs++;
        Dropped.Clear();
        _reading = new(_stage.Timeline);
        _wakeup = new(_reading, Read);
        _eventsToCrash = -1;
        process.Actor.Stepped = OnStepped;
        if (Keeping == BookKeeping.CheckpointLags)
        {
            SaveLikeAStore(process, _reading);
        }

        Commit();
        process.Actor.Run(process.Start);
    }

    /// <summary>Closes the session, reads what is left and commits it.</summary>
    public void Stop()
    {
        if (Process is { Actor.IsAlive: true } process)
        {
            _eventsToCrash = -1;
            process.End();
            Commit(afterReading: true);
            Audit?.OnAllCommitted();
        }

        Crash();
    }

    public void Crash()
    {
        Process?.Crash();
        Process = null;
        HasUnfinishedEvent = false;
        _queuedAt = null;
        _reading?.Stop();
        _bookkeeper.RollBack();
        Audit?.OnRunEnded();
    }

    /// <summary>Crashes in the middle of reading, just after some later event has been committed.</summary>
    public void CrashAfter(int events) => _eventsToCrash = events;

    /// <summary>Has its handler fail on some later fill or movement. A negative count calls that off.</summary>
    public void FailAfter(int facts) => _factsToFail = facts;

    public void Commit(bool afterReading = false)
    {
        while (afterReading && TryRead() is { } next)
        {
            Handle(next);
        }

        Commit(including: null);
    }

    private void SaveLikeAStore(ClientProcess process, Actor reading)
    {
        process.Reader.SaveAhead = () =>
        {
            Commit(including: null);
            return Task.CompletedTask;
        };
        reading.Every(_stage.Between(TimeSpan.FromSeconds(1), 4 * CommitInterval), () =>
        {
            if (process.Reader.Changes != _changesSaved)
            {
                Commit(including: null);
            }
        });
    }

    private void OnStepped()
    {
        if (Process?.Queue.Batches.TryPeek(out _) == true)
        {
            _queuedAt ??= _stage.Timeline.GetUtcNow();
            if (!IsStalled)
            {
                _wakeup!.In(TimeSpan.FromMicroseconds(200));
            }
        }
    }

    private void Read()
    {
        while (!IsStalled && TryRead() is { } next)
        {
            var wasHandled = Handle(next);
            var crashes = _eventsToCrash >= 0 && _eventsToCrash-- == 0;
            if (Keeping == BookKeeping.Transactional && (crashes || (_stage.Timeline.Elapsed >= _commitAt && _stage.Random.Next(4) == 0)))
            {
                Commit(including: wasHandled ? next : null);
            }

            if (crashes)
            {
                Crash();
            }
        }
    }

    /// <summary>Asking for an event finishes the one before, which may move the accounts' progress.</summary>
    private VenueEvent? TryRead()
    {
        if (Process is not { } process)
        {
            return null;
        }

        var next = process.Reader.TryRead(default);
        if (_stage.Simulator.Accounts.Count <= MostAccountsToFollow)
        {
            _bookkeeper.TakeProgress(process.State.Accounts, Reading);
        }

        _queuedAt = next is null ? null : _queuedAt;
        return next;
    }

    /// <summary>Returns false when the handler has failed.</summary>
    private bool Handle(VenueEvent next)
    {
        _stage.Trace?.WriteLine($"{_stage.Timeline.GetUtcNow():O} {Label}{EventJson.Serialize(next)}");
        if (next is Fill or Movement && _factsToFail >= 0 && _factsToFail-- == 0)
        {
            _stage.Trace?.WriteLine($"{Label}the handler fails");
            _stage.Reached.Add(Coverage.FailedHandler);
            Process!.Reader.MarkUnfinished(next);
            HasUnfinishedEvent = true;
            _bookkeeper.TakeUnfinished((AccountEvent)next);
            return false;
        }

        foreach (var shown in _distortion.Apply(next))
        {
            _bookkeeper.Take(shown, Reading);
        }

        return true;
    }

    private void Commit(VenueEvent? including)
    {
        Checkpoint = Process!.Reader.TakeCheckpoint(including);
        _changesSaved = Process.Reader.Changes;
        _commitAt = _stage.Timeline.Elapsed + _stage.Between(TimeSpan.Zero, CommitInterval);
        _stage.Trace?.WriteLine($"{Label}commit");
        _bookkeeper.TakeProgress(Process.State.Accounts, Reading);
        _bookkeeper.Commit();
        Audit?.OnCheckpoint(isFrozen: HasUnfinishedEvent);
    }
}
