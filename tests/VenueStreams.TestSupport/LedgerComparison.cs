using VenueStreams.Testing;

namespace VenueStreams.TestSupport;

public static class LedgerComparison
{
    /// <summary>How the state differs from the simulator's true orders, balances, positions, portfolios and subscribed books. Empty when equal.</summary>
    public static IReadOnlyList<string> Differences(this VenueState state, VenueSimulator venue)
    {
        var (ours, ledger) = (state.TakeSnapshot(), venue.Ledger);
        var books = Of(ours.Books).ToList();
        HashSet<string> actual =
        [
            .. Of(ours.Orders).Select(order => Line($"order {order.Account} {order.OrderId} {order.Symbol} {order.Quantity:G29} {order.FilledQuantity:G29} {order.RemainingQuantity:G29}")),
            .. Of(ours.Balances).Select(balance => Line($"balance {balance.Account} {balance.Asset} {balance.Total:G29} {balance.Certain}")),
            .. Of(ours.Positions).Select(position => Line($"position {position.Account} {position.Symbol} {position.Quantity:G29}")),
            .. Of(ours.Portfolios).SelectMany(portfolio => portfolio.Legs.Select(leg => Line($"leg {portfolio.PortfolioId} {portfolio.Status} {leg.LegId} {leg.FilledQuantity ?? 0:G29}"))),
            .. books.Select(book => Line($"book {book.Symbol} {book.Aggregation:G29} {book.IsCurrent} {Levels(book.Bids.Concat(book.Asks).Select(level => (level.Price, level.Quantity, level.OrderId)))}")),
        ];

        // Finished portfolios leave the state in time, and are not loaded at a start.
        var known = Of(ours.Portfolios).Select(portfolio => portfolio.PortfolioId).ToHashSet();
        HashSet<string> expected =
        [
            .. ledger.OpenOrders.Select(order => Line($"order {order.Account} {order.OrderId} {order.Symbol} {order.Quantity:G29} {order.Filled:G29} {order.Remaining:G29}")),
            .. ledger.Balances.Select(balance => Line($"balance {balance.Account} {balance.Asset} {balance.Total:G29} {true}")),
            .. ledger.Positions.Select(position => Line($"position {position.Account} {position.Symbol} {position.Quantity:G29}")),
            .. ledger.Portfolios.Where(portfolio => known.Contains(portfolio.Id) || portfolio.Status == LedgerPortfolioStatus.Active)
                .SelectMany(portfolio => portfolio.Legs.Select(leg => Line($"leg {portfolio.Id} {portfolio.Status} {leg.Id} {leg.Filled:G29}"))),
            .. ledger.Books.Where(book => books.Exists(kept => (kept.Symbol, kept.Aggregation) == (book.Symbol, book.Aggregation)))
                .Select(book => Line($"book {book.Symbol} {book.Aggregation:G29} {true} {Levels(book.Bids.Concat(book.Asks).Select(level => (level.Price, level.Quantity, level.OrderId)))}")),
        ];
        return [.. actual.Except(expected).Select(line => $"only in the state: {line}"), .. expected.Except(actual).Select(line => $"only in the ledger: {line}")];

        IEnumerable<T> Of<T>(IEnumerable<T> items)
            where T : VenueEvent => items.Where(item => item.Venue == venue.Venue);
    }

    public static Task WaitToEqualAsync(this VenueState state, VenueSimulator venue) =>
        Wait.UntilAsync(() => state.Differences(venue).Count == 0, () => string.Join('\n', state.Differences(venue)));

    private static string Levels(IEnumerable<(decimal Price, decimal Quantity, string? OrderId)> levels) =>
        string.Join(' ', levels.Select(level => Line($"{level.Quantity:G29}@{level.Price:G29}{level.OrderId}")));

    private static string Line(FormattableString text) => FormattableString.Invariant(text);
}
