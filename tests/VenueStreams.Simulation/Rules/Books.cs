using System.IO.Hashing;

namespace VenueStreams.Simulation;

/// <summary>What the application has committed, over all its runs. It knows nothing but the events.</summary>
internal sealed class Books
{
    private readonly XxHash128 _digest = new();

    public Dictionary<string, Gap> OpenGaps { get; } = [];

    /// <summary>The legs that any event has named, each with its portfolio.</summary>
    public Dictionary<string, string?> KnownLegs { get; } = [];

    public Mirror Mirror { get; } = new();

    public int Recovered { get; private set; }

    public int GapsOpened { get; private set; }

    /// <summary>Writing every event as JSON takes much of a run's time.</summary>
    public bool KeepsDigest { get; set; }

    /// <summary>A hash of every event, byte for byte and in order, if it <see cref="KeepsDigest"/>.</summary>
    public string Digest => Convert.ToHexStringLower(_digest.GetCurrentHash())[..16];

    public Action<VenueEvent>? Observer { get; set; }

    public void Add(VenueEvent venueEvent)
    {
        Observer?.Invoke(venueEvent);
        if (KeepsDigest)
        {
            _digest.Append(EventJson.SerializeToUtf8(venueEvent));
        }

        NoteLegs(venueEvent);
        switch (venueEvent)
        {
            case Fill or Movement:
                Recovered += ((AccountEvent)venueEvent).Origin == Origin.Recovered ? 1 : 0;
                break;
            case Gap gap:
                GapsOpened++;
                OpenGaps[gap.Key!] = gap;
                break;
            case GapClosed closed:
                OpenGaps.Remove(closed.GapKey);
                break;
            case StateEvent state:
                Mirror.Add(state);
                break;
        }
    }

    private void NoteLegs(VenueEvent venueEvent)
    {
        switch (venueEvent)
        {
            case Portfolio portfolio:
                foreach (var leg in portfolio.Legs)
                {
                    KnownLegs[leg.LegId] = portfolio.PortfolioId;
                }

                break;
            case Fill { LegId: { } leg } fill:
                KnownLegs[leg] = fill.PortfolioId;
                break;
            case Gap { LegId: { } leg } gap:
                KnownLegs[leg] = gap.PortfolioId;
                break;
        }
    }
}
