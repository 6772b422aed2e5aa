namespace VenueStreams;

/// <summary>
/// The marks that say when an account came and that it is going. Each name is followed by the account, or by nothing
/// for the session. An account without a start of its own has the session's. Times are Unix milliseconds.
/// </summary>
internal static class AccountMarks
{
    /// <summary>When it was first watched, by the local clock.</summary>
    public const string LocalStart = "start/";

    /// <summary>The same by the venue's.</summary>
    public const string VenueStart = "began/";

    /// <summary>The last millisecond before <see cref="VenueOptions.StartFrom"/>.</summary>
    public const string ChosenStart = "startFrom/";

    /// <summary>It has been removed, and the application has not finished its last events. The value names the removal.</summary>
    public const string Leaving = "leaving/";

    /// <summary>For the session alone: it has been removed on purpose, so a client need not have it.</summary>
    public const string Dropped = "dropped/";

    /// <summary>For the session alone: it watches every account, after a time in which it named some.</summary>
    public const string All = "all/";

    /// <summary>How often it has moved from one session to another.</summary>
    public const string Moves = "moves/";

    /// <summary>When its last session last read it, or 0. The mark goes once the gap for the move has been given.</summary>
    public const string MovedAfter = "movedAfter/";

    /// <summary>When a history was last proven. The account is followed by a slash and the task's name.</summary>
    public const string Read = "checked/";

    private static readonly string[] Starts = [LocalStart, VenueStart, ChosenStart];

    public static List<(string Name, decimal Value)> StartOf(string account, DateTimeOffset now, DateTimeOffset? chosen)
    {
        List<(string, decimal)> marks = [(LocalStart + account, now.ToUnixTimeMilliseconds())];
        if (chosen is { } time)
        {
            marks.Add((ChosenStart + account, time.ToUnixTimeMilliseconds() - 1));
        }

        return marks;
    }

    /// <summary>The marks that make the session's start the account's own. None when it has one.</summary>
    public static List<(string Name, decimal Value)> OwnStartOf(string account, Func<string, decimal?> find) =>
    [
        .. from name in Starts
           where find(LocalStart + account) is null
           let value = find(name)
           where value is not null
           select (name + account, value.Value),
    ];

    /// <summary>Gives an account that leaves a start of its own, so that it goes on from there if it comes back.</summary>
    public static void KeepStart(Dictionary<string, decimal> marks, string account) =>
        OwnStartOf(account, name => marks.TryGetValue(name, out var value) ? value : null)
            .ForEach(mark => marks[mark.Name] = mark.Value);
}
