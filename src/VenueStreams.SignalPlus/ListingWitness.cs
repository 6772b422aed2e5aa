using VenueStreams.Adapters;

namespace VenueStreams.SignalPlus;

/// <summary>
/// How long the venue keeps finished portfolios is not published, and a listing cannot show what it has dropped. So one
/// portfolio from before an outage is asked for after it. If that one has gone, those of the outage may have too.
/// </summary>
internal sealed class ListingWitness(FeedContext context, string account)
{
    private readonly string _marks = $"witness/{account}/";
    private int _outages;
    private int _outagesChecked;

    public void OnOutage() => _outages++;

    /// <param name="since">Where the listing began, in Unix milliseconds.</param>
    /// <param name="listed">What it named.</param>
    /// <param name="recent">One of those that was submitted since then.</param>
    public IEnumerable<RestCall> Check(long since, IReadOnlySet<string> listed, string? recent)
    {
        var outages = _outages;
        var witness = context.Marks.StartingWith(_marks).Select(mark => mark.Name).FirstOrDefault();
        var hasGone = false;
        if (witness is not null && outages > _outagesChecked && !listed.Contains(witness))
        {
            var call = SignalPlusCalls.InfoOrRefusal(witness);
            yield return call;
            hasGone = call.IsRefused || call.Result.Value is null;
        }

        if (hasGone)
        {
            context.Emit(new Gap
            {
                Account = account,
                Kind = GapKind.Unavailable,
                Scope = GapScope.Fills,
                Reason = "The venue has forgotten a portfolio from before the outage, so it may have forgotten others in it.",
                From = new[] { DateTimeOffset.FromUnixTimeMilliseconds(since), context.StartOf(account) - context.HistoryOverlap }.Max(),
                To = context.VenueNow,
            });
        }

        if (witness is not null && witness != recent && (hasGone || recent is not null))
        {
            context.Marks.Remove(_marks + witness);
        }

        if (recent is not null)
        {
            context.Marks.Set(_marks + recent, 1);
        }

        _outagesChecked = outages;
    }
}
