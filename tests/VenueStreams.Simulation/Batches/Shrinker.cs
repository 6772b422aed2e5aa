namespace VenueStreams.Simulation;

/// <summary>Leaves faults out of a failing run, for as long as it still breaks the rule that it broke first.</summary>
internal sealed class Shrinker(RunPlan plan, Outcome outcome)
{
    // The effort is counted in facts, so that a long run gets fewer tries and the result does not depend on the machine.
    private const int MostFacts = 300_000;
    private const int LeastFactsInATry = 1_000;

    private readonly string _rule = Outcome.RuleOf(outcome.Problems[0]);
    private RunPlan _plan = plan;
    private Outcome _outcome = outcome;
    private int _facts;

    private List<int> Kept => [.. _outcome.Strikes.Select(strike => strike.Number)];

    /// <summary>Unless the effort ran out, no single fault can be left out of the result.</summary>
    public (RunPlan Plan, Outcome Outcome) Shrink()
    {
        for (var size = Kept.Count; size > 1; size = (size + 1) / 2)
        {
            LeaveOutRunsOf(size);
        }

        if (_plan.Setup != new Setup())
        {
            Try(_plan with { HasDefaultOptions = true });
        }

        while (LeaveOutRunsOf(1))
        {
            // One that had to stay may have been needed only for another that has gone since.
        }

        return (_plan, _outcome);
    }

    private bool LeaveOutRunsOf(int size)
    {
        var hasShrunk = false;
        foreach (var run in Kept.Chunk(size))
        {
            hasShrunk |= run.Intersect(Kept).Any() && Try(_plan with { Kept = Kept.Except(run).ToHashSet() });
        }

        return hasShrunk;
    }

    private bool Try(RunPlan smaller)
    {
        if (_facts >= MostFacts)
        {
            return false;
        }

        var result = smaller.Run(mostStorms: _outcome.Storms);
        _facts += Math.Max(result.Facts, LeastFactsInATry);
        if (!result.Problems.Any(problem => Outcome.RuleOf(problem) == _rule))
        {
            return false;
        }

        (_plan, _outcome) = (smaller, result);
        return true;
    }
}
