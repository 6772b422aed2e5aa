using System.Text.Json;
using VenueStreams.Testing;

namespace VenueStreams.Cli.Tests;

public sealed class StateAccountsTests
{
    [Fact]
    public async Task The_state_line_says_between_which_times_each_account_is_complete()
    {
        await using var venue = await DerivaDexSimulator.StartAsync(new() { AccountCount = 2 });
        using var run = ToolRun.Against(venue);
        await run.StartLiveAsync("watch", "derivadex", "--state");
        await run.WaitForAsync(venue.Fill().Key);

        (await run.StopAsync()).Should().Be(0);

        var accounts = JsonElement.Parse(run.Output.Lines[^1]).GetProperty("accounts").EnumerateArray().ToList();
        accounts.Select(account => account.GetProperty("account").GetString()).Should().BeEquivalentTo(venue.Accounts);
        foreach (var account in accounts)
        {
            account.EnumerateObject().Select(member => member.Name)
                .Should().Equal("venue", "account", "completeFrom", "completeThrough");
            account.GetProperty("venue").GetString().Should().Be("derivadex");
            account.GetProperty("completeFrom").GetDateTimeOffset().Should().BeCloseTo(DateTimeOffset.UtcNow, TimeSpan.FromHours(1));
            account.GetProperty("completeThrough").GetDateTimeOffset().Should().BeBefore(venue.Ledger.Fills[^1].Time);
        }
    }
}
