using VenueStreams.Adapters;
using VenueStreams.Time;

namespace VenueStreams.Recovery;

/// <summary>
/// Notices a history that answers, but ends short of what the socket gave: one that has frozen, or always gives its oldest
/// page. It could not show a lost row either, so a gap is open until it has reached the pushed one.
/// </summary>
internal sealed class UnreachedPush(Histories all, History history)
{
    // The revision of the row that an open gap waits for.
    private readonly string _mark = "unreached/" + history.Name;

    private (long Revision, Moment Since)? _awaited;

    /// <summary>Call it after a whole read, with the highest id that REST is known to have had.</summary>
    public void Judge(long highestListed)
    {
        var reached = history.ToRevision(highestListed);
        if (all.Marks.Find(_mark) is { } reported)
        {
            if (reached >= reported)
            {
                all.Emitter.CloseGap(KeyOf((long)reported));
                all.Marks.Remove(_mark);
            }
            else
            {
                Report((long)reported);
            }

            return;
        }

        var now = all.Emitter.Arrival.At;
        var began = all.CatchUp.Runner.InHand?.Began ?? now;
        if (_awaited is not var (revision, since) || revision <= reached)
        {
            _awaited = history.LatestLive > highestListed ? (history.ToRevision(history.LatestLive.Value), now.Moment) : null;
        }
        else if (began.Moment - since > all.Settings.HistoryOverlap + all.Settings.RestLag)
        {
            Report(revision);
        }
    }

    private void Report(long revision)
    {
        // The mark goes first: it is what closes the gap. With no gap behind it, the next read that falls short gives one.
        all.Marks.Set(_mark, revision);
        all.Emitter.EmitGap(new()
        {
            Account = history.Account,
            Key = KeyOf(revision),
            Scope = history.Subject.Scope,
            Symbol = history.Subject.Symbol,
            Reason = $"{history.Name}: REST ends short of a row that the socket gave, so it cannot show what the socket lost.",
            From = history.UnconfirmedSince().Value,
        });
    }

    private string KeyOf(long revision) => FormattableString.Invariant($"{all.Emitter.Venue}:gap:{history.Name}:unreached:{revision}");
}
