using System.Runtime.CompilerServices;
using VenueStreams.Adapters;

namespace VenueStreams.Dlt;

/// <summary>The key of one status of a ledger entry, or of a gap about the entry.</summary>
internal readonly record struct MovementKey(string Customer, string Entry, string Status) : IKeySource
{
    public void WriteKey(ref DefaultInterpolatedStringHandler key)
    {
        key.AppendLiteral("dlt:");
        key.AppendLiteral(Customer);
        key.AppendLiteral(":movement:");
        key.AppendLiteral(Entry);
        key.AppendLiteral(":");
        key.AppendLiteral(Status);
    }

    public override string ToString()
    {
        var key = new DefaultInterpolatedStringHandler(0, 0);
        WriteKey(ref key);
        return key.ToStringAndClear();
    }
}
