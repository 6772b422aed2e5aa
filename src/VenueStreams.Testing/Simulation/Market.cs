namespace VenueStreams.Testing;

/// <summary>An instrument, with the price that its orders gather around and its steps of price and size.</summary>
internal sealed record Market(string Symbol, decimal Price, decimal Tick, decimal Lot)
{
    public decimal RandomPrice(Random random, bool buy) => Price + (Tick * random.Next(1, 60) * (buy ? -1 : 1));

    public decimal RandomQuantity(Random random) => Lot * random.Next(1, 21);
}
