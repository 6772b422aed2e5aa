using System.IO.Pipelines;
using VenueStreams.Transport;

namespace VenueStreams.Tests.Transport;

public class ReadAheadTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task Reads_of_any_size_give_every_byte_in_order(int seed)
    {
        var random = new Random(seed);
        var sent = new byte[500_000];
        random.NextBytes(sent);
        using var stream = new ReadAheadStream(new MemoryStream(sent));
        var received = new List<byte>();
        var piece = new byte[100_000];

        while (received.Count < sent.Length)
        {
            var size = random.GetItems<int>([0, 1, 14, 4096, 5000, piece.Length], 1)[0];
            var count = random.Next(4) == 0 ? stream.Read(piece, 0, size) : await stream.ReadAsync(piece.AsMemory(0, size));
            (count > 0).Should().Be(size > 0);
            received.AddRange(piece.AsSpan(0, count));
        }

        received.SequenceEqual(sent).Should().BeTrue();
        (await stream.ReadAsync(piece)).Should().Be(0);
    }

    [Fact]
    public async Task A_burst_is_taken_off_the_connection_ahead_of_the_reader()
    {
        var connection = new MemoryStream(new byte[100_000]);
        using var stream = new ReadAheadStream(connection);

        await stream.ReadExactlyAsync(new byte[4096]);
        await stream.ReadExactlyAsync(new byte[1]);

        connection.Position.Should().Be(4096 + 65_536);
    }

    [Fact]
    public async Task After_a_burst_a_lone_byte_does_not_wait_for_more()
    {
        var pipe = new Pipe();
        using var stream = new ReadAheadStream(pipe.Reader.AsStream());
        await pipe.Writer.WriteAsync(new byte[4096]);
        await stream.ReadExactlyAsync(new byte[4096]);

        var reading = stream.ReadAsync(new byte[4096]).AsTask();
        await pipe.Writer.WriteAsync(new byte[1]);

        (await reading.WaitAsync(TimeSpan.FromSeconds(30))).Should().Be(1);
    }
}
