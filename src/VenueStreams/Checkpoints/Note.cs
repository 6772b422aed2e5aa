namespace VenueStreams;

internal enum NoteKind
{
    SetMark,
    RemoveMark,

    /// <summary>A fact of the history <c>Name</c> at position <c>Value</c> needs no second delivery.</summary>
    Fact,

    /// <summary>Events were left out from here on, so no mark may move again.</summary>
    Freeze,
}

/// <summary>A change to the checkpoint that holds once the reader has finished the first <paramref name="After"/> events of its batch.</summary>
internal readonly record struct Note(int After, NoteKind Kind, string Name, decimal Value = 0, UInt128 Hash = default);

/// <summary>A delivered fact, by the 128-bit hash of its key.</summary>
internal readonly record struct DeliveredFact(string History, long Position, UInt128 Hash);
