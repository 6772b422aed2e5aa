using System.Runtime.InteropServices;
using VenueStreams.Time;

namespace VenueStreams;

/// <summary>
/// The one memory of a session's facts. It drops repeats in this run, and the checkpoint is a view of it.
/// <para>
/// When it is full, its oldest fact leaves. Behind the checkpoint's cursor that costs nothing, since REST never gives
/// the fact again. Beyond it, the fact is folded into a <see cref="FoldedRange"/>. Either way it cannot come twice.
/// </para>
/// <para>Callers hold the session's lock, but for <see cref="FinishedFacts"/>.</para>
/// </summary>
internal sealed class FactStore
{
    // A fact waits for the reader before it leaves, but not for one that has stopped reading.
    private const int MostWaitingForReader = 30_000;

    private readonly Dictionary<string, HistoryRecord> _byName = [];
    private readonly List<HistoryRecord> _histories = [];
    private readonly int _capacity;
    private SharedCounter _finishedFacts;
    private long _firstUnconfirmed;

    public FactStore(SessionCheckpoint start, int capacity)
    {
        _capacity = capacity;
        Keys = new(capacity);
        foreach (var (name, value) in start.Marks)
        {
            Restore(name, (long)Math.Clamp(value, long.MinValue, long.MaxValue));
        }

        foreach (var (history, range) in start.Ranges)
        {
            Get(history).Insert(range with { });
        }

        foreach (var fact in start.Facts.Where(fact => fact.IsAheadOfMarks))
        {
            Uncounted.Add(fact, Get(fact.History));
        }

        // The lowest are the first to leave, as in the run that stored them.
        foreach (var fact in start.Facts.OrderBy(fact => fact.Position).Where(fact => !fact.IsAheadOfMarks && Facts.Find(fact.Hash) is null))
        {
            var traits = fact.IsFinal ? FactTraits.Final : FactTraits.None;
            var history = Get(fact.History).Number;
            _histories[history].Edges.Note(stretch: 0, fact.Position);
            Facts.Add(new() { Hash = fact.Hash, Position = fact.Position, History = history, Traits = traits, Figures = fact.Figures });
        }

        FinishedFacts = Facts.End;
    }

    public FactRing Facts { get; } = new();

    public KeyRing Keys { get; }

    /// <summary>The reader has finished with, or passed over, the facts numbered below this.</summary>
    public long FinishedFacts
    {
        get => Volatile.Read(ref _finishedFacts.Value);
        set => Volatile.Write(ref _finishedFacts.Value, value);
    }

    /// <summary>The facts from this number on are ahead of the marks, which an unfinished event has stopped.</summary>
    public long? FrozenFrom { get; set; }

    public UncountedFacts Uncounted { get; } = new();

    public HistoryRecord Get(string name)
    {
        if (!_byName.TryGetValue(name, out var history))
        {
            history = new(name, _histories.Count);
            _byName[name] = history;
            _histories.Add(history);
        }

        return history;
    }

    public HistoryRecord HistoryOf(in StoredFact fact) => _histories[fact.History];

    /// <summary>Call it between inputs, so that a page of REST and the move of its cursor count together.</summary>
    public void Trim()
    {
        while (Facts.Count > _capacity)
        {
            ref var oldest = ref Facts[Facts.First];
            var history = HistoryOf(oldest);
            var isFinished = Facts.First < FinishedFacts;
            var isConfirmed = oldest.Position <= Math.Min(history.CommittedCursor, history.Cursor);
            var awaitsReader = !isFinished || (!isConfirmed && oldest.Position <= history.Cursor);
            if (awaitsReader && Facts.Count - _capacity <= MostWaitingForReader)
            {
                return;
            }

            if (!oldest.Is(FactTraits.Notice))
            {
                Release(oldest, history, isConfirmed);
            }

            Facts.RemoveOldest();
        }
    }

    public void MarkUnfinished(long first, long end)
    {
        for (var number = Math.Max(first, Facts.First); number < end; number++)
        {
            Facts[number].Traits |= FactTraits.Unfinished;
        }

        foreach (var range in _histories.SelectMany(history => history.Ranges).Where(_ => first < Facts.First))
        {
            range.HasUnfinished |= range.NewestFact >= first;
        }
    }

    /// <summary>A cursor has moved back, so facts that were behind it belong in the checkpoint again.</summary>
    public void OnWoundBack() => _firstUnconfirmed = Facts.First;

