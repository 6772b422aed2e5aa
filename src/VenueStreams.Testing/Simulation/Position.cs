namespace VenueStreams.Testing;

/// <summary>A signed position at its average entry price.</summary>
internal readonly record struct Position(decimal Quantity, decimal EntryPrice, DateTimeOffset UpdatedAt)
{
    public decimal UnrealizedPnl(decimal markPrice) => Math.Round(Quantity * (markPrice - EntryPrice), 6);

    public (Position Position, decimal RealizedPnl) Apply(decimal change, decimal price, DateTimeOffset time)
    {
        var quantity = Quantity + change;
        if (Quantity == 0 || Math.Sign(change) == Math.Sign(Quantity))
        {
            return (new Position(quantity, Math.Round(((Quantity * EntryPrice) + (change * price)) / quantity, 8), time), 0m);
        }

        var closed = Math.Min(Math.Abs(change), Math.Abs(Quantity)) * Math.Sign(Quantity);
        var entryPrice = quantity == 0 ? 0m : Math.Sign(quantity) == Math.Sign(Quantity) ? EntryPrice : price;
        return (new Position(quantity, entryPrice, time), Math.Round(closed * (price - EntryPrice), 6));
    }
}
