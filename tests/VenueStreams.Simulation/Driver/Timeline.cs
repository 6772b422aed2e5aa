namespace VenueStreams.Simulation;

/// <summary>The true time, and all that is to happen. Steps run one at a time, by time and then in the order added.</summary>
internal sealed class Timeline : TimeProvider
{
    private const int MostStepsAtOneTime = 1_000_000;

    private static readonly DateTimeOffset Start = new(2031, 3, 3, 0, 0, 0, TimeSpan.Zero);

    private readonly PriorityQueue<(Actor Actor, Action Action), (TimeSpan, long)> _steps = new();
    private long _added;
    private int _stepsAtThisTime;

    public TimeSpan Elapsed { get; private set; }

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public override DateTimeOffset GetUtcNow() => Start + Elapsed;

    public override long GetTimestamp() => Elapsed.Ticks;

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period) =>
        throw new InvalidOperationException("A timer would run on another thread. Use an actor.");

    public void Add(Actor actor, TimeSpan delay, Action action) =>
        _steps.Enqueue((actor, action), (Elapsed + (delay > TimeSpan.Zero ? delay : TimeSpan.Zero), _added++));

    public void RunFor(TimeSpan span) => RunUntil(() => false, span);

    /// <summary>Returns false when the time ran out first.</summary>
    public bool RunUntil(Func<bool> condition, TimeSpan longest)
    {
        var end = Elapsed + longest;
        while (!condition())
        {
            if (!_steps.TryPeek(out var step, out var due) || due.Item1 > end)
            {
                Elapsed = end;
                return false;
            }

            _stepsAtThisTime = due.Item1 == Elapsed ? _stepsAtThisTime + 1 : 0;
            if (_stepsAtThisTime > MostStepsAtOneTime)
            {
                throw new InvalidOperationException("Something spins, and lets no time pass.");
            }

            _steps.Dequeue();
            Elapsed = due.Item1;
            step.Actor.Run(step.Action);
        }

        return true;
    }
}
