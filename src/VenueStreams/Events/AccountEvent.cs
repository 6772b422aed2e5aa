using System.Text.Json.Serialization;
using VenueStreams.Adapters;

namespace VenueStreams;

/// <summary>An event about one of your accounts. A value that the venue did not give is null, never zero.</summary>
public abstract record AccountEvent : VenueEvent
{
    private readonly PackedTime _time;
    private Origin _origin;
    private EventKey _key;

    private protected AccountEvent()
    {
    }

    /// <summary>The account id, customer code, trader or address. Null when neither the venue nor the options name one.</summary>
    [JsonPropertyOrder(-8)]
    public string? Account { get; init; }

    /// <summary>A part of the account with its own collateral: the hash of a DerivaDEX strategy.</summary>
    [JsonPropertyOrder(-7)]
    public string? SubAccount { get; init; }

    /// <summary>When it happened, by the venue's clock.</summary>
    [JsonPropertyOrder(7)]
    public DateTimeOffset? Time { get => _time.Value; init => _time = new(value); }

    /// <summary>How the event reached us.</summary>
    [JsonPropertyOrder(6)]
    public Origin Origin { get => _origin; init => _origin = value; }

    /// <summary>
    /// Names the fact, not the delivery: the same over the socket and over REST, in another process and after a restart.
    /// Fills, pending fills and movements always have one. Treat it as opaque text.
    /// </summary>
    [JsonPropertyOrder(5)]
    public string? Key { get => _key.Read() ?? DeriveKey(); init => _key = new(value); }

    /// <summary>The venue's own typed message behind this event, with every field. It is not part of the JSON form.</summary>
    [JsonIgnore]
    public object? Message { get; init; }

    /// <summary>The key's source, while nobody has read the key.</summary>
    internal IKeySource? UnreadKey => _key.Source;

    internal void Stamp(Origin origin) => _origin = origin;

    internal void Stamp(IKeySource source) => _key = new(source);

    private protected virtual string? DeriveKey() => null;
}

/// <summary>How an account event reached us.</summary>
public enum Origin
{
    /// <summary>Pushed over the socket.</summary>
    Live,

    /// <summary>Read from the venue's history, because the socket had not delivered it.</summary>
    Recovered,

    /// <summary>Read from the venue's current state over REST.</summary>
    Snapshot,
}
