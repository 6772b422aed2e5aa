using VenueStreams.Delivery;

namespace VenueStreams.Adapters;

/// <summary>The histories of one session, and what they share.</summary>
internal sealed class HistoryBook
{
    private readonly Dictionary<string, History> _byName = [];

    // By a history's number. It is written for every fact, and here that costs no visit to the history.
    private readonly List<long> _forgottenUpTo = [];

    public HistoryBook(SessionCheckpoint start, Emitter emitter, int factsKept)
    {
        Emitter = emitter;
        Marks = new(start.Marks, emitter.Outlet);
        Memory = new(factsKept, (history, position) => _forgottenUpTo[history] = Math.Max(_forgottenUpTo[history], position));
        foreach (var fact in start.Facts)
        {
            Get(fact.History).Restore(fact);
        }
    }

    public Emitter Emitter { get; }

    public Marks Marks { get; }

    public FactMemory Memory { get; }

    public bool IsFirstCatchUp { get; set; }

    /// <summary>The highest position of a history that has left the memory of facts.</summary>
    public long ForgottenUpTo(int history) => _forgottenUpTo[history];

    public History Get(string name)
    {
        if (!_byName.TryGetValue(name, out var history))
        {
            history = _byName[name] = new(this, name, _forgottenUpTo.Count);
            _forgottenUpTo.Add(long.MinValue);
        }

        return history;
    }

    /// <summary>
    /// A time in whole seconds leaves open whether a row came before the start. The first catch-up ends before anyone is told
    /// that the session is live, so there it may count as old. A later pass must not risk skipping it.
    /// </summary>
    public bool IsBeforeStart(string? account, DateTimeOffset? time) =>
        !(time?.AddSeconds(!IsFirstCatchUp && time.Value.Ticks % TimeSpan.TicksPerSecond == 0 ? 1 : 0) > StartOf(account));

    public DateTimeOffset StartOf(string? account)
    {
        var start = Marks.Find(SessionCheckpoint.StartMark(account ?? "")) ?? Marks.Find(SessionCheckpoint.StartMark("")) ?? 0;
        return DateTimeOffset.FromUnixTimeMilliseconds((long)start) + Emitter.ClockOffset;
    }
}
