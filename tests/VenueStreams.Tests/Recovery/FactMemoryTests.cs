using CsCheck;
using VenueStreams.Adapters;

namespace VenueStreams.Tests.Recovery;

public class FactMemoryTests
{
    [Fact]
    public void It_knows_exactly_the_latest_facts_even_when_their_hashes_crowd_together() =>
        Seeded.Check(Gen.Select(Gen.Int[1, 70], Gen.Select(Gen.Int[0, 12], Gen.Int[-6, 6]).Array[1, 600]), 200, sample =>
        {
            var (capacity, facts) = sample;
            var (model, dropped, forgotten) = (new Queue<(UInt128 Hash, long Position)>(), new List<long>(), new List<long>());
            var memory = new FactMemory(capacity, (_, position) => forgotten.Add(position));
            foreach (var (position, (high, low)) in facts.Index())
            {
                var hash = new UInt128((ulong)high, (ulong)low);
                var isKnown = model.Any(fact => fact.Hash == hash);

                Assert.Equal((isKnown, !isKnown), (memory.Contains(hash), memory.Add(hash, 0, position, delivered: true)));
                if (!isKnown)
                {
                    model.Enqueue((hash, position));
                    dropped.AddRange(model.Count > capacity ? [model.Dequeue().Position] : []);
                }
            }

            Assert.Equal(dropped, forgotten);
        });
}
