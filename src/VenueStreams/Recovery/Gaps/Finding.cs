using VenueStreams.Adapters;
using VenueStreams.Time;

namespace VenueStreams.Recovery;

/// <summary>Whose gap it is: the session's, a task's or a history's.</summary>
/// <param name="Name">The task or the history, with its account. Null for the session.</param>
/// <param name="Account">Null for all.</param>
/// <param name="Scope">What may be missing.</param>
/// <param name="Symbol">The only instrument, if there is one.</param>
internal sealed record GapSubject(string? Name, string? Account, GapScope Scope, string? Symbol = null)
{
    public string? PortfolioId { get; init; }

    public static GapSubject Of(CatchUpTask task) =>
        new(task.FullName, task.Account, task.Scope, task.Symbol) { PortfolioId = task.PortfolioId };
}

/// <summary>What is wrong with a <see cref="GapSubject"/>. The reason must be free of secrets.</summary>
internal sealed record Finding(GapKind Kind, string Reason, VenueTime From, VenueTime? To = null)
{
    public string? FactKey { get; init; }

    /// <summary>Set when it can be found again, so that it gives one gap.</summary>
    public string? Name { get; init; }

    /// <summary>The venue refuses that task alone, so a later run need not wait for it.</summary>
    public bool IsRefusal { get; init; }
}
