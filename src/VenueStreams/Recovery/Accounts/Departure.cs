using VenueStreams.Adapters;
using VenueStreams.Time;

namespace VenueStreams.Recovery;

/// <summary>
/// An account, or with none the whole session, on its way out. It stays until its histories have been read once more,
/// late enough for REST's lag, so that all from before the request has been delivered. After <c>GapAfter</c> it leaves
/// regardless, behind a gap.
/// </summary>
/// <param name="Account">Null for the session.</param>
/// <param name="SettlesAt">A read that begins from then on holds everything from before the request.</param>
/// <param name="Deadline">When it leaves at the latest.</param>
/// <param name="Ended">Called when it has left, or with false when it has been called back.</param>
internal sealed record Departure(string? Account, Moment SettlesAt, Moment Deadline, Action<bool> Ended)
{
    /// <summary>The venue's time at <see cref="SettlesAt"/>. An outcome that was pending by then is waited for.</summary>
    public required VenueTime PendingUntil { get; init; }

    /// <summary>A task with a gap of its own has nothing more to say.</summary>
    public static bool IsAwaited(ScheduledTask task) => task is { HasGap: false, Task.Kind: CatchUpKind.History };

    public bool Covers(ScheduledTask task) => Account is null || Account == task.Task.Account;

    public bool IsConfirmedBy(ScheduledTask task) =>
        !IsAwaited(task) || (task.LastReadMoment >= SettlesAt && task.OwedSince == Moment.Never && !HasPending(task));

    private bool HasPending(ScheduledTask task) => task.ReachBack(PendingUntil) < PendingUntil;
}
