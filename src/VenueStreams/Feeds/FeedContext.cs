using System.Text;
using VenueStreams.Delivery;
using VenueStreams.Diagnostics;
using VenueStreams.Recovery;

namespace VenueStreams.Adapters;

/// <summary>What a <see cref="VenueReader"/> works with. The engine fills in each event's venue, receive time and origin.</summary>
public sealed partial class FeedContext
{
    private const int LongestUnknownFrame = 65_536;
    private const long RevisionsInASecond = 1_000_000;
    private const string RevisionMark = "revision";

    private readonly Emitter _emitter;
    private readonly StateStore _store;
    private readonly FeedSettings _settings;
    private readonly Redactor _redactor;
    private readonly Action<object> _submit;
    private readonly WatchedAccounts _accounts;
    private long _revision;
    private long _highestRevision;

    internal FeedContext(StateStore store, Histories histories, Redactor redactor, Action<object> submit)
    {
        _emitter = histories.Emitter;
        _settings = histories.Settings;
        _store = store;
        _redactor = redactor;
        _submit = submit;
        _accounts = histories.CatchUp.Accounts;
        Histories = histories;
        _revision = _highestRevision = (long)Marks.Find(RevisionMark).GetValueOrDefault();
    }

    /// <summary>The accounts that the user named. Empty means every party.</summary>
    public IReadOnlyList<string> Accounts => _accounts.Named;

    /// <summary>The accounts that the checkpoint has a history of. A session that names none should catch up on these.</summary>
    public IReadOnlyList<string> EarlierAccounts => Histories.EarlierAccounts;

    /// <summary>The adapter's <see cref="VenueAdapter.ReaderSettings"/>. Empty when raw frames are replayed.</summary>
    public IReadOnlyDictionary<string, string> Settings => _settings.Venue;

    /// <summary>
    /// When the frame or reply in hand was received, by the local clock as it would be had nobody set it since the start.
    /// </summary>
    public DateTimeOffset ReceivedAt => _emitter.Arrival.At.Moment.AsTime;

    /// <summary>The same moment by the venue's clock.</summary>
    public DateTimeOffset VenueNow => _emitter.Arrival.At.Venue.Value;

    /// <summary>Where the message in hand came from.</summary>
    public Origin Origin => _emitter.Arrival.Origin;

    /// <summary>How many closed orders the reader should keep track of, at most.</summary>
    public int ClosedItemsKept => _settings.ClosedItemsKept;

    internal IFeedListener? Listener { get; set; }

    /// <summary>True when events of this account are wanted.</summary>
    public bool Watches(string? account) => _accounts.Includes(account);

    /// <summary>Hands an account message to <see cref="VenueReader.Normalize"/>: at once, or after the catch-up that follows a connect.</summary>
    public void Submit(object message) => _submit(message);

    /// <summary>Emits an event. A state event is dropped when it is stale. Fills and movements go through <see cref="History.EmitOnce"/> instead.</summary>
    public void Emit(AccountEvent accountEvent) => _emitter.Emit(accountEvent);

    /// <summary>Applies a snapshot or an update to its book and emits it. Afterwards <see cref="Book.IsCurrent"/> says whether to ask for a new snapshot.</summary>
    public void Emit(Book book) => _emitter.Emit(book);

    /// <summary>Emits a mark price, unless a later one is known.</summary>
    public void Emit(MarkPrice price) => _emitter.Emit(price);

    /// <summary>Passes on a frame that the reader has no type for, as a <see cref="VenueMessage"/>.</summary>
    /// <param name="name">What the frame calls itself. Null when it has no such member.</param>
    /// <param name="frame">The frame, not yet read.</param>
    /// <exception cref="FormatException">The frame is not JSON, or has no name.</exception>
    public void EmitUnknown(string? name, ref Json.JsonCursor frame)
    {
        frame.Validate();
        name = name is { Length: > 0 } ? name : throw new FormatException("$: no member says what kind of message this is");
        var text = _redactor.Redact(Encoding.UTF8.GetString(frame.Text[..Math.Min(frame.Text.Length, 4 * LongestUnknownFrame)]));
        Emit(new VenueMessage
        {
            Account = _accounts.Only,
            Name = _redactor.Line(name),
            Text = text.Length > LongestUnknownFrame ? text[..LongestUnknownFrame] : text,
        });
    }

