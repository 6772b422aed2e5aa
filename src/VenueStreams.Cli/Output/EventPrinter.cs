namespace VenueStreams.Cli;

/// <summary>Prints events and the state, as JSON or for people. A line has been flushed when its call returns.</summary>
internal sealed class EventPrinter(LineWriter output, bool json)
{
    public void Print(VenueEvent venueEvent) => output.Write(json ? EventJson.Serialize(venueEvent) : EventText.Line(venueEvent));

    public void Print(StateSnapshot state, Func<VenueEvent, bool>? include = null)
    {
        (string Name, IEnumerable<VenueEvent> Items)[] parts =
        [
            ("orders", state.Orders), ("portfolios", state.Portfolios), ("balances", state.Balances), ("positions", state.Positions),
            ("books", state.Books), ("margins", state.Margins), ("markPrices", state.MarkPrices), ("gaps", state.Gaps),
        ];
        include ??= _ => true;
        if (json)
        {
            var members = parts.Select(part => $"\"{part.Name}\":[{string.Join(',', part.Items.Where(include).Select(EventJson.Serialize))}]");
            var accounts = $"\"accounts\":[{string.Join(',', state.Accounts.Select(EventJson.SerializeProgress))}]";
            output.Write($"{{\"type\":\"state\",{string.Join(',', members.Append(accounts))}}}");
            return;
        }

        var items = parts.SelectMany(part => part.Items).Where(include).ToList();
        output.Write(items.Count == 0 ? "State: empty" : "State:");
        items.ForEach(item => output.Write($"  {EventText.Item(item)}"));
        state.Accounts.Where(account => account.CompleteThrough is not null).ToList().ForEach(account => output.Write($"  {EventText.Item(account)}"));
    }
}
