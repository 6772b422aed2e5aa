using VenueStreams.Diagnostics;

namespace VenueStreams.Adapters;

/// <summary>
/// One sequence of facts, such as an account's trades in a market, and how far REST has confirmed it. A fact's position is its
/// place in that sequence: a rising id, or a time. Live frames never move the cursor, because one may have gone missing.
/// </summary>
public sealed class History
{
    private readonly HistoryBook _book;
    private readonly int _number;
    private long? _forgottenReported;

    internal History(HistoryBook book, string name, int number)
    {
        (_book, Name, _number) = (book, name, number);
        Cursor = (long?)book.Marks.Find(SessionProgress.CursorMark(name));
        AnchoredAt = book.Emitter.Now;
    }

    /// <summary>Everything at or below this position has been delivered, or is older than the start. Null until REST has been read.</summary>
    public long? Cursor { get; private set; }

    /// <summary>The name with its account, for <see cref="RestCall.HistoryName"/>.</summary>
    public string Name { get; }

    /// <summary>The account, from <see cref="FeedContext.GetHistory"/>.</summary>
    internal string? Account { get; set; }

    /// <summary>A row that REST must still have if nothing has been cut from the history since we read it.</summary>
    internal long? Anchor => ReadUpTo ?? Cursor ?? LowestDelivered;

    /// <summary>When, by the local clock, the anchor became known.</summary>
    internal DateTimeOffset AnchoredAt { get; private set; }

    internal long? ReadUpTo { get; private set; }

    internal DateTimeOffset? ReadUpToTime { get; private set; }

    /// <summary>True until <see cref="CompletePass"/> has been called, in this run or an earlier one.</summary>
    internal bool IsFirstPass => _book.Marks.Find("read/" + Name) is null;

    private long? LowestDelivered { get; set; }

    /// <summary>
    /// Emits a fact unless its key has been seen. A fact from REST is also dropped when <see cref="WasRead"/> says so,
    /// unless <paramref name="awaited"/>: an old row that was pending, and is being read again for its outcome.
    /// </summary>
    /// <returns>True when it was emitted.</returns>
    /// <exception cref="ArgumentException">The fact has no key.</exception>
    public bool EmitOnce(AccountEvent fact, long position, bool awaited = false)
    {
        ArgumentNullException.ThrowIfNull(fact);
        var hash = FactMemory.Hash(fact.Key ?? throw new ArgumentException("A fact needs a key.", nameof(fact)));
        var emitter = _book.Emitter;
        if (emitter.Origin != Origin.Live && !IsNewOverRest(fact, hash, position, awaited))
        {
            return false;
        }

        if (!_book.Memory.Add(hash, _number, position, delivered: true))
        {
            Telemetry.Duplicates.Add(1, Telemetry.Venue(emitter.Store.Venue));
            return false;
        }

        emitter.Emit(fact);
        emitter.Outlet.Add(NoteKind.Fact, Name, position, hash);
        if (Anchor is null && fact is Fill or Movement)
        {
            (LowestDelivered, AnchoredAt) = (position, emitter.Now);
        }

        return true;
    }

    /// <summary>True when a fact with this key has been seen recently.</summary>
    public bool HasSeen(string key) => _book.Memory.Contains(FactMemory.Hash(key));

    /// <summary>True for a REST row that is behind the cursor, or that the first pass finds to be older than the start. False for live rows.</summary>
    public bool WasRead(long position, DateTimeOffset? time) =>
        _book.Emitter.Origin != Origin.Live && (position <= Cursor || (IsFirstPass && _book.IsBeforeStart(Account, time)));

    /// <summary>Declares that REST has been read whole up to and including <paramref name="position"/>. The cursor never moves back.</summary>
    public void Advance(long position)
    {
        if (!(position <= Cursor))
        {
            AnchoredAt = ReadUpTo is null ? _book.Emitter.Now : AnchoredAt;
            Cursor = position;
            _book.Marks.Set(SessionProgress.CursorMark(Name), position);
        }
    }

    /// <summary>Declares that REST has been read to its end. From then on, any row that appears is news, whatever its time.</summary>
    public void CompletePass()
    {
        if (IsFirstPass)
        {
            _book.Marks.Set("read/" + Name, 1);
        }
    }

    internal void NoteRead(long position, DateTimeOffset? time)
    {
        if (!(position <= ReadUpTo))
        {
            (ReadUpTo, ReadUpToTime, AnchoredAt) = (position, time, _book.Emitter.Now);
        }
    }

    internal void Restore(DeliveredFact fact)
    {
        _book.Memory.Add(fact.Hash, _number, fact.Position, delivered: true);
        LowestDelivered = Math.Min(LowestDelivered ?? long.MaxValue, fact.Position);
    }

    private bool IsNewOverRest(AccountEvent fact, UInt128 hash, long position, bool awaited)
    {
        if (!awaited && position <= Cursor)
        {
            return false;
        }

        if (_book.Memory.Contains(hash))
        {
            Telemetry.Duplicates.Add(1, Telemetry.Venue(_book.Emitter.Store.Venue));
            return false;
        }

        if (awaited)
        {
            return true;
        }

        if (WasRead(position, fact.Time))
        {
            // Later passes read the overlap again, and must know that this row is not news.
            _book.Memory.Add(hash, _number, position, delivered: false);
            _book.Emitter.Outlet.Add(NoteKind.Fact, Name, position, hash);
            return false;
        }

        var forgottenUpTo = _book.ForgottenUpTo(_number);
        if (position > forgottenUpTo)
        {
            return true;
        }

        if (_forgottenReported != forgottenUpTo)
        {
            _forgottenReported = forgottenUpTo;
            _book.Emitter.Emit(new Gap
            {
                Account = Account,
                Scope = GapScope.Account,
                Reason = $"More facts arrived than RememberedFacts before REST confirmed them, so part of {Name} cannot be checked for losses.",
                To = _book.Emitter.Now + _book.Emitter.ClockOffset,
            });
        }

        return false;
    }
}
