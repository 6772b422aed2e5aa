namespace VenueStreams.Json;

/// <summary>Reads one value at the cursor.</summary>
public delegate T JsonValueReader<out T>(ref JsonCursor json);

internal delegate void MemberReader<in T>(T target, ref JsonCursor json);

/// <summary>One named member of a <see cref="JsonShape{T}"/>.</summary>
internal sealed class JsonMember<T>(string name, MemberReader<T> read)
{
    public string Name => name;

    public JsonToken Token { get; } = new(name);

    public MemberReader<T> Read => read;

    /// <summary>One bit for a required member, otherwise zero.</summary>
    public ulong RequiredBit { get; set; }

    /// <summary>The member that came after this one last time. Only a guess, so threads may overwrite each other's.</summary>
    public JsonMember<T>? Follower { get; set; }
}
