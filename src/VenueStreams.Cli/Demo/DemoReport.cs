namespace VenueStreams.Cli;

/// <summary>How one venue's fills and movements compare with its ledger. <paramref name="Recovered"/> is a part of <paramref name="Received"/>.</summary>
internal sealed record VenueCounts(string Venue, int InLedger, int Received, int Recovered, int Twice, int CoveredByGap, int Missing);

/// <summary>The table that ends the demo.</summary>
internal static class DemoReport
{
    public static ExitCode Write(IReadOnlyList<VenueCounts> venues, LineWriter output)
    {
        output.Write();
        output.Write("Fills and balance movements, compared by key with the simulators' ledgers:");
        output.Write(Row("venue", "in ledger", "received", "recovered", "twice", "covered by a gap", "missing"));
        foreach (var counts in venues)
        {
            output.Write(Row(counts.Venue, counts.InLedger, counts.Received, counts.Recovered, counts.Twice, counts.CoveredByGap, counts.Missing));
        }

        var (twice, missing) = (venues.Sum(counts => counts.Twice), venues.Sum(counts => counts.Missing));
        output.Write(twice + missing == 0 ? "Each arrived once, or a gap said that it was missing." : $"FAILED: {twice} came twice, and {missing} are missing without a gap.");
        return twice + missing == 0 ? ExitCode.Success : ExitCode.Failure;
    }

    private static string Row(params object[] cells) => $"{cells[0],-10} {cells[1],10} {cells[2],9} {cells[3],10} {cells[4],6} {cells[5],17} {cells[6],8}";
}
