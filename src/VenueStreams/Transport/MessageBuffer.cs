using System.Buffers;
using System.Runtime.InteropServices;

namespace VenueStreams.Transport;

/// <summary>Whole messages side by side, and after them the part of one that is still arriving. It grows from the shared pool.</summary>
internal sealed class MessageBuffer
{
    private const int LeastFreeBytes = 2 * 1024;
    private const int MostBytesKept = 256 * 1024;

    private readonly List<int> _ends = [];
    private byte[] _bytes = [];
    private int _start;
    private int _length;

    /// <summary>What has been made of the first few messages, in their order.</summary>
    public List<object?> Parsed { get; } = [];

    public int WholeBytes => WholeEnd - _start;

    public ReadOnlySpan<byte> Unfinished => _bytes.AsSpan(WholeEnd.._length);

    private int WholeEnd => _ends.Count == 0 ? _start : _ends[^1];

    public WholeMessages Whole => new(_bytes, _start, CollectionsMarshal.AsSpan(_ends));

    /// <summary>Where to receive into. This is the only member that moves bytes, so a pending receive is safe from the others.</summary>
    public Memory<byte> GetFreeSpace()
    {
        var used = _length - _start;
        if (_bytes.Length - _length < LeastFreeBytes || (_bytes.Length > MostBytesKept && used < LeastFreeBytes))
        {
            var moved = ArrayPool<byte>.Shared.Rent(Math.Max(4 * LeastFreeBytes, (int)Math.Min(2L * used, Array.MaxLength)));
            _bytes.AsSpan(_start, used).CopyTo(moved);
            ArrayPool<byte>.Shared.Return(_bytes);
            for (var index = 0; index < _ends.Count; index++)
            {
                _ends[index] -= _start;
            }

            (_bytes, _start, _length) = (moved, 0, used);
        }

        return _bytes.AsMemory(_length);
    }

    public void Advance(int count) => _length += count;

    public void EndMessage() => _ends.Add(_length);

    public void DropWholeMessages()
    {
        _start = WholeEnd;
        _ends.Clear();
        Parsed.Clear();
    }

    /// <summary>Starts again at the front. No receive may be pending, and no message unfinished.</summary>
    public void Reset()
    {
        _ends.Clear();
        Parsed.Clear();
        _start = _length = 0;
    }
}

/// <summary>A view on the stack. Two buffers can share a cache line, and another core writes to the one being filled.</summary>
internal readonly ref struct WholeMessages(ReadOnlySpan<byte> bytes, int start, ReadOnlySpan<int> ends)
{
    private readonly ReadOnlySpan<byte> _bytes = bytes;
    private readonly ReadOnlySpan<int> _ends = ends;

    public int Count => _ends.Length;

    public ReadOnlySpan<byte> this[int index] => _bytes[(index == 0 ? start : _ends[index - 1]).._ends[index]];
}
