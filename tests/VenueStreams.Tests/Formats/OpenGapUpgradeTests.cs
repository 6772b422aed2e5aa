using VenueStreams.Simulation;

namespace VenueStreams.Tests.Formats;

/// <summary>
/// Release 1.1 wrote the files Version2/open-*: a checkpoint with gaps open, and the facts and gaps that it had delivered.
/// Never regenerate them.
/// </summary>
public class OpenGapUpgradeTests
{
    [Theory]
    [InlineData("dlt-outage", ":gap:")]
    [InlineData("derivadex-outage", ":gap:")]
    [InlineData("jojo-outage", ":gap:")]
    [InlineData("dlt-refused", ":gap:")]
    [InlineData("derivadex-refused", ":gap:")]
    [InlineData("jojo-refused", ":gap:")]
    [InlineData("jojo-frozen", ":unreached:")]
    [InlineData("dlt-chain", ":gap:chain:")]
    public void An_open_gap_closes_once_rest_is_well_and_every_fact_comes_once_under_its_old_key(string name, string partOfKey)
    {
        var events = File.ReadLines($"Formats/Version2/open-{name}.events.jsonl").Select(EventJson.Deserialize).ToList();
        var inherited = OpenAfter(events);
        inherited.Should().Contain(gap => gap.Key.Contains(partOfKey));
        var story = new OpenGapStory(name);
        story.Play();
        story.Stage.Faults.Offline = false;
        var checkpoint = Checkpoint.FromJson(File.ReadAllText($"Formats/Version2/open-{name}.checkpoint.json"));
        var process = new ClientProcess(story.Stage, story.Stage.Application, checkpoint);

        process.Actor.Run(process.Start);
        ReadFor(seconds: 600);
        var stillOpen = OpenAfter(events);
        stillOpen.Should().Contain(gap => gap.Key.Contains(partOfKey));
        inherited.Should().OnlyContain(gap => stillOpen.Exists(open => open.Key == gap.Key || IsWider(open, gap)));

        story.Heal();
        ReadFor(seconds: 600);

        OpenAfter(events).Should().BeEmpty();
        var ledger = story.Stage.Simulator.Ledger;
        events.OfType<AccountEvent>().Where(next => next is Fill or Movement).Select(fact => fact.Key).Should().BeEquivalentTo(
            ledger.Fills.Where(fill => fill.Time > story.StartedAt).Select(fill => fill.Key)
                .Concat(ledger.Movements.Where(movement => movement.Time > story.StartedAt).Select(movement => movement.Key)));
        events.SkipWhile(next => next is not GapClosed closed || !stillOpen.Exists(gap => gap.Key == closed.GapKey))
            .Should().NotContain(next => next is Fill || next is Movement, "a gap closes after what it covered");

        void ReadFor(int seconds)
        {
            story.Pass(seconds);
            while (process.Reader.TryRead(default) is { } next)
            {
                events.Add(next);
            }
        }
    }

    private static bool IsWider(Gap gap, Gap old) => gap.Kind == GapKind.Unread
        && gap.From < old.From
        && (gap.Account, gap.Scope, gap.Symbol) == (old.Account, old.Scope, old.Symbol);

    private static List<Gap> OpenAfter(List<VenueEvent> events) =>
        [.. events.OfType<Gap>().ExceptBy(events.OfType<GapClosed>().Select(closed => closed.GapKey), gap => gap.Key)];
}
