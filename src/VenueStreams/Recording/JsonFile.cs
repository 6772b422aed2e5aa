using System.Buffers;
using System.IO.Pipelines;
using System.Runtime.CompilerServices;
using System.Text;

namespace VenueStreams.Recording;

/// <summary>Reads the values of a file as people save them: UTF-8, -16 or -32, one a line, pretty-printed, or as one array.</summary>
internal static class JsonFile
{
    /// <summary>A value longer than <paramref name="longest"/> bytes is cut to one byte more.</summary>
    public static async IAsyncEnumerable<byte[]> ReadAsync(Stream stream, int longest, [EnumeratorCancellation] CancellationToken cancellationToken)
    {
        var pipe = PipeReader.Create(stream, new(leaveOpen: true));
        var start = (await pipe.ReadAtLeastAsync(4, cancellationToken).ConfigureAwait(false)).Buffer;
        var encoding = Detect(start.Slice(0, Math.Min(4, start.Length)).ToArray());
        pipe.AdvanceTo(start.Start);
        using var text = encoding is null ? pipe.AsStream() : Encoding.CreateTranscodingStream(pipe.AsStream(), encoding, Encoding.UTF8);

        var splitter = new JsonSplitter(longest);
        var buffer = new byte[64 * 1024];
        int count;
        do
        {
            count = await text.ReadAsync(buffer, cancellationToken).ConfigureAwait(false);
            foreach (var value in count > 0 ? splitter.Add(buffer.AsSpan(0, count)) : splitter.Finish())
            {
                yield return value;
            }
        }
        while (count > 0);
    }

    /// <summary>JSON starts with an ASCII character, so its zero bytes show the encoding even without a byte-order mark. Null is UTF-8.</summary>
    private static Encoding? Detect(ReadOnlySpan<byte> start) => start switch
    {
        [0xFF, 0xFE, 0, 0] or [not 0, 0, 0, 0] => Encoding.UTF32,
        [0, 0, _, _] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
        [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };
}
