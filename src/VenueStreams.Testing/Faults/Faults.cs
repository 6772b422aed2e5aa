using System.Text;

namespace VenueStreams.Testing;

/// <summary>
/// What goes wrong at a simulated venue. Everything starts switched off and may be set at any time, from any thread.
/// Frame faults touch data frames only, never acknowledgements or heartbeats, and count each connection's copy as a frame.
/// A rate outside 0 to 1, or a negative count or delay, throws <see cref="ArgumentOutOfRangeException"/>.
/// </summary>
public sealed class Faults
{
    private static readonly RestFault[] RandomRestFaults = [.. Enum.GetValues<RestFault>().Except([RestFault.WrongShape])];

    private readonly SimulatorContext _context;
    private readonly Random _frameRandom;
    private readonly Random _restRandom;
    private readonly FaultQueue<FrameFault> _nextFrames = new();
    private readonly FaultQueue<RestFault> _nextRequests = new();
    private readonly Dictionary<string, TopicAnswer> _topics = [];
    private readonly FaultQueue<TimeSpan> _nextDates = new();
    private readonly Dictionary<string, int> _refusedHistories = [];
    private readonly List<DateTimeOffset> _historyCuts = [];
    private int _handshakesToHang;
    private long _restRequests;
    private long _injected;

    internal Faults(SimulatorContext context)
    {
        _context = context;
        // Generators of their own, so that faults never change what is traded.
        _frameRandom = new Random(context.Options.Seed ^ 0x2A5F1C33);
        _restRandom = new Random(context.Options.Seed ^ 0x51D07E4B);
    }

    /// <summary>How many faults have struck: frames, requests, handshakes, subscriptions and connections hit, clock changes and history losses.</summary>
    public long Injected => Interlocked.Read(ref _injected);

    /// <summary>How many REST requests have come in, whatever they were answered. Handshakes do not count.</summary>
    public long RestRequests => Interlocked.Read(ref _restRequests);

    /// <summary>While true, socket handshakes get 503. Setting it resets the open sockets. REST is not affected.</summary>
    public bool Offline
    {
        get;
        set
        {
            lock (_context.Gate)
            {
                field = value;
                if (value)
                {
                    Disconnect(DisconnectKind.Reset);
                }
            }
        }
    }

    /// <summary>While true, every REST request gets 503.</summary>
    public bool RestDown { get; set; }

    /// <summary>
    /// While set, every REST request gets this status, 400 to 599, with an HTML page and no <c>Retry-After</c>.
    /// </summary>
    public int? RestStatus
    {
        get => _context.Read(() => field);
        set => _context.Read(() => field = ErrorStatus(value, nameof(RestStatus)));
    }

    /// <summary>The same as <see cref="RestStatus"/> for socket handshakes. Open sockets carry on.</summary>
    public int? HandshakeStatus
    {
        get => _context.Read(() => field);
        set => _context.Read(() => field = ErrorStatus(value, nameof(HandshakeStatus)));
    }

