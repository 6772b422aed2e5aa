using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace VenueStreams;

/// <summary>
/// The price levels of one side of a book: a hash table for updates and a binary heap for the best price. A level added or
/// removed at random moves about one step in the heap, so the cost of an update barely depends on the depth.
/// </summary>
internal sealed class BookSide(bool highestFirst)
{
    private readonly Dictionary<decimal, int> _slotByPrice = [];
    private readonly Stack<int> _freeSlots = [];
    private Level[] _levels = new Level[16];
    private int[] _heap = new int[16];

    public int Count { get; private set; }

    public BookLevel? Best => Count == 0 ? null : At(0);

    public decimal BestPrice => _levels[_heap[0]].Price;

    public decimal QuantityAt(decimal price) => _slotByPrice.TryGetValue(price, out var slot) ? _levels[slot].Quantity : 0;

    public void Set(decimal price, decimal quantity)
    {
        if (quantity == 0)
        {
            Remove(price);
            return;
        }

        ref var slot = ref CollectionsMarshal.GetValueRefOrAddDefault(_slotByPrice, price, out var exists);
        if (exists)
        {
            _levels[slot].Quantity = quantity;
            return;
        }

        if (Count == _heap.Length)
        {
            Array.Resize(ref _heap, Count * 2);
            Array.Resize(ref _levels, Count * 2);
        }

        slot = _freeSlots.TryPop(out var free) ? free : Count;
        _levels[slot] = new Level { Price = price, Quantity = quantity };
        Place(slot, Count++);
    }

    public void Clear()
    {
        _slotByPrice.Clear();
        _freeSlots.Clear();
        Count = 0;
    }

    /// <summary>The best levels in order. It visits only those and their children in the heap.</summary>
    public ImmutableArray<BookLevel> Top(int levels)
    {
        var result = ImmutableArray.CreateBuilder<BookLevel>(Math.Min(levels, Count));
        var frontier = new PriorityQueue<int, decimal>();
        Visit(0);
        while (result.Count < result.Capacity)
        {
            var index = frontier.Dequeue();
            result.Add(At(index));
            Visit((2 * index) + 1);
            Visit((2 * index) + 2);
        }

        return result.MoveToImmutable();

        void Visit(int index)
        {
            if (index < Count)
            {
                frontier.Enqueue(index, highestFirst ? -At(index).Price : At(index).Price);
            }
        }
    }

    private BookLevel At(int index) => new(_levels[_heap[index]].Price, _levels[_heap[index]].Quantity);

    private void Remove(decimal price)
    {
        if (_slotByPrice.Remove(price, out var slot))
        {
            _freeSlots.Push(slot);
            var last = _heap[--Count];
            if (last != slot)
            {
                Place(last, _levels[slot].HeapIndex);
            }
        }
    }

    /// <summary>Puts a level into the hole at <paramref name="index"/>, moving the hole up or down until the heap is in order.</summary>
    private void Place(int slot, int index)
    {
        while (index > 0 && IsBetter(slot, _heap[(index - 1) / 2]))
        {
            Put(_heap[(index - 1) / 2], index);
            index = (index - 1) / 2;
        }

        for (var child = (2 * index) + 1; child < Count; child = (2 * index) + 1)
        {
            child += child + 1 < Count && IsBetter(_heap[child + 1], _heap[child]) ? 1 : 0;
            if (!IsBetter(_heap[child], slot))
            {
                break;
            }

            Put(_heap[child], index);
            index = child;
        }

        Put(slot, index);
    }

    private void Put(int slot, int index)
    {
        _heap[index] = slot;
        _levels[slot].HeapIndex = index;
    }

    private bool IsBetter(int slot, int other) => _levels[slot].Price > _levels[other].Price == highestFirst;

    private struct Level
    {
        public decimal Price;
        public decimal Quantity;
        public int HeapIndex;
    }
}
