namespace VenueStreams;

/// <summary>Turns the facts of several clients into what one client could have given.</summary>
/// <remarks>
/// Keys alone do not do that. One client may find a movement completed while a slower one still announces it, and the
/// two statuses have different keys. So each outcome is remembered, and shuts out the steps that lead to it.
/// </remarks>
internal sealed class FactFilter
{
    private const int Kept = 100_000;
    private const string PendingFillPart = ":pendingFill:";

    private readonly RecentFacts _facts = new(Kept);
    private readonly RecentFacts _outcomes = new(Kept);
    private readonly GapFilter _gaps = new(Kept);

    /// <summary>False for a repeat, and for a step backwards.</summary>
    public bool Admits(AccountEvent fact) => fact switch
    {
        { Key: null } => true,
        Gap gap => _gaps.Opens(gap),
        GapClosed closed => _gaps.Closes(closed),
        _ => Admits(fact, FactIdentity.StemOf(fact.Key), new(fact)),
    };

    /// <summary>
    /// A match's key is its fill's, with another type and with the status added. Null for a key of another form.
    /// </summary>
    private static string? FillStemOf(string matchStem)
    {
        var statusAt = matchStem.LastIndexOf(':');
        return statusAt > 0 && matchStem.AsSpan(0, statusAt).Contains(PendingFillPart, StringComparison.Ordinal)
            ? matchStem[..statusAt].Replace(PendingFillPart, ":fill:", StringComparison.Ordinal)
            : null;
    }

    private static bool LeadsToAny(FactIdentity step, FactIdentity[] outcomes) =>
        Array.Exists(outcomes, outcome => step.LeadsTo(outcome));

    private bool Admits(AccountEvent fact, string stem, in FactIdentity identity)
    {
        var isForward = fact switch
        {
            Movement movement => IsForward(movement, identity),
            PendingFill match when FillStemOf(stem) is { } fillStem => IsForward(match, fillStem, identity),
            _ => true,
        };
        return isForward && _facts.Add(stem, identity);
    }

    private bool IsForward(Movement movement, in FactIdentity identity)
    {
        var entry = $"{movement.Venue}\n{movement.Account}\n{movement.SubAccount}\n{movement.MovementId}";
        if (movement.Status is MovementStatus.Completed or MovementStatus.Cancelled)
        {
            _outcomes.Add(entry, identity);
            return true;
        }

        return !LeadsToAny(identity, _outcomes.Named(entry));
    }

    /// <summary>A failure passes even after the fill: the chain can take a settled trade back.</summary>
    private bool IsForward(PendingFill match, string fillStem, in FactIdentity identity)
    {
        if (match.Status == SettlementStatus.Failed)
        {
            _outcomes.Add(fillStem, identity);
            return true;
        }

        return !LeadsToAny(identity, _facts.Named(fillStem)) && !LeadsToAny(identity, _outcomes.Named(fillStem));
    }
}
