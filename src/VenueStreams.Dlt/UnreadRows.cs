using VenueStreams.Adapters;

namespace VenueStreams.Dlt;

/// <summary>
/// Only the code of a REST row is published. Where the rest differs from our guess, the code still shows what the stream
/// missed. The entry's frame may be on its way, so a row becomes a gap only after a while.
/// </summary>
internal sealed class UnreadRows(FeedContext context)
{
    public void Note(DltBalanceChange row, DltCustomer customer)
    {
        if (WasDelivered(customer, row.Code) || customer.UnreadRows.Contains(row.Code))
        {
            return;
        }

        var position = (row.Timestamp ?? context.VenueNow).ToUnixTimeMilliseconds();
        var gap = ToGap(customer, row.Code, row.Timestamp);
        if (customer.History.WasRead(position, row.Timestamp))
        {
            // The history drops it as old, and remembers it for the reads that take it in again.
            customer.History.EmitOnce(gap, position);
        }
        else if (!customer.History.HasSeen(gap.Key!))
        {
            customer.UnreadRows.Add(new(row.Code, position, context.ReceivedAt));
        }
    }

    public void Judge(DltCustomer customer)
    {
        foreach (var entry in customer.UnreadRows.Entries)
        {
            var wasDelivered = WasDelivered(customer, entry.Code);
            if (!wasDelivered && !context.IsSettled(entry.Since))
            {
                customer.TransactionsTask?.RecheckLoss();
                continue;
            }

            if (!wasDelivered)
            {
                var gap = ToGap(customer, entry.Code, DateTimeOffset.FromUnixTimeMilliseconds(entry.Time));
                customer.History.EmitOnce(gap, entry.Time, awaited: true);
            }

            customer.UnreadRows.Remove(entry.Code);
        }
    }

    private static bool WasDelivered(DltCustomer customer, string code) =>
        customer.HasSeen(code, "completed") || customer.HasSeen(code, "cancelled") || customer.HasSeen(code, "pending");

    private Gap ToGap(DltCustomer customer, string code, DateTimeOffset? time) => new()
    {
        Account = customer.Code,
        Key = customer.MovementKey(code, "gap"),
        Kind = GapKind.Unavailable,
        Scope = GapScope.Movements,
        Reason = $"The transaction {context.Sanitize(code)} did not come on the stream, "
            + "and its REST row lacks 'total_amount', 'currency', 'status' or 'timestamp'.",
        To = time,
    };
}
