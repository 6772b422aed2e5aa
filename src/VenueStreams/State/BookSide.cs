using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace VenueStreams;

/// <summary>
/// The price levels of one side of a book: a hash table for updates, and a heap for the best price. An emptied level stays in
/// both with quantity 0 until it reaches the top or too many have gathered, so most updates are one look-up at any depth.
/// </summary>
internal sealed class BookSide(bool highestFirst)
{
    private const int FewestEmptyWorthPurging = 1024;

    private readonly Dictionary<PriceKey, decimal> _quantities = [];
    private readonly PriorityQueue<PriceKey, decimal> _bestFirst = new();
    private PriceKey _best;

    public int Count { get; private set; }

    public BookLevel? Best => Count == 0 ? null : new(BestPrice, _quantities[_best]);

    public decimal BestPrice => _best.Price;

    public void Set(decimal price, decimal quantity) => Change(price, quantity, isAddition: false);

    public void Add(decimal price, decimal quantity) => Change(price, quantity, isAddition: true);

    public void Clear()
    {
        _quantities.Clear();
        _bestFirst.Clear();
        Count = 0;
    }

    /// <summary>The best levels in order. They are taken off the heap and put back, so the cost follows their number and not the depth.</summary>
    public ImmutableArray<BookLevel> Top(int levels)
    {
        var result = ImmutableArray.CreateBuilder<BookLevel>(Math.Min(levels, Count));
        for (; result.Count < result.Capacity; DropEmptyBest())
        {
            result.Add(new(BestPrice, _quantities[_bestFirst.Dequeue()]));
        }

        foreach (var level in result)
        {
            Enqueue(new(level.Price));
        }

        return result.MoveToImmutable();
    }

    private void Change(decimal price, decimal amount, bool isAddition)
    {
        var key = new PriceKey(price);
        ref var quantity = ref CollectionsMarshal.GetValueRefOrAddDefault(_quantities, key, out var isKnown);
        var wasEmpty = quantity == 0;
        quantity = isAddition ? quantity + amount : amount;
        var isEmpty = quantity == 0;
        Count += (wasEmpty ? 1 : 0) - (isEmpty ? 1 : 0);
        if (!isKnown)
        {
            Enqueue(key);
        }

        if (isEmpty && key == _best)
        {
            DropEmptyBest();
        }
        else if (isEmpty && _quantities.Count > (2 * Count) + FewestEmptyWorthPurging)
        {
            Purge();
        }
    }

    private void Enqueue(PriceKey key)
    {
        _bestFirst.Enqueue(key, highestFirst ? -key.Price : key.Price);
        _best = _bestFirst.Peek();
    }

    private void DropEmptyBest()
    {
        while (_bestFirst.TryPeek(out _best, out _) && _quantities[_best] == 0)
        {
            _quantities.Remove(_bestFirst.Dequeue());
        }
    }

    private void Purge()
    {
        _bestFirst.Clear();
        foreach (var (key, quantity) in _quantities)
        {
            if (quantity == 0)
            {
                _quantities.Remove(key);
            }
            else
            {
                Enqueue(key);
            }
        }
    }

    /// <summary>A price without trailing zeros, so that equal prices have equal bits. A decimal's own hash and equality cost several times as much.</summary>
    private readonly record struct PriceKey
    {
        // Not a UInt128, whose alignment would pad each entry of the table.
        private readonly (ulong Flags, ulong Digits) _bits;

        public PriceKey(decimal price)
        {
            Span<int> parts = [0, 0, 0, 0];
            decimal.GetBits(price, parts);
            if (parts[2] != 0)
            {
                // Dividing by one drops the trailing zeros of a number too long for the loop below.
                decimal.GetBits(price / 1.0000000000000000000000000000m, parts);
            }

            var (digits, scale) = (((ulong)(uint)parts[1] << 32) | (uint)parts[0], (byte)(parts[3] >> 16));
            for (; parts[2] == 0 && scale > 0 && digits % 10 == 0; scale--)
            {
                digits /= 10;
            }

            _bits = Unsafe.BitCast<decimal, (ulong, ulong)>(new((int)digits, (int)(digits >> 32), parts[2], parts[3] < 0 && price != 0, scale));
        }

        public decimal Price => Unsafe.BitCast<(ulong, ulong), decimal>(_bits);

        /// <summary>Unmixed, so that neighbours with as many decimals get buckets of their own. The table's size is a prime.</summary>
        public override int GetHashCode() => (_bits.Flags + _bits.Digits).GetHashCode();
    }
}
