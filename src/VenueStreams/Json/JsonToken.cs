using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Text;

namespace VenueStreams.Json;

/// <summary>A member's name as compact JSON spells it, with its quotes and colon, prepared for comparing 16 bytes at once.</summary>
internal readonly struct JsonToken
{
    private readonly byte[] _bytes;
    private readonly Vector128<byte> _head;
    private readonly uint _headMask;

    public JsonToken(string name)
    {
        _bytes = Encoding.UTF8.GetBytes($"\"{name}\":");
        _head = Vector128.Create<byte>([.. _bytes, .. new byte[Vector128<byte>.Count]]);
        _headMask = (1u << Math.Min(_bytes.Length, Vector128<byte>.Count)) - 1;
    }

    public int Length => _bytes.Length;

    public ReadOnlySpan<byte> Name => _bytes.AsSpan(1, _bytes.Length - 3);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Begins(ReadOnlySpan<byte> text) => Length <= Vector128<byte>.Count && text.Length >= Vector128<byte>.Count
        ? (Vector128.Equals(Vector128.Create(text), _head).ExtractMostSignificantBits() & _headMask) == _headMask
        : text.StartsWith(_bytes);
}
