using System.Globalization;
using static VenueStreams.Cli.Text;

namespace VenueStreams.Cli;

/// <summary>An event as one line for people. Scripts use the JSON form.</summary>
internal static class EventText
{
    public static string Line(VenueEvent venueEvent) =>
        string.Create(CultureInfo.InvariantCulture, $"{venueEvent.ReceivedAt:HH:mm:ss.fff} {Item(venueEvent)}");

    /// <summary>For the past, where the time of receipt says nothing.</summary>
    public static string DatedLine(AccountEvent accountEvent) => string.Create(
        CultureInfo.InvariantCulture,
        $"{accountEvent.Time?.UtcDateTime,-23:yyyy-MM-dd HH:mm:ss.fff} {Item(accountEvent with { Origin = Origin.Live })}");

    public static string Item(VenueEvent venueEvent)
    {
        var owned = venueEvent as AccountEvent;
        var origin = owned is { Origin: not Origin.Live } ? $"({Name(owned.Origin)})" : "";
        return Join($"{venueEvent.Venue,-10} {venueEvent.TypeName,-12}", Describe(venueEvent), Field("account", Short(owned?.Account)), origin);
    }

    public static string Item(AccountProgress account) => Join(
        $"{account.Venue,-10} {"complete",-12}",
        account.CompleteThrough >= account.CompleteFrom ? Join(Field("from", account.CompleteFrom), Field("to", account.CompleteThrough)) : "not yet",
        Field("account", Short(account.Account)));

    private static string Describe(VenueEvent venueEvent) => venueEvent switch
    {
        Execution fill => Join(
            Name((fill as PendingFill)?.Status), Name(fill.Side), Number(fill.Quantity), fill.Symbol, Field("@", fill.Price),
            fill.Fee is null ? "" : Join(Field("fee", fill.Fee), fill.FeeAsset), Name(fill.Liquidity)),
        Order order => Join(
            Name(order.Status), Name(order.Side), Number(order.Quantity), order.Symbol, Field("@", order.Price), order.PriceUnit,
            Field("filled", order.FilledQuantity), Field("id", Short(order.OrderId))),
        Portfolio portfolio => Join(Name(portfolio.Status), portfolio.PortfolioId, string.Join(", ", portfolio.Legs.Select(Describe))),
        Movement movement => Join(Name(movement.Status), Name(movement.Kind), Number(movement.Amount), movement.Asset, movement.Symbol),
        Balance balance => Join(
            balance.Asset, Field("total", balance.Total), Field("available", balance.Available), Field("locked", balance.Locked), balance.Certain ? "" : "uncertain"),
        Margin margin => Join(margin.Asset, Field("equity", margin.Equity), Field("available", margin.AvailableMargin), Field("used", margin.UsedMargin)),
        Position position => Join(Number(position.Quantity), position.Symbol, Field("@", position.EntryPrice), Field("unrealized", position.UnrealizedPnl)),
        Book book => Join(
            book.Symbol, Name(book.Depth), Field("by", book.Aggregation), book.Snapshot ? "snapshot" : "update",
            Field("bids", Describe(book.Bids)), Field("asks", Describe(book.Asks)), book.IsCurrent ? "" : "(not current)"),
        MarkPrice mark => Join(mark.Symbol, Number(mark.Price), Field("funding", mark.FundingRate)),
        Status status => Join(status.Session == status.Venue ? "" : $"{status.Session}:", Name(status.State), status.Reason),
        Gap gap => Join(
            Name(gap.Kind),
            $"{Name(gap.Scope)}:",
            gap.Reason,
            gap.Symbol,
            Name(gap.Side),
            Field("quantity", gap.Quantity),
            Field("total", gap.Total),
            Field("fact", gap.FactKey),
            Field("from", gap.From),
            Field("to", gap.To)),
        GapClosed closed => closed.GapKey,
        Unreadable unreadable => Join(unreadable.Reason, Field("in", unreadable.Excerpt)),
        VenueMessage message => Join(message.Name, message.Text),
        _ => EventJson.Serialize(venueEvent),
    };

    private static string Describe(PortfolioLeg leg) => Join(Name(leg.Side), leg.Symbol, Field("filled", leg.FilledQuantity), Field("of", leg.Quantity));

    private static string Describe(IReadOnlyList<BookLevel> levels)
    {
        const int Shown = 3;
        return Join([.. levels.Take(Shown).Select(level => $"{Number(level.Quantity)}@{Number(level.Price)}"), levels.Count > Shown ? $"+{levels.Count - Shown} more" : ""]);
    }

    private static string Field(string label, string? value) => string.IsNullOrEmpty(value) ? "" : $"{label} {value}";

    private static string Field(string label, decimal? value) => Field(label, Number(value));

    private static string Field(string label, DateTimeOffset? time) =>
        Field(label, time?.UtcDateTime.ToString("yyyy-MM-ddTHH:mm:ss.fffZ", CultureInfo.InvariantCulture));

    private static string Join(params string?[] parts) => string.Join(' ', parts.Where(part => !string.IsNullOrEmpty(part)));
}
