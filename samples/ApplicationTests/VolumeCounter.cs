using VenueStreams;

namespace ApplicationTests;

/// <summary>The application's own code, which the test is about.</summary>
internal sealed class VolumeCounter
{
    public decimal Volume { get; private set; }

    public void Handle(VenueEvent next) => Volume += next is Fill fill ? fill.Quantity : 0;
}
