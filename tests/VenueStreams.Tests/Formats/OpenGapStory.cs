using VenueStreams.Simulation;

namespace VenueStreams.Tests.Formats;

/// <summary>
/// What a venue did while release 1.1 wrote the files Version2/open-*. Played again with no client, it leaves the venue as
/// that run left it, with REST still ill. The files rest on every step, so add stories and change none.
/// </summary>
internal sealed class OpenGapStory
{
    private readonly string _trouble;
    private List<LedgerFill> _unlisted = [];

    /// <param name="name">A venue and its trouble, such as <c>jojo-frozen</c>.</param>
    public OpenGapStory(string name)
    {
        _trouble = name.Split('-')[1];
        Stage = new(Scenario.Named(name.Split('-')[0]), seed: 1);
    }

    public Stage Stage { get; }

    public DateTimeOffset StartedAt { get; private set; }

    public void Play(Action? startClient = null)
    {
        Trade(thenWait: 600);
        StartedAt = Stage.Timeline.GetUtcNow();
        startClient?.Invoke();
        Pass(seconds: 30);
        Trade(thenWait: 200);
        Trade(thenWait: 20);

        if (_trouble == "frozen")
        {
            PushWhatRestLacks();
            return;
        }

        FallIll();
        Pass(seconds: 10);
        Stage.Faults.OmitRate = _trouble == "refused" ? 0 : 1;
        Trade(thenWait: 10);
        Stage.Faults.OmitRate = 0;
        Trade(thenWait: 400);
    }

    public void Heal()
    {
        Stage.Faults.OmitRate = 1;
        foreach (var fill in _unlisted)
        {
            Stage.Faults.ClockSkew = fill.Time - Stage.Timeline.GetUtcNow();
            Trade(thenWait: 0);
        }

        Stage.Faults.ClockSkew = TimeSpan.Zero;
        Stage.Faults.Clear();
    }

    public void Pass(double seconds) => Stage.Timeline.RunFor(TimeSpan.FromSeconds(seconds));

    private void Trade(double thenWait)
    {
        var venue = Stage.Simulator;
        venue.Fill(venue.PlaceOrder(venue.Symbols[0], quantity: 1, price: 100, account: venue.Accounts[0]), 1);
        Pass(thenWait);
    }

    private void FallIll()
    {
        if (_trouble == "outage")
        {
            Stage.Faults.Offline = Stage.Faults.RestDown = true;
            return;
        }

        Stage.Faults.RefuseHistory(Stage.Simulator switch
        {
            DltSimulator dlt => $"{dlt.Accounts[0]}/transactions",
            JojoSimulator => "userTrades",
            _ => "order_updates",
        });
    }

    /// <summary>
    /// The simulator cannot freeze a list. So a twin makes the last two fills and the second is pushed, and this venue
    /// makes them only when it heals, under their old times.
    /// </summary>
    private void PushWhatRestLacks()
    {
        var twin = new OpenGapStory("jojo-outage");
        twin.Play();
        _unlisted = [.. twin.Stage.Simulator.Ledger.Fills.TakeLast(2)];
        var pushed = _unlisted[1];
        Pass(seconds: 20);
        Stage.Simulator.SendRaw(FormattableString.Invariant($$$"""
            {"event":"TRADE_UPDATE","trade":{"id":{{{pushed.Id}}},"marketId":"{{{pushed.Symbol}}}","isBuyer":true,"amount":"1",
            "price":"{{{pushed.Price}}}","time":{{{pushed.Time.ToUnixTimeMilliseconds()}}},"status":"SETTLED"}}
            """));
        Pass(seconds: 400);
    }
}
