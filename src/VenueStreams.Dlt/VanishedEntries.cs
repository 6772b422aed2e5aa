using VenueStreams.Adapters;

namespace VenueStreams.Dlt;

/// <summary>
/// Pending entries that REST does not list. Only the socket can tell how such a one ends, so it becomes a gap if REST has
/// listed any pending entry, or the socket has been down since. The gap closes if the outcome still comes within a week.
/// </summary>
internal sealed class VanishedEntries(FeedContext context)
{
    private readonly Dictionary<DltCustomer, Dictionary<string, Sighting>> _entries = [];
    private DateTimeOffset _resumedAt = DateTimeOffset.MinValue;
    private bool _restListsPending;

    public static string KeyOf(DltCustomer customer, string code) => customer.MovementKey(code, "vanished");

    public void OnOutage() => _resumedAt = context.ReceivedAt;

    public void OnListed(DltCustomer customer, string code)
    {
        if (customer.HasPending && customer.Pending.Contains(code))
        {
            SightingOf(customer, code).ListedAt = context.CatchUpBegan;
            _restListsPending = true;
        }
    }

    /// <summary>One that has its gap is looked for once after each outage, and not in every read.</summary>
    public bool IsWorthAskingFor(DltCustomer customer, Watched entry) =>
        !(_entries.GetValueOrDefault(customer)?.GetValueOrDefault(entry.Code)?.MissedAt > _resumedAt);

    /// <summary>Call it after each read.</summary>
    public void Judge(DltCustomer customer)
    {
        foreach (var entry in customer.HasPending && context.CanCatchUp && context.CatchUpSucceeded ? customer.Pending.Entries : [])
        {
            Judge(customer, entry, SightingOf(customer, entry.Code));
        }

        foreach (var code in _entries.GetValueOrDefault(customer)?.Keys.Where(code => !customer.Pending.Contains(code)).ToList() ?? [])
        {
            _entries[customer].Remove(code);
        }

        if (!customer.HasPending)
        {
            _entries.Remove(customer);
        }
    }

    private void Judge(DltCustomer customer, Watched entry, Sighting sighting)
    {
        var mayHaveEndedUnheard = _restListsPending || entry.Since <= _resumedAt;
        if (sighting.ListedAt == context.CatchUpBegan || !mayHaveEndedUnheard || !context.IsSettled(entry.Since))
        {
            return;
        }

        if (customer.HasSeen(entry.Code, "completed") || customer.HasSeen(entry.Code, "cancelled"))
        {
            // Its outcome came in an earlier run, after the marks had stopped.
            customer.Pending.Remove(entry.Code);
            return;
        }

        var time = DateTimeOffset.FromUnixTimeMilliseconds(entry.Time);
        sighting.MissedAt = context.ReceivedAt;
        context.Emit(new Gap
        {
            Account = customer.Code,
            Key = KeyOf(customer, entry.Code),
            Kind = GapKind.Unavailable,
            Scope = GapScope.Movements,
            Reason = $"The entry {context.Sanitize(entry.Code)} was pending, and REST does not list it, so its outcome may be missing.",
            From = time,

            // Its outcome may carry a time of its own.
            To = (context.VenueNow > time ? context.VenueNow : time).AddMilliseconds(1),
        });
        if (context.VenueNow - time > DltPeriod.LongestPending)
        {
            customer.Pending.Remove(entry.Code);
        }
    }

    private Sighting SightingOf(DltCustomer customer, string code)
    {
        _entries.TryAdd(customer, []);
        _entries[customer].TryAdd(code, new());
        return _entries[customer][code];
    }

    private sealed class Sighting
    {
        /// <summary>When the last read that listed it began.</summary>
        public DateTimeOffset? ListedAt { get; set; }

        public DateTimeOffset? MissedAt { get; set; }
    }
}
