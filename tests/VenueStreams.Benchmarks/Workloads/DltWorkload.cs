namespace VenueStreams.Benchmarks;

/// <summary>Completed DLT trade movements of random customers, whose balances chain.</summary>
internal sealed class DltWorkload(int customers) : Workload
{
    private readonly decimal[] _balances = [.. Enumerable.Repeat(100_000m, customers)];

    // Later than any connection, so that the client audits every entry.
    private readonly DateTimeOffset _start = DateTimeOffset.UtcNow.AddHours(1);

    public override VenueDefinition Venue => DltVenue.Definition;

    public override IEnumerable<string> Opening() => Enumerable.Range(0, customers).Select(Entry);

    public override string Next() => Entry(Random.Next(customers));

    private string Entry(int customer)
    {
        var (profit, fee) = (Draw(0, 40000, 4) - 2, Draw(1, 9000000, 8));
        var time = $"{_start.AddMilliseconds(7 * Count++):yyyy-MM-ddTHH:mm:ss}Z";
        _balances[customer] += profit - fee;
        Checksum += profit - fee;
        return $$"""
            {"channel":"balance-changes","type":"update","code":"{{NextGuid()}}","customer_code":"{{customer:x8}}-7b1e-4c55-9d20-6f3a8e41c0d9","transaction_type":"trade",
            "currency":"USDC","total_amount":"{{profit - fee}}","realised_pnl":"{{profit}}","fee":"{{fee}}","status":"completed","balance":"{{_balances[customer]}}",
            "balance_as_of":"{{time}}","reference_id":"desk-{{Count}}","timestamp":"{{time}}"}
            """.ReplaceLineEndings("");
    }
}
