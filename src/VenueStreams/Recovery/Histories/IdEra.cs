using VenueStreams.Adapters;
using VenueStreams.Time;

namespace VenueStreams.Recovery;

/// <summary>
/// The stretch since a history's ids last started again. Its ids are stored above all earlier ones, so that cursors and
/// revisions still rise, and its keys get a suffix, so that none is used twice.
/// </summary>
/// <param name="Number">How often the ids have started again.</param>
/// <param name="Base">What is added to an id.</param>
/// <param name="Since">A fact with this time or an earlier one is from before.</param>
internal sealed record IdEra(int Number, long Base, VenueTime Since)
{
    private const long Room = 1_000_000_000;

    public string KeySuffix { get; } = FormattableString.Invariant($":restart-{Number}");

    /// <summary>
    /// Leaves room above the highest position that is known. A run that crashed, or another publisher, may have given
    /// revisions beyond it, and those of the new ids must still be greater.
    /// </summary>
    public static long BaseAbove(long highest) => ((highest / Room) + 2) * Room;

    /// <summary>Null while the ids have never started again.</summary>
    public static IdEra? Load(Marks marks, string history) => marks.Find($"era/{history}") is { } number
        ? new(
            (int)number,
            (long)marks.Find($"eraBase/{history}").GetValueOrDefault(),
            new((long)marks.Find($"eraSince/{history}").GetValueOrDefault()))
        : null;

    public void Save(Marks marks, string history)
    {
        marks.Set($"era/{history}", Number);
        marks.Set($"eraBase/{history}", Base);
        marks.Set($"eraSince/{history}", Since.Ticks);
    }

    public bool BeganAfter(DateTimeOffset? time) => VenueTime.Of(time) <= Since;
}
