using System.Buffers;
using System.Buffers.Binary;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;
using VenueStreams.TestSupport;

namespace VenueStreams.Benchmarks;

/// <summary>Just enough of every venue for a client with default options to become live: it says yes to everything, and its accounts are empty.</summary>
internal sealed class ServerConnection(Socket socket)
{
    private readonly Lock _writing = new();

    public void Write(ReadOnlySpan<byte> bytes)
    {
        lock (_writing)
        {
            socket.Send(bytes);
        }
    }

    /// <summary>The first step of a socket's path is its name.</summary>
    public void Serve(Action<string> opened)
    {
        socket.NoDelay = true;
        using var stream = new NetworkStream(socket, ownsSocket: true);
        try
        {
            while (ReadHead(stream) is [var request, ..] head)
            {
                var path = request.Split(' ', '?')[1];
                if (head.Find(line => line.StartsWith("Sec-WebSocket-Key", StringComparison.OrdinalIgnoreCase)) is not { } key)
                {
                    var body = RestReply(path);
                    Write(Encoding.ASCII.GetBytes($"HTTP/1.1 200 OK\r\nContent-Length: {body.Length}\r\n\r\n{body}"));
                    continue;
                }

                opened(path.Split('/')[1]);
                Write(Encoding.ASCII.GetBytes(
                    $"HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Accept: {WireFormat.AcceptKey(key.Split(' ')[1])}\r\n\r\n"));
                while (AnswerFrame(stream))
                {
                }

                return;
            }
        }
        catch (Exception exception) when (exception is IOException or SocketException)
        {
            // The client has gone.
        }
    }

    private static List<string> ReadHead(NetworkStream stream)
    {
        var head = new StringBuilder();
        while (head is not [.., '\n', '\r', '\n'] && stream.ReadByte() is >= 0 and var next)
        {
            head.Append((char)next);
        }

        return [.. head.ToString().Split("\r\n", StringSplitOptions.RemoveEmptyEntries)];
    }

    private static string RestReply(string path) => path[(path.LastIndexOf('/') + 1)..] switch
    {
        "page" => """{"succ":true,"code":0,"value":{"pageCount":0}}""",
        "info" => """{"succ":true,"code":0,"value":{"portfolioId":"0","portfolioStatus":1,"legs":[]}}""",
        "transactions" => """{"records":[],"total":0}""",
        "time" => $$"""{"serverTime":{{DateTimeOffset.UtcNow.ToUnixTimeMilliseconds()}}}""",
        "exchangeInfo" => """{"markets":[]}""",
        "balances" => """{"balances":{"netValue":"0"}}""",
        _ => "[]",
    };

    private static string Reply(JsonNode request) => (string?)(request["op"] ?? request["action"]) switch
    {
        "authenticate" => """{"op":"authenticated"}""",
        "ping" => """{"op":"pong"}""",
        "SUBSCRIBE" or "UNSUBSCRIBE" => $$$"""{"action":"{{{request["action"]}}}","nonce":"{{{request["nonce"]}}}","result":{}}""",
        "subscribe" when request["args"] is { } topics => $$"""{"op":"subscribed","channel":"{{topics[0]}}"}""",
        var operation => $$"""{"id":"{{request["id"]}}","op":"{{operation}}","code":0}""",
    };

    /// <summary>False after a close frame. A client's frames are short and masked.</summary>
    private bool AnswerFrame(NetworkStream stream)
    {
        byte[] Read(int count)
        {
            var bytes = new byte[count];
            stream.ReadExactly(bytes.AsSpan());
            return bytes;
        }

        var header = Read(2);
        var length = (header[1] & 127) == 126 ? BinaryPrimitives.ReadUInt16BigEndian(Read(2)) : header[1] & 127;
        var mask = Read(4);
        byte[] payload = [.. Read(length).Select((value, index) => (byte)(value ^ mask[index % 4]))];
        var answer = new ArrayBufferWriter<byte>();
        switch (header[0] & 15)
        {
            case 1:
                WireFormat.AppendText(answer, Reply(JsonNode.Parse(payload)!));
                break;
            case 9:
                answer.Write<byte>([0x8A, (byte)length, .. payload]);
                break;
        }

        Write(answer.WrittenSpan);
        return (header[0] & 15) != 8;
    }
}
