using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;
using System.Text;

namespace VenueStreams.TestSupport;

/// <summary>The server's side of RFC 6455, for servers that must write many frames in one call.</summary>
public static class WireFormat
{
    [SuppressMessage("Security", "CA5350", Justification = "The WebSocket handshake prescribes SHA-1.")]
    public static string AcceptKey(string key) => Convert.ToBase64String(SHA1.HashData(Encoding.ASCII.GetBytes(key + "258EAFA5-E914-47DA-95CA-C5AB0DC85B11")));

    public static void AppendText(IBufferWriter<byte> buffer, string text)
    {
        var length = Encoding.UTF8.GetByteCount(text);
        buffer.Write<byte>(
            length < 126 ? [0x81, (byte)length]
            : length <= ushort.MaxValue ? [0x81, 126, (byte)(length >> 8), (byte)length]
            : [0x81, 127, 0, 0, 0, 0, (byte)(length >> 24), (byte)(length >> 16), (byte)(length >> 8), (byte)length]);
        Encoding.UTF8.GetBytes(text, buffer);
    }
}
