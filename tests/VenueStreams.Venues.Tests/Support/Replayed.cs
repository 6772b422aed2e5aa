using System.Text;

namespace VenueStreams.VenueTests;

/// <summary>What a list of raw frames turns into.</summary>
internal sealed record Replayed(IReadOnlyList<VenueEvent> Events, VenueState State)
{
    /// <summary>Fails on an unreadable frame, so that a typing error in a fixture cannot pass for a dropped message.</summary>
    public static async Task<Replayed> ReadAsync(string venue, string? account, object[] frames, bool allowUnreadable = false)
    {
        var replay = Venues.CreateReplay();
        using var file = new MemoryStream(Encoding.UTF8.GetBytes(string.Join('\n', frames.Select(Text))));
        var result = new Replayed(await replay.ReadFramesAsync(file, venue, account is null ? null : [account]).ToListAsync(), replay.State);
        if (!allowUnreadable)
        {
            result.Of<Unreadable>().Should().BeEmpty();
        }

        return result;
    }

    public IReadOnlyList<T> Of<T>() => [.. Events.OfType<T>()];

    public T Single<T>() => Of<T>().Should().ContainSingle().Subject;
}
