namespace VenueStreams.Adapters;

/// <summary>One list's reading for a past period. There is no second read, so the first break is a gap.</summary>
internal sealed class PeriodReading(PeriodRead read) : ListReading
{
    private ListedRow? _last;

    public override ListedRow? Anchor => null;

    public override DateTimeOffset? Since => read.Since - read.Overlap;

    public override DateTimeOffset Present => read.Present;

    public override bool IsPast(DateTimeOffset? time) => read.IsPast(time);

    public override void Confirm(IReadOnlyList<ListedRow> rows)
    {
        _last = rows is [.., var last] ? last : _last;
        if (rows.Min(row => row.Time) is { } earliest)
        {
            read.ReadUpTo(earliest);
        }
    }

    public override bool Break(string reason, IReadOnlyList<ListedRow> reachable)
    {
        var next = reachable.Where(row => !(row.Id <= _last?.Id)).Select(row => row.Time).FirstOrDefault();
        read.ReportGap(reason, _last?.Time - read.Overlap, _last is null ? next : next + read.Overlap);
        return true;
    }

    public override void Prove()
    {
        // A list that is not proven has ended in a break or a failure, and each of those is a gap.
    }
}