    /// <summary>How far the venue's clock is ahead of this machine's; negative is behind. At most a year either way.</summary>
    public TimeSpan ClockSkew
    {
        get => _context.Clock.Skew;
        set
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThan(value.Duration(), TimeSpan.FromDays(366), nameof(ClockSkew));
            if (_context.Clock.SetSkew(value) && value != TimeSpan.Zero)
            {
                Count();
            }
        }
    }

    /// <summary>The share of data frames never sent, 0 to 1.</summary>
    public double OmitRate { get; set => field = Rate(value); }

    /// <summary>The share of data frames sent twice, 0 to 1.</summary>
    public double DuplicateRate { get; set => field = Rate(value); }

    /// <summary>The share of data frames swapped with the next one, 0 to 1.</summary>
    public double ReorderRate { get; set => field = Rate(value); }

    /// <summary>The share of REST requests hit by a random <see cref="RestFault"/> other than <see cref="RestFault.WrongShape"/>, 0 to 1.</summary>
    public double RestFailureRate { get; set => field = Rate(value); }

    /// <summary>The wait that a 429 asks for, rounded up to whole seconds. Default 1 s.</summary>
    public TimeSpan RetryAfter { get; set => field = Delay(value); } = TimeSpan.FromSeconds(1);

    /// <summary>How long a slow reply takes. Default 500 ms.</summary>
    public TimeSpan SlowReplyDelay { get; set => field = Delay(value); } = TimeSpan.FromMilliseconds(500);

    /// <summary>How far behind a <see cref="RestFault.Lagging"/> reply is. Default 200 ms, at most 5 s.</summary>
    public TimeSpan RestLag
    {
        get;
        set
        {
            var longest = TimeSpan.FromMilliseconds(VenueClock.LongestLag);
            ArgumentOutOfRangeException.ThrowIfLessThan(value, TimeSpan.Zero, nameof(RestLag));
            ArgumentOutOfRangeException.ThrowIfGreaterThan(value, longest, nameof(RestLag));
            field = value;
        }
    } = TimeSpan.FromMilliseconds(200);

    /// <summary>
    /// The venue's times of each <see cref="ForgetHistory"/> and <see cref="RestartIds"/>. Rows have coarser times,
    /// so near a cut only <see cref="Ledger.CanRestGiveFill"/> and its twin are exact.
    /// </summary>
    internal IReadOnlyList<DateTimeOffset> HistoryCuts => _context.Read(_historyCuts.ToArray);

    /// <summary>Breaks every open connection. New ones are accepted as usual.</summary>
    /// <param name="kind">How. Default a close frame.</param>
    public void Disconnect(DisconnectKind kind = DisconnectKind.Close)
    {
        RequireDefined(kind, nameof(kind));
        lock (_context.Gate)
        {
            foreach (var connection in _context.Connections.Open)
            {
                if (connection.Break(kind, "The venue is restarting."))
                {
                    Count();
                }
            }
        }
    }

    /// <summary>Leaves the next socket handshakes unanswered until the client gives up.</summary>
    public void HangNextHandshakes(int count = 1)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        lock (_context.Gate)
        {
            _handshakesToHang += count;
        }
    }

    /// <summary>Never sends the next data frames. An omitted DerivaDEX frame still uses up its ordinal.</summary>
    /// <param name="count">How many. Default 1.</param>
    /// <param name="containing">Only frames with this text in them. Default any.</param>
    public void OmitNext(int count = 1, string? containing = null) => Order(FrameFault.Omit, count, containing);

    /// <summary>Sends each of the next data frames twice.</summary>
    /// <inheritdoc cref="OmitNext" path="/param"/>
    public void DuplicateNext(int count = 1, string? containing = null) => Order(FrameFault.Duplicate, count, containing);

    /// <summary>Holds a data frame back until the one after it is sent, or until <see cref="VenueSimulator.Settle"/>.</summary>
    /// <inheritdoc cref="OmitNext" path="/param"/>
    public void ReorderNext(int count = 1, string? containing = null) => Order(FrameFault.Reorder, count, containing);

    /// <summary>Answers new subscriptions to a channel, topic or feed with the venue's error, until <see cref="Clear"/>. JOJO has no subscriptions.</summary>
    public void RefuseTopic(string topic) => SetTopic(topic, TopicAnswer.Refuse);

    /// <summary>Neither accepts nor acknowledges new subscriptions to a channel, topic or feed, until <see cref="Clear"/>.</summary>
    public void IgnoreTopic(string topic) => SetTopic(topic, TopicAnswer.Ignore);

    /// <summary>Makes the next REST requests go wrong.</summary>
    /// <param name="fault">How.</param>
    /// <param name="count">How many. Default 1.</param>
    /// <param name="pathContains">Only requests with this text in their path or query. Default any.</param>
    /// <param name="skip">How many matching requests pass first. Default 0.</param>
    public void FailNextRequests(RestFault fault, int count = 1, string? pathContains = null, int skip = 0)
    {
        RequireDefined(fault, nameof(fault));
        lock (_context.Gate)
        {
            _nextRequests.Add(fault, count, pathContains, skip);
        }
    }

    /// <summary>
    /// Makes the <c>Date</c> header of the next replies and handshakes wrong, and JOJO's <c>/time</c> with it.
    /// Rows and signature checks keep the venue's time.
    /// </summary>
    /// <param name="error">How far ahead; negative is behind. At most 50 years either way.</param>
    /// <param name="count">How many. Default 1.</param>
    public void WrongDateNext(TimeSpan error, int count = 1)
    {
        var largest = TimeSpan.FromDays(50 * 366);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(error, largest);
        ArgumentOutOfRangeException.ThrowIfLessThan(error, -largest);
        lock (_context.Gate)
        {
            _nextDates.Add(error, count, containing: null, skip: 0);
        }
    }

    /// <summary>Refuses some REST requests until <see cref="AllowHistory"/> or <see cref="Clear"/>.</summary>
    /// <param name="containing">Those with this text in their path or query.</param>
    /// <param name="status">400 to 599, sent with the venue's error body. Default 404.</param>
    public void RefuseHistory(string containing, int status = 404)
    {
        ArgumentException.ThrowIfNullOrEmpty(containing);
        ErrorStatus(status, nameof(status));
        lock (_context.Gate)
        {
            _refusedHistories[containing] = status;
        }
    }

    /// <summary>Ends the <see cref="RefuseHistory"/> that was given the same text, if there is one.</summary>
    public void AllowHistory(string containing)
    {
        ArgumentException.ThrowIfNullOrEmpty(containing);
        lock (_context.Gate)
        {
            _refusedHistories.Remove(containing);
        }
    }

    /// <summary>Removes every history row and finished portfolio so far from REST, for good. The ledger keeps them.</summary>
    public void ForgetHistory()
    {
        lock (_context.Gate)
        {
            _context.Clock.Advance();
            _historyCuts.Add(_context.Clock.Now);
            _context.ForgetHistory();
            _context.Ledger.Observers.ForEach(observer => observer.OnHistoryCut());
            Count();
        }
    }

    /// <summary>
    /// Does <see cref="ForgetHistory"/>, and numbers later rows from the first id again: DerivaDEX's global ordinals,
    /// JOJO's trades and incomes. Balances, positions and open orders carry on. Keys in the ledger may then repeat.
    /// </summary>
    /// <exception cref="NotSupportedException">The venue is DLT or SignalPlus.</exception>
    public void RestartIds()
    {
        var restart = _context.RestartIds
            ?? throw new NotSupportedException($"The rows of {_context.Venue} have no ids that could start again.");
        lock (_context.Gate)
        {
            ForgetHistory();
            restart();
            _context.Ledger.Observers.ForEach(observer => observer.OnIdsRestarted());
        }
    }

    /// <summary>
    /// Switches every fault off, puts the clock right and sends held frames. A silent link stays silent,
    /// and <see cref="Injected"/>, <see cref="RestRequests"/>, <see cref="RetryAfter"/>, <see cref="RestLag"/>
    /// and <see cref="SlowReplyDelay"/> keep their values.
    /// </summary>
    public void Clear()
    {
        lock (_context.Gate)
        {
            Offline = RestDown = false;
            OmitRate = DuplicateRate = ReorderRate = RestFailureRate = 0;
            ClockSkew = TimeSpan.Zero;
            _handshakesToHang = 0;
            _nextFrames.Clear();
            _nextRequests.Clear();
            _topics.Clear();
            _nextDates.Clear();
            _refusedHistories.Clear();
            RestStatus = null;
            HandshakeStatus = null;
            _context.Connections.ReleaseHeldFrames();
        }
    }

    internal void Count() => Interlocked.Increment(ref _injected);

    internal void CountRestRequest() => Interlocked.Increment(ref _restRequests);

    internal TimeSpan TakeDateError() => Counted(_nextDates.Take("")) ?? TimeSpan.Zero;

    /// <returns>The status to refuse the request with, or null.</returns>
    internal int? FindHistoryRefusal(string target)
    {
        foreach (var (containing, status) in _refusedHistories)
        {
            if (target.Contains(containing, StringComparison.Ordinal))
            {
                return status;
            }
        }

        return null;
    }

    internal bool TakeHandshakeHang()
    {
        if (_handshakesToHang == 0)
        {
            return false;
        }

        _handshakesToHang--;
        Count();
        return true;
    }

    internal TopicAnswer TakeTopicAnswer(string topic)
    {
        if (!_topics.TryGetValue(topic, out var answer))
        {
            return TopicAnswer.Accept;
        }

        Count();
        return answer;
    }

    internal FrameFault? TakeFrameFault(byte[] frame)
    {
        var ordered = _nextFrames.IsEmpty ? null : _nextFrames.Take(Encoding.UTF8.GetString(frame));
        return Counted(ordered
            ?? Roll(_frameRandom, OmitRate, FrameFault.Omit)
            ?? Roll(_frameRandom, DuplicateRate, FrameFault.Duplicate)
            ?? Roll(_frameRandom, ReorderRate, FrameFault.Reorder));
    }

    internal RestFault? TakeRestFault(string target) =>
        Counted(_nextRequests.Take(target) ?? Roll(_restRandom, RestFailureRate, _restRandom.Pick(RandomRestFaults)));

    private static T? Roll<T>(Random random, double rate, T fault)
        where T : struct => rate > 0 && random.NextDouble() < rate ? fault : null;

    private static double Rate(double value) =>
        value is >= 0 and <= 1 ? value : throw new ArgumentOutOfRangeException(nameof(value), value, "A rate lies between 0 and 1.");

    private static TimeSpan Delay(TimeSpan value) => value >= TimeSpan.Zero && value <= TimeSpan.FromDays(1)
        ? value
        : throw new ArgumentOutOfRangeException(nameof(value), value, "A delay lies between zero and one day.");

    private static int? ErrorStatus(int? status, string name) => status is null or (>= 400 and <= 599)
        ? status
        : throw new ArgumentOutOfRangeException(name, status, "An error status lies between 400 and 599.");

    private static void RequireDefined<T>(T value, string name)
        where T : struct, Enum
    {
        if (!Enum.IsDefined(value))
        {
            throw new ArgumentOutOfRangeException(name, value, $"Not a {typeof(T).Name}.");
        }
    }

    private T? Counted<T>(T? fault)
        where T : struct
    {
        if (fault is not null)
        {
            Count();
        }

        return fault;
    }

    private void Order(FrameFault fault, int count, string? containing)
    {
        lock (_context.Gate)
        {
            _nextFrames.Add(fault, count, containing, skip: 0);
        }
    }

    private void SetTopic(string topic, TopicAnswer answer)
    {
        ArgumentException.ThrowIfNullOrEmpty(topic);
        lock (_context.Gate)
        {
            _topics[topic] = answer;
        }
    }
}

internal enum FrameFault
{
    Omit,
    Duplicate,
    Reorder,
}

internal enum TopicAnswer
{
    Accept,
    Refuse,
    Ignore,
}
