namespace VenueStreams.Testing.Tests;

public sealed class DltQuirksTests
{
    [Fact]
    public void Trades_follow_bounds_sort_and_cursors_even_where_transactions_ignore_sort()
    {
        var venue = new VirtualVenue(new DltSimulatorOptions { IgnoreSort = true, CursorInclusive = false });
        var ids = MakeFills(venue, 6);
        var start = VirtualVenue.Start.ToUnixTimeMilliseconds();
        var query = $"trades?sort=desc&page_size=2&start={start + 500}&end={start + 4500}";

        var cursor = Uri.EscapeDataString(venue.Json(query).Text("response_metadata.end_cursor"));

        Codes(venue, query).Should().Equal(ids[4], ids[3]);
        Codes(venue, $"{query}&after={cursor}").Should().Equal(ids[2], ids[1]);
        Codes(venue, "transactions?sort=desc").Should().Equal([Opening(venue), .. ids]);
    }

    [Fact]
    public void Trades_can_be_refused()
    {
        var venue = new VirtualVenue(new DltSimulatorOptions { RefuseTrades = true });
        venue.Simulator.Fill();

        (venue.Get("trades").Status, venue.Get("transactions").Status).Should().Be((404, 200));
        (venue.Ledger.CanRestGiveFill(0), venue.Ledger.CanRestGiveMovement(0)).Should().Be((false, true));
    }

    [Theory]
    [InlineData("transactions")]
    [InlineData("trades")]
    public void The_strict_older_edition_pages_by_its_own_parameters_only(string resource)
    {
        var options = new DltSimulatorOptions { OlderEdition = true, StrictOlderPaging = true };
        var venue = new VirtualVenue(options);
        var fills = MakeFills(venue, 5);
        List<string> ids = resource == "trades" ? fills : [Opening(venue), .. fills];

        Codes(venue, $"{resource}?page=2&limit=2&sort_by=timestamp&sort_direction=desc").Should().Equal(fills[2], fills[1]);
        Codes(venue, $"{resource}?sort=desc&page_size=2&end=1&after=x").Should().Equal(ids);
        venue.Json($"{resource}?page=4&limit=2").GetRawText().Should().Be($$"""{"total":{{ids.Count}},"records":[]}""");
        Assert.Throws<ArgumentException>(() => new VirtualVenue(options with { OlderEdition = false }));
    }

    [Fact]
    public void An_unlisted_entry_shows_only_in_the_next_balance()
    {
        var venue = new VirtualVenue(new DltSimulatorOptions());
        var dlt = (DltSimulator)venue.Simulator;
        var socket = venue.Subscribe();

        dlt.BookUnlisted(-30m);
        var next = dlt.Deposit(5m);

        VirtualVenue.DrainJson(socket).Select(frame => frame.Number("balance")).Should().Equal(999_975m);
        Codes(venue, "transactions").Should().Equal(Opening(venue), next.Id);
        (venue.Ledger.CanRestGiveMovement(0), venue.Ledger.CanRestGiveMovement(1)).Should().Be((false, true));
    }

    private static string Opening(VirtualVenue venue) => $"opening-{venue.Simulator.Accounts[0]}";

    private static IEnumerable<string> Codes(VirtualVenue venue, string resource) =>
        venue.Rows(resource).Select(row => row.Text("code"));

    private static List<string> MakeFills(VirtualVenue venue, int count)
    {
        var ids = new List<string>();
        while (ids.Count < count)
        {
            ids.Add(venue.Simulator.Fill().Id);
            venue.Advance(1);
        }

        return ids;
    }
}
