namespace VenueStreams;

/// <summary>One step of <see cref="VenueSession.CheckAsync"/>. Its text holds no secret, so it can go into a bug report.</summary>
/// <param name="Name">What was tried, such as <c>clock</c>, <c>subscribe trade-news</c> or <c>GET /balances</c>.</param>
/// <param name="Outcome">How it went.</param>
/// <param name="Detail">What was seen.</param>
/// <param name="Advice">For a failure, what to change.</param>
public sealed record CheckStep(string Name, CheckOutcome Outcome, string Detail, string? Advice = null);

/// <summary>How a <see cref="CheckStep"/> went.</summary>
public enum CheckOutcome
{
    /// <summary>It works.</summary>
    Pass,

    /// <summary>It does not.</summary>
    Fail,

    /// <summary>It could not be tried.</summary>
    Skipped,
}
