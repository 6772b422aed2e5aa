using VenueStreams.Adapters;

namespace VenueStreams.Dlt;

/// <summary>Reads each customer's transactions since the cursor, looks again at those still pending, and reports what stays unexplained.</summary>
internal sealed class DltRecovery(FeedContext context, DltNormalizer normalizer)
{
    // Rows may carry whole seconds while filters take milliseconds.
    private const long Second = 1000;

    public IEnumerable<IEnumerable<RestCall>> Plan()
    {
        foreach (var customer in normalizer.Customers.Where(customer => context.NeedsCatchUp(customer.Code)))
        {
            yield return ReadTransactions(customer);
            if (context.Settings.GetValueOrDefault(DltAdapter.OrdersTopic) == bool.TrueString)
            {
                yield return ReadOpenOrders(customer);
            }
        }
    }

    public void OnResumed(DateTimeOffset? since)
    {
        if (context.Accounts.Count == 0)
        {
            context.Emit(new Gap
            {
                Scope = GapScope.Account,
                Reason = "Customers whose first entry fell in the outage cannot be looked up. Name the customers in the options to close this gap.",
                From = since,
                To = context.VenueNow,
            });
        }
    }

    public void Reconcile()
    {
        foreach (var customer in normalizer.Customers.Where(customer => context.NeedsCatchUp(customer.Code)))
        {
            foreach (var currency in customer.Currencies.Where(currency => currency.Audit.IsBroken && context.CatchUpSucceeded))
            {
                JudgeChain(customer, currency);
            }

            if (customer.AwaitsFills)
            {
                JudgeFills(customer);
            }

            if (customer.HasUnreadRows)
            {
                JudgeUnreadRows(customer);
            }
        }
    }

    private IEnumerable<RestCall> ReadTransactions(DltCustomer customer)
    {
        var history = customer.History;
        if (!customer.IsLoaded)
        {
            // The stream has no snapshot, so the balance is that of the latest rows.
            var latest = Tolerant(DltCalls.Transactions(customer.Code, null, newestFirst: true).First(), customer);
            yield return latest;
            foreach (var row in Enumerable.Reverse(latest.Result.Records).Where(row => row is { MissingMember: null, Timestamp: { } time } && history.WasRead(time.ToUnixTimeMilliseconds(), time)))
            {
                normalizer.Apply(row, customer);
            }
        }

        var since = history.Cursor ?? ((context.StartOf(customer.Code) - context.HistoryOverlap).ToUnixTimeMilliseconds() - Second);
        var old = customer.Pending.Entries.Concat(customer.IsLoaded ? [] : customer.CompletedLate.Entries).Select(entry => entry.Time).Where(time => time <= since);
        foreach (var call in old.Distinct().Order().ToList().SelectMany(time => DltCalls.Transactions(customer.Code, time - 1, time + Second)))
        {
            yield return Tolerant(call, customer);
            call.Result.Records.ForEach(row => Apply(row, customer, since));
        }

        var confirmed = Math.Max(since, (context.CatchUpBegan - context.HistoryOverlap).ToUnixTimeMilliseconds() - Second);
        foreach (var call in DltCalls.Transactions(customer.Code, since))
        {
            yield return Tolerant(call, customer);
            call.Result.Records.ForEach(row => Apply(row, customer, since));

            // A long history must not start over when it is interrupted. Only a page that shows the order to be rising proves anything.
            if (call.Result.Records is [{ Timestamp: { } first }, .., { Timestamp: { } last }] && first < last)
            {
                history.Advance(Math.Min(confirmed, last.ToUnixTimeMilliseconds() - Second));
            }
        }

        customer.IsLoaded = true;
        history.Advance(confirmed);
        history.CompletePass();
        foreach (var entry in customer.CompletedLate.Entries.Where(entry => customer.Currencies.TrueForAll(currency => entry.Since != currency.Latest.AsOf)))
        {
            customer.CompletedLate.Remove(entry.Code);
        }
    }

    private static RestCall<RecordsPage<DltBalanceChange>> Tolerant(RestCall<RecordsPage<DltBalanceChange>> call, DltCustomer customer)
    {
        call.HistoryName = customer.History.Name;
        return call;
    }

