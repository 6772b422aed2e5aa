namespace VenueStreams;

/// <summary>
/// A digest of a fact's figures, which tells whether one with its key has changed. Each has a few digits and no sign, since
/// the socket and REST may round or sign differently. A part that is not known is zero, and differs from nothing.
/// </summary>
/// <param name="Amounts">The price and the quantity, or the amount.</param>
/// <param name="Details">The side in the lowest two bits, and the fee above them.</param>
internal readonly record struct Figures(int Amounts, int Details)
{
    private const int SideBits = 0b11;
    private const int Known = int.MinValue;

    public static Figures Of(AccountEvent fact) => fact switch
    {
        Execution fill => new(((Digest(fill.Quantity) * 31) + Digest(fill.Price)) | Known, OfFee(fill.Fee) | ((int)fill.Side + 1)),
        Movement movement => new(Digest(movement.Amount) | Known, OfFee(movement.Fee)),
        _ => default,
    };

    public bool DifferFrom(Figures other) => Differ(Amounts, other.Amounts)
        || Differ(Details & SideBits, other.Details & SideBits)
        || Differ(Details & ~SideBits, other.Details & ~SideBits);

    private static bool Differ(int first, int second) => first != 0 && second != 0 && first != second;

    private static int OfFee(decimal? fee) => fee is { } amount ? (Digest(amount) & ~SideBits) | Known : 0;

    private static int Digest(decimal amount) => BitConverter.SingleToInt32Bits(Math.Abs((float)amount));
}