    /// <summary>A venue's text as one bounded line without secrets, fit for an event.</summary>
    public string Sanitize(string text) => _redactor.Line(text);

    /// <summary>
    /// A revision for state that the venue sends with no order of its own. It rises with each call, and stays close to the last
    /// time that the venue stated, so that two processes on one account rank their updates alike.
    /// </summary>
    public long NextRevision()
    {
        var arrival = _emitter.Arrival;
        var quietSince = arrival.At.VenueTimeAt(arrival.DrainedAt) - _settings.RestLag;
        var stated = Math.Max(quietSince.UnixMilliseconds, _emitter.LatestLiveTime.UnixMilliseconds);

        // An earlier run may have stated times up to the moment at which this one began.
        stated = _settings.Resumed ? Math.Max(stated, arrival.At.VenueTimeAt(Histories.RunBegan).UnixMilliseconds) : stated;
        _revision = Math.Max(_revision + 1, 1000 * stated);
        if (_revision > _highestRevision)
        {
            // An earlier run's clock may have been ahead, so the next run goes on from here whatever its own says.
            _highestRevision = _revision + RevisionsInASecond;
            Marks.Set(RevisionMark, _highestRevision);
        }

        return _revision;
    }

    /// <summary>
    /// Takes a row of the venue's list of instruments. Later events of that symbol carry it, in place of what
    /// <see cref="VenueDefinition.DescribeSymbol"/> says.
    /// </summary>
    public void ListInstrument(string symbol, Instrument instrument)
    {
        ArgumentNullException.ThrowIfNull(symbol);
        ArgumentNullException.ThrowIfNull(instrument);
        _store.Instruments.List(symbol, instrument);
    }

    /// <summary>Marks the books of one depth as not current, until each has a new snapshot.</summary>
    public void InvalidateBooks(BookDepth depth) => _store.Market.Invalidate(depth);

    /// <summary>
    /// The open orders of an account. Those that an earlier run left open are among them, with no figures, until an event
    /// says more. Close them like any other when a snapshot lacks them.
    /// </summary>
    public IReadOnlyList<Order> OpenOrders(string? account) => Open<Order>(_store.Orders, account);

    /// <summary>The open positions of an account, with those that an earlier run left open, as for <see cref="OpenOrders"/>.</summary>
    public IReadOnlyList<Position> OpenPositions(string? account) => Open<Position>(_store.Positions, account);

    /// <summary>The last event of a portfolio, or null.</summary>
    public Portfolio? FindPortfolio(string? account, string portfolioId) =>
        (Portfolio?)_store.Portfolios.Find(new(account, null, null, portfolioId))?.Value;

    /// <summary>Reports the reply to the login: null when it was accepted.</summary>
    public void LoginAnswered(string? error) => Listener?.OnLoginReply(error);

    /// <summary>Reports the reply to a subscribe or unsubscribe: null when it was accepted. With no id, it answers the oldest open subscribe.</summary>
    public void RequestAnswered(string? requestId, string? error) => Listener?.OnRequestReply(requestId, error);

    /// <summary>Reports that a topic is subscribed, or with an error that it was refused or has died.</summary>
    public void TopicAnswered(string topic, string? error) => Listener?.OnTopicReply(topic, error);

    /// <summary>Reports that an unsubscribe was answered, for a venue whose replies name the topic instead of the request.</summary>
    public void TopicLeft(string topic) => Listener?.OnTopicLeft(topic);

    /// <summary>Reports data on a topic that <see cref="Topic.ExpectsTraffic"/>.</summary>
    public void TopicTicked(string topic) => Listener?.OnTraffic(topic);

    /// <summary>Asks for a topic to be subscribed again, to get new snapshots. Repeated requests are spaced out.</summary>
    public void RefreshTopic(string topic) => Listener?.OnRefreshWanted(topic);

    /// <summary>Answers the venue's ping. Only the latest answer that is still unsent goes out.</summary>
    public void Reply(string text) => Listener?.OnReplyWanted(text);

    /// <summary>Asks for a new connection.</summary>
    public void Reconnect(string reason) => Listener?.OnReconnectWanted(reason);

    private List<T> Open<T>(StateTable table, string? account) =>
        [.. table.ActiveOf(account).Select(slot => slot.Value).Concat(_emitter.OpenItems.LeftOpen(account)).OfType<T>()];
}