    /// <summary>Adds what a later run must know to a checkpoint whose marks are as the reader has finished them.</summary>
    /// <param name="checkpoint">The rest of the checkpoint.</param>
    /// <param name="marks">Its marks, which get each history's latest time.</param>
    /// <param name="alsoFinished">Facts that count as finished in this checkpoint alone.</param>
    public SessionCheckpoint Capture(SessionCheckpoint checkpoint, Dictionary<string, decimal> marks, HashSet<long> alsoFinished)
    {
        var cursors = new long[_histories.Count];
        var ranges = new List<(string, FoldedRange)>();
        foreach (var history in _histories)
        {
            var cursor = (long)marks.GetValueOrDefault(history.CursorMark, HistoryRecord.Nowhere);
            cursors[history.Number] = cursor;
            ranges.AddRange(history.Ranges.Where(range => range.Last > cursor).Select(range => (history.Name, Stored(range))));
            if (history.LatestTime is { } latest)
            {
                marks[history.LatestMark] = latest.UnixMilliseconds;
            }
        }

        var facts = _histories.SelectMany(history => history.Edges.All)
            .Where(fact => fact.Position > cursors[fact.History]).Select(fact => Stored(fact)).ToList();
        for (var number = Math.Clamp(FrozenFrom ?? Facts.End, Facts.First, SkipConfirmed()); number < Facts.End; number++)
        {
            ref var fact = ref Facts[number];
            var isFinished = number < FinishedFacts ? !fact.Is(FactTraits.Unfinished) : alsoFinished.Contains(number);

            // A range's sum is stored as it stands now, so what was taken out of it must be stored too.
            var isAhead = isFinished && IsAheadOfMarks(number);
            if (isAhead || ((isFinished || fact.Is(FactTraits.ReadBack)) && fact.Position > cursors[fact.History]))
            {
                facts.Add(Stored(fact) with { IsAheadOfMarks = isAhead });
            }
        }

        // What lets an awaited fact through from behind the cursor, such as its gap, ends only with the next event.
        facts.AddRange(
            from number in alsoFinished.Append(FinishedFacts - 1).Distinct()
            where number >= Facts.First && number < Facts.End && !IsAheadOfMarks(number)
            let fact = Facts[number]
            where fact.Is(FactTraits.Awaited) && !fact.Is(FactTraits.Unfinished) && fact.Position <= cursors[fact.History]
            select Stored(fact));
        Uncounted.AddTo(facts);
        return checkpoint with { Marks = marks, Facts = facts, Ranges = ranges };
    }

    private DeliveredFact Stored(in StoredFact fact)
    {
        VenueTime? time = fact.Time == VenueTime.LongAgo ? null : fact.Time;
        return new(HistoryOf(fact).Name, fact.Position, fact.Hash, fact.Is(FactTraits.Final), fact.Figures, time);
    }

    private bool IsAheadOfMarks(long number) => number >= FrozenFrom && !Facts[number].Is(FactTraits.ReadBack | FactTraits.Old);

    private void Release(in StoredFact fact, HistoryRecord history, bool isConfirmed)
    {
        // An outcome that the marks still await would be let through a folded range, or from behind the cursor.
        if (fact.Is(FactTraits.Awaited) && IsAheadOfMarks(Facts.First) && CanKeep(fact))
        {
            Uncounted.Add(Stored(fact), history);
            return;
        }

        if (isConfirmed)
        {
            history.ForgottenUpTo = Math.Max(history.ForgottenUpTo, fact.Position);
        }
        else if (!CanKeep(fact) || !history.Edges.TryKeep(fact))
        {
            history.Fold(fact, Facts.First);
        }
    }

    /// <summary>What is kept outside the ring can no longer be marked, so the application must be known to have it.</summary>
    private bool CanKeep(in StoredFact fact) => Facts.First < FinishedFacts && !fact.Is(FactTraits.Unfinished) && !fact.Is(FactTraits.Old);

    /// <summary>A sum that holds a fact which the application never got is spoilt, so that the next run gives a gap.</summary>
    private FoldedRange Stored(FoldedRange range) => new()
    {
        First = range.First,
        Last = range.Last,
        IsWoundBack = range.IsWoundBack,
        Sum = range.HasUnfinished || range.NewestFact >= FinishedFacts ? range.Sum + 1 : range.Sum,
    };

    /// <summary>The number of the first fact that a checkpoint may need. Those before it are not visited again.</summary>
    private long SkipConfirmed()
    {
        _firstUnconfirmed = Math.Max(_firstUnconfirmed, Facts.First);
        while (_firstUnconfirmed < Facts.End
            && HistoryOf(Facts[_firstUnconfirmed]) is var history
            && Facts[_firstUnconfirmed].Position <= Math.Min(history.CommittedCursor, history.Cursor))
        {
            _firstUnconfirmed++;
        }

        return _firstUnconfirmed;
    }

    private void Restore(string mark, long value)
    {
        if (mark.StartsWith(HistoryRecord.CursorMarks, StringComparison.Ordinal))
        {
            var history = Get(mark[HistoryRecord.CursorMarks.Length..]);
            history.Cursor = value;
            history.CommittedCursor = value;
            history.ForgottenUpTo = value;
        }
        else if (mark.StartsWith(HistoryRecord.LatestMarks, StringComparison.Ordinal))
        {
            Get(mark[HistoryRecord.LatestMarks.Length..]).LatestTime = VenueTime.FromUnixMilliseconds(value);
        }
    }

    /// <summary>On a cache line of its own, or each write by the reader's core would stall the session's.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 128)]
    private struct SharedCounter
    {
        [FieldOffset(64)]
        public long Value;
    }
}
