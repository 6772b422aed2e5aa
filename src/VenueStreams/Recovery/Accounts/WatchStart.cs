using VenueStreams.Adapters;
using VenueStreams.Delivery;
using VenueStreams.Time;

namespace VenueStreams.Recovery;

/// <summary>
/// Where each account's stream starts, by the venue's clock. Older facts are not delivered. That is a time which the
/// user has chosen, or else when the account was first watched. The latter is stored by the local clock before any
/// venue has answered, and once more by the venue's as soon as that is confirmed.
/// </summary>
internal sealed class WatchStart(Marks marks, Emitter emitter)
{
    private readonly Instant _runBegan = emitter.Arrival.At;
    private readonly Dictionary<string, Instant> _addedAt = [];

    public VenueTime Of(string? account) => ChosenFor(account) is { } chosen
        ? VenueTime.Earlier(chosen, FirstWatched(account))
        : FirstWatched(account);

    public bool IsChosen(string? account) => ChosenFor(account) is not null;

    public VenueTime FirstWatched(string? account)
    {
        var now = emitter.Arrival.At;
        var name = NameOf(account);
        var began = _addedAt.GetValueOrDefault(name, _runBegan);

        // Whatever a clock once said, watching cannot have begun after this run did.
        var latest = VenueTime.FromUnixMilliseconds(now.VenueTimeAt(began.Moment).UnixMilliseconds);
        if (marks.Find(AccountMarks.VenueStart + name) is { } confirmed)
        {
            var start = VenueTime.FromUnixMilliseconds((long)confirmed);
            return now.Trust == ClockTrust.Confirmed ? VenueTime.Earlier(start, latest) : start;
        }

        var local = (long)(marks.Find(AccountMarks.LocalStart + name) ?? 0);
        var beganInThisRun = local == began.LocalTime.ToUnixTimeMilliseconds();
        return beganInThisRun ? latest : VenueTime.Earlier(VenueTime.FromUnixMilliseconds(local) + now.VenueOffset, latest);
    }

    /// <summary>The earliest time that a fact from after the start can carry, given what is known of the clock.</summary>
    public VenueTime EarliestStamp(string? account) => Of(account) - VenueClock.LargestNudge;

    /// <summary>The same over all accounts, since one that was added later may start further back.</summary>
    public VenueTime EarliestStampOfAny() => marks.StartingWith(AccountMarks.ChosenStart)
        .Select(mark => EarliestStamp(mark.Name)).Aggregate(EarliestStamp(account: null), VenueTime.Earlier);

    /// <summary>Starts an account now, unless it has a start of its own. Returns the marks that say so.</summary>
    public List<(string Name, decimal Value)> Add(
        string account, DateTimeOffset? chosen, List<(string Name, decimal Value)> startAfterMove)
    {
        if (marks.Find(AccountMarks.LocalStart + account) is not null)
        {
            return [];
        }

        var now = _addedAt[account] = emitter.Arrival.At;
        var added = startAfterMove.Count > 0 ? startAfterMove : AccountMarks.StartOf(account, now.LocalTime, chosen);
        if (now.Trust == ClockTrust.Confirmed)
        {
            added.Add((AccountMarks.VenueStart + account, now.Venue.UnixMilliseconds));
        }

        added.ForEach(mark => marks.Set(mark.Name, mark.Value));
        return added;
    }

    /// <summary>An account that leaves takes its start along, so that it goes on from there if it comes back.</summary>
    public void Keep(string account) =>
        AccountMarks.OwnStartOf(account, marks.Find).ForEach(mark => marks.Set(mark.Name, mark.Value));

    /// <summary>Call it when the venue's clock is first confirmed, and after each of its steps.</summary>
    public void Store()
    {
        foreach (var (account, _) in marks.StartingWith(AccountMarks.LocalStart))
        {
            marks.Set(AccountMarks.VenueStart + account, FirstWatched(account).UnixMilliseconds);
        }
    }

    private string NameOf(string? account) => marks.Find(AccountMarks.LocalStart + account) is null ? "" : account ?? "";

    private VenueTime? ChosenFor(string? account) => marks.Find(AccountMarks.ChosenStart + NameOf(account)) is { } time
        ? VenueTime.FromUnixMilliseconds((long)time)
        : null;
}
