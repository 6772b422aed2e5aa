namespace VenueStreams.Simulation;

/// <summary>One fault of a run. Its number stays the same when others are left out.</summary>
internal sealed record Strike(int Number, string Kind);

/// <summary>Numbers a run's faults as they are planned, and lets those strike that are kept.</summary>
/// <param name="stage">Where they strike.</param>
/// <param name="kept">The numbers of those to keep, or null for all.</param>
internal sealed class Strikes(Stage stage, IReadOnlySet<int>? kept)
{
    private int _planned;

    public List<Strike> Struck { get; } = [];

    public int Plan() => ++_planned;

    /// <summary>Returns what ends the fault, if it has struck and anything must, and how long it is to last.</summary>
    public (Action End, TimeSpan After)? Strike(int number, Fault fault)
    {
        if (kept?.Contains(number) == false)
        {
            return null;
        }

        Struck.Add(new(number, fault.Name));
        stage.Trace?.WriteLine($"{stage.Timeline.GetUtcNow():O} fault {fault.Name} ({number})");
        var dice = Dice.For(stage.Seed, $"fault {number}");
        var duration = dice.AnyScale(TimeSpan.FromMilliseconds(200), fault.Longest);
        return stage.Strike(fault, dice) is { } end ? (end, duration) : null;
    }
}
