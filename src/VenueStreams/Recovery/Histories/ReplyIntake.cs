using VenueStreams.Adapters;
using VenueStreams.Diagnostics;
using VenueStreams.Json;

namespace VenueStreams.Recovery;

/// <summary>Reads a REST reply into its call. A row of a history that cannot be read becomes a gap, and the rest count.</summary>
internal sealed class ReplyIntake(Histories histories, Redactor redactor)
{
    /// <summary>What was wrong with the last reply, or with a row of it. It may still hold secrets.</summary>
    public string? LastProblem { get; set; }

    /// <summary>Returns the problem when the reply cannot be used at all.</summary>
    public string? Read(RestCall call, byte[] body)
    {
        var json = new JsonCursor(body);
        LastProblem = call.ReadReply(ref json);
        var history = call.HistoryName is { } name ? histories.Find(name) : null;

        // A list of open orders or positions with a row left out would close that one, so only a history may lose rows.
        if (LastProblem is not null && (!call.HasResult || history is null))
        {
            return LastProblem;
        }

        if (json.Problems is { } problems)
        {
            ReportLostRows(history!, problems, json.UnreadableRows);
        }

        return null;
    }

    private void ReportLostRows(History history, List<JsonProblem> problems, int count)
    {
        var emitter = histories.Emitter;
        var gap = new Gap
        {
            Account = history.Account,
            Key = FormattableString.Invariant($"{emitter.Venue}:gap:{history.Name}:{StoredFact.HashOf(problems[^1].Text):x32}:{count}"),
            Kind = GapKind.Unavailable,
            Scope = GapScope.Account,
            Reason = FormattableString.Invariant(
                $"{history.Name}: {count} of the venue's rows could not be read: {redactor.Line(problems[0].Reason)}."),
            To = emitter.Arrival.At.Venue.Value,
        };
        if (history.EmitOnce(gap, (history.Cursor ?? 0) + 1, awaited: true))
        {
            emitter.EmitUnreadable(problems, count, redactor);
        }
    }
}
