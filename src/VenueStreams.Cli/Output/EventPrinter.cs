namespace VenueStreams.Cli;

/// <summary>Prints events and the state, as JSON or for people. A line has been flushed when its call returns.</summary>
internal sealed class EventPrinter(LineWriter output, bool json)
{
    public void Print(VenueEvent venueEvent) => output.Write(json ? EventJson.Serialize(venueEvent) : EventText.Line(venueEvent));

    public void Print(StateSnapshot state, AccountFilter? filter = null)
    {
        (string Name, IEnumerable<VenueEvent> Items)[] parts =
        [
            ("orders", state.Orders), ("portfolios", state.Portfolios), ("balances", state.Balances), ("positions", state.Positions),
            ("books", state.Books), ("margins", state.Margins), ("markPrices", state.MarkPrices), ("gaps", state.Gaps),
        ];
        filter ??= new([]);
        var progress = state.Accounts.Where(account => filter.Wants(account.Account));
        if (json)
        {
            var members = parts.Select(part => $"\"{part.Name}\":[{string.Join(',', part.Items.Where(filter.Includes).Select(EventJson.Serialize))}]");
            var accounts = $"\"accounts\":[{string.Join(',', progress.Select(EventJson.SerializeProgress))}]";
            output.Write($"{{\"type\":\"state\",{string.Join(',', members.Append(accounts))}}}");
            return;
        }

        var items = parts.SelectMany(part => part.Items).Where(filter.Includes).ToList();
        output.Write(items.Count == 0 ? "State: empty" : "State:");
        items.ForEach(item => output.Write($"  {EventText.Item(item)}"));
        progress.Where(account => account.CompleteThrough is not null).ToList().ForEach(account => output.Write($"  {EventText.Item(account)}"));
    }
}
