using VenueStreams.Adapters;

namespace VenueStreams.DerivaDex;

/// <summary>A past period of one trader: its fills, and its changes of collateral and of DDX.</summary>
internal sealed class DerivaDexPeriod(PeriodRead read, string trader, IReadOnlyList<string> strategies)
{
    private readonly Dictionary<(string? Strategy, string? Asset), decimal?> _lastAvailable = [];

    public static void Plan(PeriodRead read, IReadOnlyList<string> strategies)
    {
        if (read.Account is not { } trader)
        {
            read.ReportGap(GapScope.Account, "A history is read for each trader. Name the traders in the options.");
            return;
        }

        var period = new DerivaDexPeriod(read, trader, strategies);
        Add("orders", GapScope.Fills, DerivaDexCalls.OrderUpdates(trader), period.Take);
        Add("strategies", GapScope.Movements, DerivaDexCalls.StrategyUpdates(trader), period.Take);
        Add("trader", GapScope.Movements, DerivaDexCalls.TraderUpdates(trader), period.Take);

        void Add<TRow>(string name, GapScope scope, PagedEndpoint<TRow> endpoint, Action<TRow> take)
            where TRow : class => read.Add(name, scope, symbol: null, read.Page(endpoint, take));
    }

    private void Take(DerivaDexOrderUpdate row)
    {
        if (row.Reason is DerivaDexOrderReason.Trade or DerivaDexOrderReason.Liquidation)
        {
            TakeFill(row, row.MakerOrderIntent, Liquidity.Maker);
            TakeFill(row, DerivaDexFacts.TakerOf(row), Liquidity.Taker);
        }
    }

    private void TakeFill(DerivaDexOrderUpdate row, DerivaDexOrderIntent? intent, Liquidity role)
    {
        if (intent is not null && IsWanted(intent.TraderAddress, intent.StrategyIdHash))
        {
            read.Emit(DerivaDexFacts.ToFill(row, intent, trader, role));
        }
    }

    private void Take(DerivaDexStrategyUpdate row)
    {
        if (IsWanted(row.TraderAddress, row.StrategyIdHash))
        {
            var collateral = (row.StrategyIdHash?.ToLowerInvariant(), row.CollateralSymbol ?? CollateralNormalizer.Usdc);
            var before = _lastAvailable.GetValueOrDefault(collateral);
            _lastAvailable[collateral] = row.NewAvailableCollateral ?? before;
            EmitIfMovement(DerivaDexFacts.ToFact(row, trader, DerivaDexFacts.SignedAmount(row, before)));
        }
    }

    private void Take(DerivaDexTraderUpdate row)
    {
        if (IsWanted(row.TraderAddress, strategy: null))
        {
            var before = _lastAvailable.GetValueOrDefault((null, CollateralNormalizer.Ddx));
            _lastAvailable[(null, CollateralNormalizer.Ddx)] = row.NewAvailableDdxBalance ?? before;
            EmitIfMovement(DerivaDexFacts.ToFact(row, trader, DerivaDexFacts.SignedAmount(row, before)));
        }
    }

    private void EmitIfMovement(AccountEvent fact)
    {
        if (fact is Movement)
        {
            read.Emit(fact);
        }
    }

    private bool IsWanted(string? address, string? strategy) =>
        address is not null && DerivaDexVenue.Spell(address) == trader && Traders.Includes(strategies, strategy);
}