    private static bool WasDelivered(DltCustomer customer, string code) =>
        customer.History.HasSeen(DltNormalizer.MovementKey(customer, code, "completed"))
        || customer.History.HasSeen(DltNormalizer.MovementKey(customer, code, "cancelled"))
        || customer.History.HasSeen(DltNormalizer.MovementKey(customer, code, "pending"));

    private void Apply(DltBalanceChange row, DltCustomer customer, long since)
    {
        if (row is { MissingMember: null, Timestamp: not null })
        {
            normalizer.Apply(row, customer);
            return;
        }

        // Only a row's code is published. Where the rest differs from our guess, the code still shows what the stream missed.
        if (WasDelivered(customer, row.Code) || customer.UnreadRows.Contains(row.Code))
        {
            return;
        }

        var position = row.Timestamp?.ToUnixTimeMilliseconds() ?? Math.Max(since + 1, context.VenueNow.ToUnixTimeMilliseconds());
        var gap = UnreadRowGap(customer, row.Code, row.Timestamp);
        if (customer.History.WasRead(position, row.Timestamp))
        {
            // The history drops it as old, and remembers it for the passes that read it again.
            customer.History.EmitOnce(gap, position);
        }
        else if (!customer.History.HasSeen(gap.Key!))
        {
            customer.UnreadRows.Add(new(row.Code, position, context.ReceivedAt));
        }
    }

    /// <summary>The entry's frame may be waiting for the catch-up, or be on its way, so a row becomes a gap only after a while.</summary>
    private void JudgeUnreadRows(DltCustomer customer)
    {
        foreach (var entry in customer.UnreadRows.Entries)
        {
            if (!WasDelivered(customer, entry.Code))
            {
                if (!context.IsSettled(entry.Since))
                {
                    context.RecheckLoss(customer.Code);
                    continue;
                }

                customer.History.EmitOnce(UnreadRowGap(customer, entry.Code, DateTimeOffset.FromUnixTimeMilliseconds(entry.Time)), entry.Time, awaited: true);
            }

            customer.UnreadRows.Remove(entry.Code);
        }
    }

    private Gap UnreadRowGap(DltCustomer customer, string code, DateTimeOffset? time) => new()
    {
        Account = customer.Code,
        Key = DltNormalizer.MovementKey(customer, code, "gap"),
        Scope = GapScope.Movements,
        Reason = $"The transaction {context.Sanitize(code)} did not come on the stream, and its REST row lacks 'total_amount', 'currency', 'status' or 'timestamp'.",
        To = time,
    };

    private IEnumerable<RestCall> ReadOpenOrders(DltCustomer customer)
    {
        var listed = new HashSet<string>();
        foreach (var call in DltCalls.OpenOrders(customer.Code))
        {
            yield return call;
            foreach (var order in call.Result.Records.Where(order => listed.Add(order.Code)))
            {
                context.EmitSnapshot(DltNormalizer.ToOrder(order, customer));
            }
        }

        foreach (var order in context.OpenOrders(customer.Code).Where(order => !listed.Contains(order.OrderId)))
        {
            context.EmitSnapshot(order.AsClosed());
        }
    }

    private void JudgeChain(DltCustomer customer, DltCurrency currency)
    {
        if (!context.IsSettled(currency.Audit.BrokeAt))
        {
            context.RecheckLoss(customer.Code);
        }
        else if (currency.Audit.Reset())
        {
            context.Emit(new Gap
            {
                Account = customer.Code,
                Scope = GapScope.Movements,
                Reason = $"The {context.Sanitize(currency.Name)} balance moved by more than the entries that could be read explain.",
                From = currency.Audit.WholeUntil,
                To = currency.Latest.AsOf,
            });
        }
    }

    private void JudgeFills(DltCustomer customer)
    {
        foreach (var entry in customer.AwaitingFill.Entries)
        {
            if (!context.IsSettled(entry.Since))
            {
                context.RecheckLoss(customer.Code);
                continue;
            }

            var time = DateTimeOffset.FromUnixTimeMilliseconds(entry.Time);
            context.Emit(new Gap
            {
                Account = customer.Code,
                Key = $"dlt:{customer.Code}:gap:{entry.Code}",
                Scope = GapScope.Fills,
                Reason = $"The trade {context.Sanitize(entry.Code)} is in the ledger, but its fill did not come, and DLT publishes no way to fetch it.",
                From = time,
                To = time,
            });
            customer.AwaitingFill.Remove(entry.Code);
        }
    }
}
