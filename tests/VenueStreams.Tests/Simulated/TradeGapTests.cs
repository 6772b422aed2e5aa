namespace VenueStreams.Tests.Simulated;

/// <summary>Trades that the venue takes back or numbers anew, around a restart of the application.</summary>
public class TradeGapTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void A_fill_that_fails_keeps_its_gap_wherever_the_application_crashes(int eventsBeforeCrash)
    {
        var rig = new Rig("jojo", earlierSteps: 0).Start();
        var fill = rig.Venue.Fill();
        rig.Wait(seconds: 10);

        rig.Application.CrashAfter(eventsBeforeCrash);
        ((JojoSimulator)rig.Venue).FailFill(fill);
        rig.Wait(seconds: 1);
        rig.Application.Crash();
        rig.Start().Wait(seconds: 70);

        rig.OpenGaps.Should().ContainSingle().Which.Key.Should().Be($"{fill.Key}:reversed");
        rig.Of<PendingFill>().Should().ContainSingle(match => match.Status == SettlementStatus.Failed);
    }

    [Theory]
    [InlineData("jojo", true)]
    [InlineData("jojo", false)]
    [InlineData("derivadex", true)]
    [InlineData("derivadex", false)]
    public void A_reset_just_after_the_first_fill_still_shows_after_a_stop(string venue, bool isFirstPushed)
    {
        var rig = new Rig(venue, earlierSteps: 0).Start();
        FillUnderAHighId(rig, isFirstPushed);
        rig.Faults.OmitRate = 1;
        var lost = rig.Venue.Fill();
        rig.Faults.RestartIds();
        rig.Faults.RestDown = true;
        rig.Wait(seconds: 2);
        rig.Faults.OmitRate = 0;
        rig.Venue.Fill();
        rig.Wait(seconds: 2);

        rig.Application.Stop();
        rig.Faults.Clear();
        rig.Start().Wait(seconds: 70);

        rig.OpenGaps.Should().Contain(gap => gap.Scope != GapScope.Movements && gap.From <= lost.Time && gap.To >= lost.Time);
    }

    [Fact]
    public void Fills_that_are_pushed_after_a_reset_wait_for_their_keys_through_a_crash()
    {
        var rig = new Rig("jojo", earlierSteps: 0).Start();
        FillUnderAHighId(rig, isPushed: true);
        rig.Application.IsStalled = true;
        rig.Faults.RestDown = true;
        rig.Faults.RestartIds();
        List<LedgerFill> uncommitted = [];
        for (var count = 0; count < 3; count++)
        {
            uncommitted.Add(rig.Venue.Fill());
            rig.Wait(seconds: 10);
        }

        var keysBeforeCrash = ReadWithoutCommit(rig).OfType<Fill>().Select(fill => fill.Key).ToList();
        rig.Application.Crash();
        rig.Application.IsStalled = false;
        rig.Faults.Clear();
        rig.Start().Wait(seconds: 70);

        keysBeforeCrash.Should().BeEmpty();
        rig.Of<Fill>().Skip(1).Select(fill => fill.Key).Should().BeEquivalentTo(uncommitted.Select(fill => $"{fill.Key}:restart-1"));
        rig.OpenGaps.Should().Contain(gap => gap.Kind == GapKind.Unavailable && gap.To >= uncommitted[2].Time);
    }

    [Theory]
    [InlineData("jojo")]
    [InlineData("derivadex")]
    public void Rest_alone_shows_a_reset_within_a_second_of_the_last_row(string venue)
    {
        var rig = new Rig(venue, earlierSteps: 200).Start();
        var symbol = rig.Venue.Symbols[0];
        rig.Venue.Fill(rig.Venue.PlaceOrder(symbol: symbol, quantity: 1), 1);
        rig.Faults.Disconnect();
        rig.Wait(seconds: 0.9);

        rig.Faults.OmitRate = 1;
        rig.Faults.RestartIds();
        var order = rig.Venue.PlaceOrder(symbol: symbol, quantity: 2);
        rig.Venue.Fill(order, 1);
        rig.Wait(seconds: 130);
        var lost = rig.Venue.Fill(order, 1);
        rig.Wait(seconds: 1);
        rig.Faults.OmitRate = 0;
        rig.Wait(seconds: 130);

        rig.Of<Fill>().Should().ContainSingle(fill => fill.Key == $"{lost.Key}:restart-1");
    }

    [Fact]
    public void A_match_that_a_reset_leaves_undecided_lies_in_the_gap_of_the_reset_alone()
    {
        var rig = new Rig("jojo", earlierSteps: 200).Start();
        var symbol = rig.Venue.Symbols[0];
        var matchedAt = rig.Venue.Fill(rig.Venue.PlaceOrder(symbol: symbol, quantity: 1), 1).Time;
        PushMatch(rig, symbol, id: 5000, matchedAt);
        rig.Wait(seconds: 5);

        rig.Faults.RestartIds();
        rig.Venue.Fill(rig.Venue.PlaceOrder(symbol: symbol, quantity: 1), 1);
        rig.Faults.Disconnect();
        rig.Wait(seconds: 130);

        rig.Of<PendingFill>().Should().Contain(match => match.Key.Contains(":5000:"));
        rig.OpenGaps.Where(gap => gap.Scope == GapScope.Fills && gap.Symbol == symbol && gap.From <= matchedAt && gap.To >= matchedAt)
            .Should().ContainSingle().Which.Reason.Should().Contain("ids have started again");
    }

    [Fact]
    public void A_match_that_a_run_without_catch_up_has_passed_still_gets_its_gap()
    {
        var catchesUp = true;
        var rig = new Rig("jojo", options => options.CatchUp = catchesUp, earlierSteps: 200).Start();
        var symbol = rig.Venue.Symbols[0];
        var fill = rig.Venue.Fill(rig.Venue.PlaceOrder(symbol: symbol, quantity: 1), 1);
        PushMatch(rig, symbol, id: 5000, fill.Time);
        rig.Wait(seconds: 5);
        rig.Application.Stop();

        catchesUp = false;
        rig.Start().Wait(seconds: 600);
        rig.Application.Stop();
        catchesUp = true;
        rig.Start().Wait(seconds: 130);

        rig.OpenGaps.Should().ContainSingle(gap => gap.Reason.Contains("The trade 5000 "));
    }

    [Fact]
    public void A_cut_that_takes_a_match_which_was_the_only_row_known_has_a_gap_for_later_rows_too()
    {
        var rig = new Rig("jojo", earlierSteps: 0).Start();
        var symbol = rig.Venue.Symbols[0];
        PushMatch(rig, symbol, id: 5000, rig.Stage.Timeline.GetUtcNow());
        rig.Wait(seconds: 5);

        rig.Faults.Offline = true;
        rig.Wait(seconds: 1);
        var lost = rig.Venue.Fill(rig.Venue.PlaceOrder(symbol: symbol, quantity: 1), 1);
        rig.Faults.ForgetHistory();
        rig.Faults.Offline = false;
        rig.Wait(seconds: 130);

        rig.Of<Fill>().Should().BeEmpty();
        rig.OpenGaps.Should().Contain(gap => gap.Symbol == symbol && gap.From <= lost.Time && gap.To >= lost.Time);
    }

    [Theory]
    [InlineData(10)]
    [InlineData(0.2)]
    public void A_late_push_with_an_id_from_before_a_reset_is_left_to_the_gap_of_that_reset(double secondsBefore)
    {
        var rig = new Rig("jojo").Start();
        var symbol = rig.Venue.Symbols[0];
        rig.Venue.Fill(rig.Venue.PlaceOrder(symbol: symbol, quantity: 1), 1);
        rig.Wait(seconds: 130);
        var matchedAt = rig.Stage.Timeline.GetUtcNow().AddSeconds(-secondsBefore);
        rig.Faults.RestartIds();
        rig.Venue.Fill(rig.Venue.PlaceOrder(symbol: symbol, quantity: 1), 1);
        rig.Wait(seconds: 10);

        PushMatch(rig, symbol, id: 5000, matchedAt, "SETTLED");
        rig.Wait(seconds: 300);

        rig.Of<Fill>().Should().HaveCount(2);
        rig.OpenGaps.Where(gap => gap.Symbol == symbol && gap.Scope == GapScope.Fills)
            .Should().ContainSingle().Which.Should().Match<Gap>(gap => gap.From <= matchedAt && matchedAt <= gap.To);
    }

    private static void PushMatch(Rig rig, string symbol, long id, DateTimeOffset time, string status = "CREATED") => rig.Venue.SendRaw($$$"""
        {"event":"TRADE_UPDATE","trade":{"id":{{{id}}},"marketId":"{{{symbol}}}","isBuyer":true,"price":"1","amount":"1",
        "time":{{{time.ToUnixTimeMilliseconds()}}},"status":"{{{status}}}"}}
        """);

    private static IEnumerable<VenueEvent> ReadWithoutCommit(Rig rig)
    {
        while (rig.Application.Process.Reader.TryRead(default) is { } next)
        {
            yield return next;
        }
    }

    /// <summary>Leaves the history with one row, which is too young for a cursor.</summary>
    private static void FillUnderAHighId(Rig rig, bool isPushed)
    {
        rig.Application.Stop();
        Enumerable.Range(0, 10).ToList().ForEach(_ => rig.Venue.Fill());
        rig.Faults.ForgetHistory();
        rig.Wait(seconds: 10);
        rig.Start();
        rig.Faults.OmitRate = isPushed ? 0 : 1;
        var fill = rig.Venue.Fill();
        rig.Wait(seconds: 1);
        rig.Faults.OmitRate = 0;
        if (!isPushed)
        {
            rig.Faults.Disconnect();
        }

        rig.Wait(seconds: 10);
        rig.Of<Fill>().Should().ContainSingle().Which.Key.Should().Be(fill.Key);
    }
}
