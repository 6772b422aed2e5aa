using System.Globalization;
using VenueStreams.Adapters;

namespace VenueStreams.Dlt;

/// <summary>
/// Chains every entry delivered for one customer and currency, as a link from the balance before to the balance after.
/// Links that join cancel out, in whatever order they come, so a whole chain has one loose end. A start that stays loose
/// means that the entry before it is missing. The loose ends are kept in the checkpoint.
/// </summary>
internal sealed class BalanceAudit(Marks marks, string name)
{
    public const string EndMarks = "chain/";
    public const string StartMarks = "origin/";
    public const string LooseMarks = "loose/";

    private const string WholeMarks = "whole/";

    // Past this many the chain is broken beyond doubt, and more would only cost memory.
    private const int MostLooseEnds = 50_000;

    private static readonly TimeSpan StoreInterval = TimeSpan.FromSeconds(5);

    private readonly string _endMark = EndMarks + name;
    private readonly string _wholeMark = WholeMarks + name;

    // An unbroken chain is held in these two: with many customers, a table would be a cache miss on every message.
    private decimal? _end;
    private decimal? _start;
    private DateTimeOffset? _startAsOf;
    private Dictionary<decimal, Loose>? _loose;
    private int _looseEnds;
    private DateTimeOffset _wholeStoredAt;

    public bool IsBroken => _looseEnds + (_end is null ? 0 : 1) > 1;

    /// <summary>The balance that a whole chain leads to.</summary>
    public decimal? End => IsBroken ? null : _end;

    /// <summary>When it was last whole, by the venue's clock.</summary>
    public DateTimeOffset? WholeUntil { get; private set; } =
        marks.Find(WholeMarks + name) is { } time ? DateTimeOffset.FromUnixTimeMilliseconds((long)time) : null;

    private string BlindMark => $"blind/{name}";

    public void RestoreEnd(decimal balance) => _end = balance;

    public void RestoreStart(decimal balance) => _start = balance;

    public void RestoreLoose(decimal balance, int count, DateTimeOffset now) => Count(balance, count, now);

    /// <summary>Sets the balance that the first entry must start from.</summary>
    public void Open(decimal balance, DateTimeOffset now)
    {
        if (_start is { } start)
        {
            _start = null;
            marks.Remove(StartMarks + name);
            AddStart(start, now);
        }

        AddEnd(balance, now);
    }

    public void Add(decimal before, decimal after, DateTimeOffset asOf, DateTimeOffset now)
    {
        if (before == after || _loose?.Count >= MostLooseEnds)
        {
            return;
        }

        var leadsToStart = after == _start && !(asOf > _startAsOf);
        if (leadsToStart && IsEnd(before) && FindLooseStart() is { } earlierStart)
        {
            // It joins an earlier piece to the front of the chain.
            SetStart(earlierStart, asOf: null);
            Count(earlierStart, 1, now);
            RemoveEnd(before);
            Promote();
            return;
        }

        if (before != _end && ((_end is null && _loose is null) || leadsToStart))
        {
            // The first link, or one that comes before it.
            _end ??= leadsToStart && _loose is not null ? null : after;
            SetStart(before, asOf);
            SaveEnd();
            NoteWhole(asOf, now);
            return;
        }

        AddStart(before, now);
        AddEnd(after, now);
        NoteWhole(asOf, now);
    }

    /// <summary>Notes an entry with no balance, which leaves a break of its own amount.</summary>
    public void AddWithoutBalance(decimal amount) => marks.Set(BlindMark, (marks.Find(BlindMark) ?? 0) + amount);

