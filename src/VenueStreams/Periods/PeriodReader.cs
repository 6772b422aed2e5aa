using VenueStreams.Diagnostics;
using VenueStreams.Json;
using VenueStreams.Time;
using VenueStreams.Transport;

namespace VenueStreams.Adapters;

/// <summary>A call to make and answer, or an event to give.</summary>
internal readonly record struct PeriodStep(RestCall? Call, AccountEvent? Event);

/// <summary>
/// Reads a past period, one account after another. It does no I/O: whoever drives it answers each call. It holds one
/// page of each list of the present account. A list that fails ends in a gap, and the others go on, unless so many
/// fail in a row that REST must be down. The gaps come last.
/// </summary>
internal sealed class PeriodReader(
    VenueDefinition venue, VenueOptions options, VenueClock clock, Redactor redactor, DateTimeOffset since)
{
    private const int FailuresBeforeGivingUp = 6;

    private readonly InstrumentTable _instruments = new(venue.DescribeSymbol);
    private readonly OrderedDictionary<string, Gap> _gaps = [];
    private RestReply? _reply;
    private DateTimeOffset? _firstAnsweredAt;
    private string? _lastFailure;
    private int _failuresInARow;
    private long _requests;
    private int _accounts;
    private int _accountsDone;
    private DateTimeOffset _reached;

    public DateTimeOffset Since => since;

    public DateTimeOffset? Until { get; init; }

    public TimeSpan Overlap => options.HistoryOverlap;

    public DateTimeOffset End => Until < Present ? Until.Value : Present;

    public HistoryProgress Progress
    {
        get
        {
            var ofPeriod = End > Since ? Math.Clamp((_reached - Since) / (End - Since), 0, 1) : 0;
            return new(_requests, Math.Min(1, (_accountsDone + ofPeriod) / _accounts));
        }
    }

    /// <summary>As of the first reply, which has told the venue's time.</summary>
    public DateTimeOffset Present => _firstAnsweredAt ?? clock.Now.Venue.Value;

    private bool HasGivenUp => _failuresInARow >= FailuresBeforeGivingUp;

    /// <summary>Give each call's outcome to <see cref="Answer"/> before taking the next step.</summary>
    public IEnumerable<PeriodStep> Read(IReadOnlyList<string> accounts, Action<PeriodRead> plan)
    {
        _accounts = Math.Max(1, accounts.Count);
        foreach (var account in accounts.DefaultIfEmpty())
        {
            if (HasGivenUp)
            {
                var reason = FormattableString.Invariant(
                    $"REST keeps failing, so the last {_accounts - _accountsDone} accounts were not read.");
                AddGap(new() { Scope = GapScope.Account, Reason = reason });
                break;
            }

            var read = new PeriodRead(this, account);
            plan(read);
            foreach (var step in Merge(read))
            {
                yield return step;
            }

            _accountsDone++;
            _reached = default;
        }

        foreach (var gap in _gaps.Values)
        {
            yield return new(null, Stamp(gap));
        }
    }

    public void Answer(RestReply reply)
    {
        _reply = reply;
        _requests++;
        _firstAnsweredAt ??= clock.Now.Venue.Value;
    }

    public AccountEvent Stamp(AccountEvent accountEvent)
    {
        accountEvent.Stamp(venue.Name, clock.Now.Local);
        accountEvent.Stamp(Origin.Recovered);
        _instruments.Complete(accountEvent);
        return accountEvent;
    }

    /// <summary>The gap is cut to the period, and dropped when nothing of it is left.</summary>
    public void AddGap(Gap gap)
    {
        var from = gap.From > Since ? gap.From : Since;
        var end = Until ?? clock.Now.Venue.Value;
        var to = gap.To < end ? gap.To : end;
        if (from > to && Until is not null)
        {
            return;
        }

        var reason = redactor.Line(gap.Reason);
        var subject = $"{gap.Account}/{reason}";
        var hash = StoredFact.HashOf(FormattableString.Invariant($"{subject}/{from:O}/{to:O}"));
        var key = FormattableString.Invariant($"{venue.Name}:gap:period:{hash:x32}");
        var kind = gap.FactKey is null ? GapKind.Unavailable : GapKind.Changed;
        var asFound = FormattableString.Invariant($"{subject}/{gap.From:O}/{gap.To:O}");
        _gaps.TryAdd(asFound, gap with { Key = key, Kind = kind, Reason = reason, From = from, To = to > from ? to : from });
    }

    private static void Fail(PeriodRead read, PeriodList list, string reason)
    {
        read.ReportGap(reason, list.WholeUntil, to: null);
        list.Pending = null;
    }

    private static void GoOn(PeriodRead read, PeriodList list)
    {
        try
        {
            list.Pending = list.Calls.MoveNext() ? list.Calls.Current : null;
        }
        catch (Exception exception)
        {
            Fail(read, list, $"a reply could not be used: {exception.Message}");
        }
    }

    /// <summary>The next event is known only while every list that has not ended has one waiting.</summary>
    private IEnumerable<PeriodStep> Merge(PeriodRead read)
    {
        var ready = new PriorityQueue<PeriodList, DateTimeOffset>();
        var begun = 0;
        PeriodList? emptied = null;
        while (emptied is not null || begun < read.Lists.Count || ready.Count > 0)
        {
            if (emptied is null && begun == read.Lists.Count)
            {
                emptied = ready.Dequeue();
                (var fact, _reached) = emptied.Waiting.Dequeue();
                yield return new(null, fact);
            }

            var list = read.InHand = emptied ?? read.Lists[begun++];
            if (emptied is null)
            {
                GoOn(read, list);
            }

            foreach (var step in list.Waiting.Count == 0 ? Refill(read, list) : [])
            {
                yield return step;
            }

            if (list.Waiting.TryPeek(out var next))
            {
                ready.Enqueue(list, next.Time);
            }

            emptied = null;
        }
    }

    private IEnumerable<PeriodStep> Refill(PeriodRead read, PeriodList list)
    {
        while (list is { Waiting.Count: 0, Pending: { } call })
        {
            if (HasGivenUp)
            {
                Fail(read, list, $"REST keeps failing: {_lastFailure}");
            }
            else if (++list.CallsWithoutNews > options.MaximumPages)
            {
                Fail(read, list, $"GET {call.Path} has given MaximumPages pages with nothing new");
            }
            else
            {
                yield return new(call, null);
                Take(read, list, call, _reply ?? throw new InvalidOperationException("A call was not answered."));
                _reply = null;
            }
        }
    }

    private void Take(PeriodRead read, PeriodList list, RestCall call, RestReply reply)
    {
        call.IsRefused = call.TakesAsRefusal(reply);
        _failuresInARow = reply.IsSuccess || reply.IsRefusal || call.IsRefused ? 0 : _failuresInARow + 1;
        if (reply.Failure is { } failure && !call.IsRefused)
        {
            _lastFailure = failure;
            Fail(read, list, failure);
            return;
        }

        var json = new JsonCursor(reply.Body);
        var problem = call.IsRefused ? null : call.ReadReply(ref json);
        if (problem is not null && !call.HasResult)
        {
            Fail(read, list, problem);
            return;
        }

        if (problem is not null && !call.IsProbe)
        {
            read.ReportGap($"GET {call.Path} gave rows that could not be read");
        }

        GoOn(read, list);
    }
}
