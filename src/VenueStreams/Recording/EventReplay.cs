using System.Runtime.InteropServices;
using VenueStreams.Adapters;

namespace VenueStreams.Recording;

/// <summary>
/// Replays version 2, which holds every event but market data. So what a replay gives does not depend on how this
/// release would catch up. The feed is run beside it for the books, and to give each event its typed message back.
/// </summary>
internal sealed class EventReplay : SessionReplay
{
    private readonly Dictionary<(string Type, object? Identity), Queue<object?>> _messages = [];

    public EventReplay(VenueDefinition venue, SessionCheckpoint start, FeedSettings settings, DateTimeOffset began)
        : base(venue, start, settings, began)
    {
        Store = new(venue.Name, settings.ClosedItemsKept)
        {
            Market = Feed.Store.Market,
            Gate = Feed.Gate,
            Instruments = Feed.Store.Instruments,
            ReportsPositions = venue.ReportsPositions,
        };
        foreach (var gap in Feed.Store.Gaps.All)
        {
            Store.Follow(gap);
        }

        foreach (var (account, progress) in Feed.Store.Accounts)
        {
            Store.Accounts[account] = progress;
        }
    }

    public override StateStore Store { get; }

    protected override void DriveCatchUp(RecordedEntry entry)
    {
        var runner = Feed.CatchUp.Runner;
        if (entry.Task is null || Feed.CatchUp.Find(entry.Task) is not { } task)
        {
            return;
        }

        if (entry.Kind == EntryKind.CatchUp)
        {
            runner.Abandon(task);
            runner.Begin(task, coversAll: true);
            return;
        }

        // A call that failed may have been made again, so a plan passes over it only when a reply to another comes.
        while (entry.Kind == EntryKind.Reply && task.Run?.Pending is { } call)
        {
            var matches = call.Path == PathOf(entry);
            runner.Conclude(task, matches ? ToReply(entry) : new(null, [], "the recording has no reply"));
            if (matches)
            {
                return;
            }
        }
    }

    protected override List<VenueEvent> Select(RecordedEntry entry, List<VenueEvent> emitted)
    {
        if (entry.Kind == EntryKind.Event)
        {
            return [Restore(entry)];
        }

        if (entry.Progress is { } progress)
        {
            Store.Accounts[progress.Account ?? ""] = progress;
        }
        else if (entry.Kind == EntryKind.AccountRemoved)
        {
            Store.Accounts.TryRemove(entry.Text ?? "", out _);
        }

        if (emitted.Count > 0 && entry.Kind is EntryKind.Frame or EntryKind.Reply)
        {
            _messages.Clear();
        }

        foreach (var accountEvent in emitted.OfType<AccountEvent>())
        {
            (CollectionsMarshal.GetValueRefOrAddDefault(_messages, IdentityOf(accountEvent), out _) ??= []).Enqueue(accountEvent.Message);
        }

        return emitted.FindAll(next => next is Book or MarkPrice);
    }

    private static (string, object?) IdentityOf(AccountEvent accountEvent) =>
        (accountEvent.TypeName, accountEvent is StateEvent state ? state.Id : accountEvent.Key);

    private VenueEvent Restore(RecordedEntry entry)
    {
        var recorded = EventJson.Deserialize(JsonMarshal.GetRawUtf8Value(entry.Event!.Value));
        if (recorded is AccountEvent accountEvent
            && _messages.GetValueOrDefault(IdentityOf(accountEvent))?.TryDequeue(out var message) == true)
        {
            recorded = accountEvent with { Message = message };
        }

        if (recorded is StateEvent state)
        {
            Store.Replace(state);
        }

        Store.Instruments.Learn(recorded);
        Store.Follow(recorded);
        return recorded;
    }
}