    /// <summary>
    /// Gives up on the breaks that <paramref name="isSettled"/> says are old enough, and joins the chain over them.
    /// Unless entries without a balance explain them, it first calls <paramref name="reportLoss"/>, so that no checkpoint
    /// has the joined chain without the gap.
    /// </summary>
    public void GiveUp(Func<DateTimeOffset, bool> isSettled, decimal? latest, Action reportLoss)
    {
        var all = _loose?.ToList() ?? [];
        var starts = all.FindAll(loose => loose.Value.Count < 0 && isSettled(loose.Value.Since));
        var ends = all.Where(loose => loose.Value.Count > 0).OrderBy(loose => loose.Value.Since)
            .SelectMany(loose => Enumerable.Repeat(loose.Key, loose.Value.Count))
            .Concat(_end is { } end ? [end] : []).OrderBy(balance => balance == latest).ToList();

        // With no opening balance, a link that came before the first may leave an end without a start.
        var breaks = starts.Sum(loose => -loose.Value.Count);
        if (breaks == 0 && all.TrueForAll(loose => isSettled(loose.Value.Since)))
        {
            breaks = ends.Count - 1;
        }

        if (breaks <= 0)
        {
            return;
        }

        var joined = ends.Take(Math.Min(breaks, ends.Count - 1)).ToList();
        var missing = starts.Sum(loose => loose.Key * -loose.Value.Count) - joined.Sum();
        if (missing != marks.Find(BlindMark))
        {
            reportLoss();
        }

        starts.ForEach(loose => Count(loose.Key, -loose.Value.Count, default));
        joined.ForEach(RemoveEnd);
        Promote();
        marks.Remove(BlindMark);
    }

    /// <summary>Does nothing while the chain is broken.</summary>
    public void NoteWhole(DateTimeOffset asOf, DateTimeOffset now)
    {
        if (IsBroken || asOf <= WholeUntil)
        {
            return;
        }

        // The checkpoint may have an earlier time, which spares a flood of new entries a mark each.
        if (now - _wholeStoredAt >= StoreInterval || now - asOf >= StoreInterval)
        {
            marks.Set(_wholeMark, asOf.ToUnixTimeMilliseconds());
            _wholeStoredAt = now;
        }

        WholeUntil = asOf;
    }

    private void SetStart(decimal balance, DateTimeOffset? asOf)
    {
        _start = balance;
        _startAsOf = asOf;
        marks.Set(StartMarks + name, balance);
    }

    private bool IsEnd(decimal balance) => balance == _end || _loose?.GetValueOrDefault(balance).Count > 0;

    private decimal? FindLooseStart() =>
        _loose?.Where(loose => loose.Value.Count < 0).Select(loose => (decimal?)loose.Key).FirstOrDefault();

    private void AddStart(decimal balance, DateTimeOffset now)
    {
        if (balance == _end)
        {
            _end = null;
        }
        else
        {
            Count(balance, -1, now);
        }
    }

    private void AddEnd(decimal balance, DateTimeOffset now)
    {
        if (_end is null && !(_loose?.GetValueOrDefault(balance).Count < 0))
        {
            _end = balance;
        }
        else
        {
            Count(balance, 1, now);
        }

        Promote();
    }

    private void RemoveEnd(decimal balance)
    {
        if (_loose?.GetValueOrDefault(balance).Count > 0)
        {
            Count(balance, -1, default);
        }
        else
        {
            _end = null;
        }
    }

    /// <summary>Moves the only loose end that is left back to where it is cheap.</summary>
    private void Promote()
    {
        if (_end is null && _looseEnds == 1)
        {
            _end = _loose!.First(loose => loose.Value.Count > 0).Key;
            Count(_end.Value, -1, default);
        }

        SaveEnd();
    }

    private void SaveEnd()
    {
        if (_end is { } end)
        {
            marks.Set(_endMark, end);
        }
        else
        {
            marks.Remove(_endMark);
        }
    }

    private void Count(decimal balance, int step, DateTimeOffset now)
    {
        _loose ??= [];
        var old = _loose.GetValueOrDefault(balance);
        var count = old.Count + step;
        _looseEnds += Math.Max(0, count) - Math.Max(0, old.Count);
        var mark = string.Create(CultureInfo.InvariantCulture, $"{LooseMarks}{balance:0.############################}/{name}");
        if (count != 0)
        {
            _loose[balance] = new(count, Math.Abs(count) > Math.Abs(old.Count) ? now : old.Since);
            marks.Set(mark, count);
            return;
        }

        _loose.Remove(balance);
        _loose = _loose.Count == 0 ? null : _loose;
        marks.Remove(mark);
    }

    /// <summary>Ends count up and starts count down. <paramref name="Since"/> is by the local clock.</summary>
    private readonly record struct Loose(int Count, DateTimeOffset Since);
}
