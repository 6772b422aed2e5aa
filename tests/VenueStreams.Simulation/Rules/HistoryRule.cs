using System.Net;
using VenueStreams.Adapters;

namespace VenueStreams.Simulation;

/// <summary>A period's history equals the ledger's fills and movements, key for key, as the stream does.</summary>
internal static class HistoryRule
{
    /// <summary>Reads a period as <see cref="IAccountHistory"/> does, in no time.</summary>
    public static List<AccountEvent> Read(Stage stage, DateTimeOffset since, DateTimeOffset? until = null)
    {
        var adapter = stage.Application.Process!.Adapter;
        var reader = adapter.CreatePeriodReader(since, until);
        return [.. Drive(stage, adapter, reader, adapter.ReadPeriod(reader).GetEnumerator())];
    }

    public static IEnumerable<AccountEvent> Drive(
        Stage stage, VenueAdapter adapter, PeriodReader reader, IEnumerator<PeriodStep> steps)
    {
        while (steps.MoveNext())
        {
            var step = steps.Current;
            if (step.Call is not { } call)
            {
                yield return step.Event!;
                continue;
            }

            using var request = adapter.CreateRequestAsync(call, default).AsTask().Result;
            var reply = stage.Venue.Get(request);
            var response = new Transport.RestResponse((HttpStatusCode)reply.Status, reply.Date, null, reply.Body);
            reader.Answer(adapter.Rest.Judge.Judge(call, adapter.Clock.Moment, response));
        }
    }

    /// <summary>Checks a random period after the last cut of the venue's history. It may lack a fact only where a gap says so.</summary>
    public static IEnumerable<string> Check(Stage stage, Truth truth)
    {
        var now = stage.Timeline.GetUtcNow();
        var earliest = truth.Cuts.Select(cut => cut + TimeSpan.FromSeconds(2)).Append(truth.Start).Max();
        var since = earliest + stage.Between(TimeSpan.Zero, (now - earliest) / 3);
        var until = now - stage.Between(TimeSpan.Zero, (now - earliest) / 3);
        var history = Read(stage, since, until);
        var gaps = history.OfType<Gap>().ToList();
        var listed = history.Where(fact => fact is Fill or Movement).Select(fact => fact.Key!).ToList();
        var keys = listed.ToHashSet();
        var facts = truth.MadeSince(since).Where(fact => fact.Time >= since && fact.Time < until && !fact.IsVoid).ToList();

        var hasUnlistedRows = truth.Cuts.Count > 0 || truth.Facts.Exists(fact => !fact.IsListed);
        var mayHaveGaps = stage.Simulator is SignalPlusSimulator
            || (stage.Simulator is DltSimulator && hasUnlistedRows)
            || stage.Scenario is { IsUnprovable: true } or { Venue: DltSimulatorOptions { RefuseTrades: true } };
        return listed.CountBy(key => key).Where(key => key.Value > 1).Select(key => $"history: {key.Key} came twice")
            .Concat(keys.Except(facts.Select(fact => fact.Key)).Select(key => $"history: {key} is not of the period"))
            .Concat(facts.Where(fact => (fact.IsListed || !fact.IsMissing) && !keys.Contains(fact.Key) && !IsExcused(stage, fact, gaps))
                .Select(fact => $"history: {fact} is missing from {since:O} to {until:O}"))
            .Concat(gaps.Where(_ => !mayHaveGaps).Select(gap => $"history: a false gap, {EventJson.Serialize(gap)}"));
    }

    private static bool IsExcused(Stage stage, TrueFact fact, List<Gap> gaps) =>
        stage.Delisted.Contains(fact.Symbol ?? "") || gaps.Exists(gap => gap is { From: not null, To: not null } && fact.LiesIn(gap));
}
