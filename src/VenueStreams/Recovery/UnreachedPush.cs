using VenueStreams.Adapters;
using VenueStreams.Time;

namespace VenueStreams.Recovery;

/// <summary>
/// Notices a history that answers, but ends short of what the socket gave: one that has frozen, or always gives its oldest
/// page. It could not show a lost row either, so a gap is open until it has reached the pushed one.
/// </summary>
internal sealed class UnreachedPush(Histories all, History history)
{
    private const string Reason = "REST ends short of a row that the socket gave, so it cannot show what the socket lost";

    // The revision of the row that the open gap is about.
    private readonly string _mark = "unreached/" + history.Name;

    // The revision up to which another gap has said that REST lacks the rows.
    private readonly string _excusedMark = "excused/" + history.Name;

    private (long Revision, Moment Since)? _awaited;
    private long? _closesAt;

    /// <summary>A gap has just said that REST lacks all rows so far, so only later ones are awaited.</summary>
    public void ExcuseAll()
    {
        if (history.LatestRevision is { } latest)
        {
            all.Marks.Set(_excusedMark, latest);
        }
    }

    /// <summary>Call it after a whole read.</summary>
    /// <param name="highestListed">The highest id that REST is known to have had.</param>
    /// <param name="isCut">REST lacks older rows too. It may never list the pushed one, so the gap gets an end.</param>
    public void Judge(long highestListed, bool isCut)
    {
        var reached = history.ToRevision(highestListed);
        if (all.Marks.Find(_excusedMark) <= reached)
        {
            all.Marks.Remove(_excusedMark);
        }

        if (all.Marks.Find(_mark) is { } reported)
        {
            Review((long)reported, reached);
        }
        else if (FindOverdue((long?)all.Marks.Find(_excusedMark) ?? reached) is { } overdue)
        {
            if (isCut)
            {
                history.Report(Reason, history.UnconfirmedSince(), all.Emitter.Arrival.At.Venue);
                ExcuseAll();
            }
            else
            {
                Report(overdue);
            }
        }
    }

    private long? FindOverdue(long reached)
    {
        var now = all.Emitter.Arrival.At;
        var began = all.CatchUp.Runner.InHand?.Began ?? now;
        if (_awaited is not var (revision, since) || revision <= reached)
        {
            _awaited = history.HighestFinal > reached ? (history.HighestFinal, now.Moment) : null;
            return null;
        }

        return began.Moment - since > all.Settings.HistoryOverlap + all.Settings.RestLag ? revision : null;
    }

    /// <summary>The gap has covered the rows pushed since, too. They are taken once, or a busy account would keep it open.</summary>
    private void Review(long reported, long reached)
    {
        _closesAt ??= reached >= reported ? history.HighestFinal : null;
        if (reached >= _closesAt)
        {
            all.Emitter.CloseGap(KeyOf(reported));
            all.Marks.Remove(_mark);
            _closesAt = null;
        }
        else
        {
            Report(reported);
        }
    }

    private void Report(long revision)
    {
        // The mark goes first: it is what closes the gap. With no gap behind it, the next read that falls short gives one.
        all.Marks.Set(_mark, revision);
        history.Report(Reason, history.UnconfirmedSince(), to: null, KeyOf(revision));
    }

    private string KeyOf(long revision) => FormattableString.Invariant($"{all.Emitter.Venue}:gap:{history.Name}:unreached:{revision}");
}
