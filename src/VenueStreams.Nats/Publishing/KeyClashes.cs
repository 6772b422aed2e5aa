namespace VenueStreams.Nats;

/// <summary>Finds the facts that the server took for copies, though it has another fact under their key.</summary>
/// <remarks>
/// A fact's first id is its key alone, as in every release, so publishers drop each other's copies. But a venue whose
/// ids start again uses a key twice. There, the server's word is checked against the message that it names.
/// </remarks>
internal static class KeyClashes
{
    private const int MostAskedAtOnce = 64;

    /// <summary>Settles each message that awaits this check: it is stored, or gets an id of its own.</summary>
    public static async Task SettleAsync(
        JetStreamLink link, IEnumerable<OutgoingMessage> messages, CancellationToken cancellationToken)
    {
        foreach (var copies in messages.Where(message => message.Namesake is not null).Chunk(MostAskedAtOnce))
        {
            await Task.WhenAll(copies.Select(SettleOneAsync)).ConfigureAwait(false);
        }

        async Task SettleOneAsync(OutgoingMessage copy)
        {
            var stored = await link.FindMessageAsync(copy.Namesake!.Value, cancellationToken).ConfigureAwait(false);
            copy.Settle(isCopy: stored is not null && Repeats(copy.Event, stored.Data.Span));
        }
    }

    /// <summary>In doubt it is no copy: a reader drops a repeat, and nothing brings back a loss.</summary>
    private static bool Repeats(AccountEvent fact, ReadOnlySpan<byte> stored)
    {
        try
        {
            return EventJson.Deserialize(stored) is AccountEvent known
                && known.Key == fact.Key
                && new FactIdentity(fact).Repeats(new(known));
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }
}
