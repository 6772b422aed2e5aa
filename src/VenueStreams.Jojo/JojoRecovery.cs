using VenueStreams.Adapters;

namespace VenueStreams.Jojo;

/// <summary>The stream shows no loss, so each market's trades, incomes and orders are compared with REST, and then the balances.</summary>
internal sealed class JojoRecovery(FeedContext context, JojoNormalizer normalizer)
{
    public IEnumerable<IEnumerable<RestCall>> Plan()
    {
        yield return ReadMarkets();
        foreach (var market in normalizer.Markets)
        {
            if (normalizer.Wants(market.Id))
            {
                yield return Page(market, market.Trades, JojoCalls.Trades(market.Id, IsFinal), GapScope.Fills, () => market.OldestUnsettled);
                yield return ReadOrders(market.Id);
            }

            yield return Page(market, market.Incomes, JojoCalls.Incomes(market.Id), GapScope.Movements, () => null);
        }

        yield return ReadBalances();
    }

    public void Reconcile()
    {
        foreach (var market in normalizer.Markets.Where(_ => context.CatchUpSucceeded))
        {
            foreach (var (id, isBuyer, matchedAt) in market.Overdue(context.CatchUpBegan))
            {
                context.Emit(new Gap
                {
                    Account = normalizer.Account,
                    Key = FormattableString.Invariant($"jojo:{normalizer.Account}:gap:{market.Id}:{id}:{isBuyer}"),
                    Scope = GapScope.Fills,
                    Symbol = market.Id,
                    Reason = FormattableString.Invariant($"The trade {id} has neither settled nor failed after an hour. If it settles now, only the socket can tell."),
                    From = matchedAt,
                });
                market.StopAwaiting(id, isBuyer);
            }
        }
    }

    private bool IsFinal(JojoTrade trade) =>
        JojoMapping.ToSettlement(trade) is null or SettlementStatus.Failed || context.CatchUpBegan - trade.Time > JojoMarketState.LongestSettlement;

    private IEnumerable<RestCall> Page<TRow>(JojoMarketState market, History history, PagedEndpoint<TRow> endpoint, GapScope scope, Func<long?> awaited)
        where TRow : class => new HistoryCatchUp<TRow>
        {
            Context = context,
            History = history,
            Endpoint = endpoint,
            Normalize = normalizer.Normalize,
            Scope = scope,
            Symbol = market.Id,
            Awaited = awaited,
        }.Run();

    private IEnumerable<RestCall> ReadMarkets()
    {
        var call = JojoCalls.Markets();
        yield return call;
        foreach (var market in call.Result)
        {
            normalizer.MarketOf(market.Id);
        }
    }

    private IEnumerable<RestCall> ReadOrders(string market)
    {
        var call = JojoCalls.OpenOrders(market);
        yield return call;
        var listed = call.Result.Select(order => JojoMapping.ToOrder(order, normalizer.Account)).ToList();
        listed.ForEach(order => context.EmitSnapshot(order));
        var ids = listed.Select(order => order.OrderId).ToHashSet();
        foreach (var gone in context.OpenOrders(normalizer.Account).Where(order => order.Symbol == market && !ids.Contains(order.OrderId)))
        {
            var outcome = JojoCalls.Order(market, gone.OrderId);
            outcome.MayBeRefused = true;
            yield return outcome;
            context.EmitSnapshot(outcome is { IsRefused: false, Result: [var order] } ? JojoMapping.ToOrder(order, normalizer.Account) : gone.AsClosed());
        }
    }

    private IEnumerable<RestCall> ReadBalances()
    {
        var call = JojoCalls.Balances();
        yield return call;
        normalizer.Apply(call.Result);
        normalizer.BalancesAreBehind = false;
    }
}
