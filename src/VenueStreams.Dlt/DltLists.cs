using VenueStreams.Adapters;
using VenueStreams.Json;

namespace VenueStreams.Dlt;

/// <summary>Which rows of a list are wanted. Whether the bounds are inclusive is not published, so callers leave a margin.</summary>
/// <param name="Start">Unix milliseconds.</param>
/// <param name="End">Unix milliseconds.</param>
/// <param name="NewestFirst">Null for a list that has no order.</param>
/// <param name="PageSize">Null for the largest.</param>
internal readonly record struct ListQuery(long? Start = null, long? End = null, bool? NewestFirst = false, int? PageSize = null);

/// <summary>
/// Pages DLT's lists. The newer edition has cursors and a filter by time. The older has numbered pages, other names, and
/// no such filter. A reply shows which one has answered.
/// </summary>
/// <param name="edition">The edition to try first. With null, every request is the newer edition's.</param>
internal sealed class DltLists(DltEdition? edition)
{
    /// <summary>Rows may carry whole seconds, while filters take milliseconds.</summary>
    public const long Second = 1000;

    private const int LargestPage = 100;

    private volatile bool _isOlder = edition == DltEdition.Older;

    /// <summary>True when no bounds are sent, so that only the newest rows first spare a whole list.</summary>
    public bool HasNoBounds => _isOlder;

    /// <summary>The login's answer shows the edition before any list has.</summary>
    public void Expect(bool isOlder) => _isOlder = edition == DltEdition.Automatic ? isOlder : _isOlder;

    /// <summary>
    /// Yields the call for each page, and needs its result before going on. When the first reply is of the other edition,
    /// that page is marked as <see cref="RecordsPage{T}.IsMisasked"/>, and the list begins again.
    /// </summary>
    public IEnumerable<RestCall<RecordsPage<T>>> Pages<T>(
        string path, JsonValueReader<RecordsPage<T>> read, ListQuery query, params (string Name, object? Value)[] filters)
        where T : class, new()
    {
        var isOlder = _isOlder;
        var mayChangeEdition = edition is not null;
        (string Name, object? Value) next = ("after", null);
        RecordsPage<T>? previous = null;
        for (long page = 1, rows = 0; ; page++)
        {
            var asksOlder = isOlder;
            var checksEdition = mayChangeEdition;
            var call = new RestCall<RecordsPage<T>>(path, Read, [.. filters, .. Parameters(query, isOlder), next]);
            yield return call;
            if (call.IsRefused)
            {
                yield break;
            }

            mayChangeEdition = false;
            if (call.Result.IsMisasked)
            {
                _isOlder = isOlder = !isOlder;
                page = 0;
                continue;
            }

            var count = call.Result.Records.Count + call.Result.Unreadable;
            rows += count;
            previous = call.Result;
            if (!(call.Result.HasNext ?? (count > 0 && rows < call.Result.Total)))
            {
                yield break;
            }

            next = call.Result.HasNext is null ? ("page", page + 1) : ("after", call.Result.EndCursor);

            RecordsPage<T> Read(ref JsonCursor json)
            {
                var result = read(ref json);
                result.IsMisasked = checksEdition && result.IsOlder != asksOlder && !result.IsWhole;
                return FindFault(previous, result, rows, isHistory: query.NewestFirst is not null) is { } fault
                    ? throw new FormatException(fault)
                    : result;
            }
        }
    }

    /// <summary>Numbered pages can leave rows out, and nothing but their totals shows it.</summary>
    private static string? FindFault<T>(RecordsPage<T>? previous, RecordsPage<T> page, long rows, bool isHistory)
        where T : class, new()
    {
        if (page.HasNext is not null || previous is null)
        {
            return null;
        }

        if (isHistory && page.Total < previous.Total)
        {
            return "this page lags the one before it, so rows may have fallen between the two";
        }

        if (page.Records is [var first, ..] && page.Total == previous.Total && first.Equals(previous.Records.FirstOrDefault()))
        {
            return "this is the same page again";
        }

        return page.Records.Count + page.Unreadable == 0 && rows < page.Total ? "the pages fall short of their total" : null;
    }

    private static (string, object?)[] Parameters(ListQuery query, bool isOlder)
    {
        var direction = query.NewestFirst switch
        {
            true => "desc",
            false => "asc",
            null => null,
        };
        return isOlder
            ? [("sort_direction", direction), ("limit", LargestPage)]
            : [("start", query.Start), ("end", query.End), ("sort", direction), ("page_size", query.PageSize ?? LargestPage)];
    }
}
