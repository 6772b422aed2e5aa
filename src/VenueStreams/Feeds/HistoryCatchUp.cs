using VenueStreams.Recovery;

namespace VenueStreams.Adapters;

/// <summary>The catch-up of a history with rising ids: reads on from the last confirmed row, and proves that nothing is missing.</summary>
public sealed class HistoryCatchUp<TRow>
    where TRow : class
{
    /// <summary>The session.</summary>
    public required FeedContext Context { get; init; }

    /// <summary>The history whose cursor is used. Positions in it are the rows' ids.</summary>
    public required History History
    {
        get;
        init
        {
            field = value;
            value.IsPaged = true;
        }
    }

    /// <summary>Where the rows come from.</summary>
    public required PagedEndpoint<TRow> Endpoint { get; init; }

    /// <summary>Turns a row into events, as for a live one. A row may be passed more than once.</summary>
    public required Action<TRow> Normalize { get; init; }

    /// <summary>What a hole in this history means is missing.</summary>
    public required GapScope Scope { get; init; }

    /// <summary>The history's only instrument, if it has one.</summary>
    public string? Symbol { get; init; }

    /// <summary>An id that the cursor must stay below, because the socket showed that row as unfinished. None by default.</summary>
    public Func<long?> Awaited { get; init; } = () => null;

    /// <summary>One read, for <see cref="CatchUpTask.Read"/> or as a job of <see cref="VenueReader.PlanCatchUp"/>.</summary>
    public IEnumerable<RestCall> Run()
    {
        History.Kind = Endpoint.IsAppendOnly ? HistoryKind.AppendOnlyIds : HistoryKind.Ids;
        History.Subject = History.Subject with { Symbol = Symbol };
        var isReplay = Context.Histories.Settings.TrustsReplies;
        foreach (var call in isReplay ? TakeAnyPage() : new IdPager<TRow>(Endpoint, History.BeginRead(Scope), Normalize, IsSettled).Run())
        {
            call.HistoryName = History.Name;
            yield return call;
        }
    }

    /// <summary>The task that makes such reads.</summary>
    /// <param name="name">Its <see cref="CatchUpTask.Name"/>.</param>
    /// <param name="reconcile">Its <see cref="CatchUpTask.Reconcile"/>.</param>
    public CatchUpTask ToTask(string name, Action? reconcile = null)
    {
        History.Subject = History.Subject with { Scope = Scope, Symbol = Symbol };
        return new() { Name = name, Account = History.Account, Symbol = Symbol, Scope = Scope, Read = Run, Reconcile = reconcile };
    }

    private IEnumerable<RestCall> TakeAnyPage()
    {
        var call = Endpoint.From(null);
        yield return call;
        call.Result.Rows.OrderBy(Endpoint.Id).ToList().ForEach(Normalize);
    }

    private bool IsSettled(TRow row) => Endpoint.IsFinal(row) && !(Endpoint.Id(row) >= Awaited());
}
