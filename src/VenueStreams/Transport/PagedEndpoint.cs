using System.ComponentModel;

namespace VenueStreams.Adapters;

/// <summary>One page of a history.</summary>
/// <param name="Rows">The rows, in any order.</param>
/// <param name="HasMore">Whether later rows exist. Null when the venue does not say.</param>
/// <param name="Next">The venue's own bound for the next page, if it gives one.</param>
public sealed record HistoryPage<TRow>(IReadOnlyList<TRow> Rows, bool? HasMore = null, long? Next = null);

/// <summary>A history whose rows have rising ids. The engine pages it whether or not the bound is inclusive, and at any page size above two.</summary>
public sealed class PagedEndpoint<TRow>
    where TRow : class
{
    /// <summary>The call for the rows from an id upwards, or with null from the oldest.</summary>
    public required Func<long?, RestCall<HistoryPage<TRow>>> From { get; init; }

    /// <summary>The call for the newest rows.</summary>
    public required Func<RestCall<HistoryPage<TRow>>> Latest { get; init; }

    /// <summary>No longer used: the engine finds a start with <see cref="From"/>.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public Func<DateTimeOffset, RestCall<HistoryPage<TRow>>>? Since { get; init; }

    /// <inheritdoc cref="Since" />
    [EditorBrowsable(EditorBrowsableState.Never)]
    public Func<long, RestCall<HistoryPage<TRow>>>? Earlier { get; init; }

    /// <summary>A row's id. Two rows may share one.</summary>
    public required Func<TRow, long> Id { get; init; }

    /// <summary>A row's time.</summary>
    public required Func<TRow, DateTimeOffset?> Time { get; init; }

    /// <summary>Whether a row can no longer change. The cursor waits before one that can. True for all by default.</summary>
    public Func<TRow, bool> IsFinal { get; init; } = _ => true;

    /// <summary>True when rows appear strictly in the order of their ids, so that the cursor need not wait for late ones. False by default.</summary>
    public bool IsAppendOnly { get; init; }

    /// <summary>A bound that takes in the row with this id, inclusive or not.</summary>
    private static long? Before(long? id) => id > 0 ? id - 1 : null;

    internal IEnumerable<RestCall<HistoryPage<TRow>>> Pages(long? bound)
    {
        do
        {
            var call = From(bound);
            yield return call;
            bound = NextBound(call.Result, bound);
        }
        while (bound is not null);
    }

    /// <summary>The bound for the next page, or null at the end.</summary>
    private long? NextBound(HistoryPage<TRow> page, long? bound)
    {
        if (page.HasMore == false)
        {
            return null;
        }

        // The last id is asked for again, since the page may have ended between two rows that share it.
        long? last = page.Rows.Count > 0 ? page.Rows.Max(Id) : null;
        long?[] candidates = [Before(last), page.HasMore == true || page.Rows.Count > 1 ? last : null, page.Next];
        return candidates.FirstOrDefault(candidate => candidate > (bound ?? -1));
    }
}
