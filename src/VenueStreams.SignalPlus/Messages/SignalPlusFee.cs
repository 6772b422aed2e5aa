using VenueStreams.Json;

namespace VenueStreams.SignalPlus;

/// <summary>A portfolio's fee total in one currency.</summary>
public sealed record SignalPlusFee
{
    /// <summary>The amount.</summary>
    public decimal Fee { get; internal set; }

    /// <summary>Its currency: <c>feeCurrency</c> in pushes, <c>defaultPvCcy</c> over REST.</summary>
    public string? Currency { get; internal set; }

    internal static JsonShape<SignalPlusFee> Shape { get; } = new JsonShape<SignalPlusFee>()
        .Number("fee", (target, value) => target.Fee = value).Required()
        .Label("feeCurrency", (target, value) => target.Currency = value)
        .Label("defaultPvCcy", (target, value) => target.Currency = value);
}
