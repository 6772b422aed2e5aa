using VenueStreams.Recovery;

namespace VenueStreams.Adapters;

/// <summary>
/// One account's part of a past period, as an adapter sees it. The adapter adds the lists to read, and each of those
/// emits its rows. The engine drops what lies outside the period or comes twice, and merges the lists by time.
/// </summary>
public sealed class PeriodRead
{
    private readonly PeriodReader _reader;

    internal PeriodRead(PeriodReader reader, string? account)
    {
        _reader = reader;
        Account = account;
    }

    /// <summary>Null when the options name none.</summary>
    public string? Account { get; }

    /// <summary>The period's first moment.</summary>
    public DateTimeOffset Since => _reader.Since;

    /// <summary>The first moment after the period. Null when it runs to the present.</summary>
    public DateTimeOffset? Until => _reader.Until;

    /// <summary>The venue's time when the read began.</summary>
    public DateTimeOffset Present => _reader.Present;

    /// <summary>How far a list's rows may be out of the order of their times.</summary>
    public TimeSpan Overlap => _reader.Overlap;

    internal List<PeriodList> Lists { get; } = [];

    /// <summary>The list whose code is running.</summary>
    internal PeriodList? InHand { get; set; }

    /// <summary>Adds a list. One that is being read may add others.</summary>
    /// <param name="name">Its gaps begin with this.</param>
    /// <param name="scope">What is missing when it cannot be read.</param>
    /// <param name="symbol">Its only instrument, if it has one.</param>
    /// <param name="calls">Yields a call, and goes on once it has its result. A failure ends it with a gap.</param>
    public void Add(string name, GapScope scope, string? symbol, IEnumerable<RestCall> calls)
    {
        ArgumentNullException.ThrowIfNull(calls);
        Lists.Add(new(name, scope, symbol, calls.GetEnumerator()));
    }

    /// <summary>The calls for the period's part of a history with rising ids, for <see cref="Add"/>.</summary>
    /// <param name="endpoint">Where the rows come from.</param>
    /// <param name="take">Emits a row's events. It may get a row twice, and some from around the period.</param>
    public IEnumerable<RestCall> Page<TRow>(PagedEndpoint<TRow> endpoint, Action<TRow> take)
        where TRow : class => new IdPager<TRow>(endpoint, BeginRead(), take, _ => true).Run();

    /// <summary>The reading of one list, for a pager of the adapter's own.</summary>
    public ListReading BeginRead() => new PeriodReading(this);

    /// <summary>Emits a fill or a movement of the list that is being read. Returns false when it was dropped.</summary>
    /// <exception cref="ArgumentException">It has no key.</exception>
    /// <exception cref="InvalidOperationException">No list is being read.</exception>
    public bool Emit(AccountEvent fact)
    {
        ArgumentNullException.ThrowIfNull(fact);
        var list = InHand ?? throw new InvalidOperationException("Only a list that is being read can emit.");
        var key = fact.Key ?? throw new ArgumentException("A fact needs a key.", nameof(fact));

        // A row without a time lies where the one before it did.
        list.LastTime = fact.Time ?? list.LastTime;
        if (fact.Time is null && !(list.LastTime >= Since))
        {
            ReportGap("a row has no time, so it may or may not belong to the period");
        }

        if (list.LastTime is not { } time || time < Since || time >= Until)
        {
            return false;
        }

        if (!list.Recent.Add(key, Figures.Of(fact)))
        {
            if (list.Recent.FiguresOf(key).DifferFrom(Figures.Of(fact)))
            {
                ReportGap("two rows with other figures have one key, and the second was left out", time, time, key);
            }

            return false;
        }

        list.Waiting.Enqueue((_reader.Stamp(fact), time));
        list.CallsWithoutNews = 0;
        return true;
    }

    /// <summary>Declares that the list in hand is whole up to a time, which narrows the gap if it fails later.</summary>
    public void ReadUpTo(DateTimeOffset time) => InHand?.WholeUntil = time - Overlap;

    /// <summary>True for a time so far beyond the period that a list which runs oldest first can stop.</summary>
    public bool IsPast(DateTimeOffset? time) => time - _reader.End > Overlap;

    /// <summary>Reports that the list in hand lacks something in the period. One reason gives one gap.</summary>
    public void ReportGap(string reason) => ReportGap(reason, from: null, to: null);

    /// <summary>Reports that the account has something in the period that no list gives.</summary>
    public void ReportGap(GapScope scope, string reason) =>
        _reader.AddGap(new() { Account = Account, Scope = scope, Reason = reason });

    internal void ReportGap(string reason, DateTimeOffset? from, DateTimeOffset? to, string? factKey = null) => _reader.AddGap(new()
    {
        Account = Account,
        FactKey = factKey,
        Scope = InHand?.Scope ?? GapScope.Account,
        Symbol = InHand?.Symbol,
        Reason = $"{InHand?.Name}: {reason.TrimEnd('.')}.",
        From = from,
        To = to,
    });
}
