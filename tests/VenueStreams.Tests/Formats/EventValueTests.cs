using System.Globalization;
using System.Runtime.CompilerServices;
using CsCheck;
using VenueStreams.Adapters;

namespace VenueStreams.Tests.Formats;

/// <summary>An event holds its key and its time in forms of its own, which no user may notice.</summary>
public class EventValueTests
{
    [Fact]
    public void A_key_from_a_source_is_the_same_as_one_given_as_text()
    {
        var plain = Keyless() with { Key = "desk:7" };

        Spelled("desk:7").Should().Be(plain).And.NotBe(plain with { Key = "desk:8" });
        Spelled("desk:7").GetHashCode().Should().Be(plain.GetHashCode());
        Spelled("desk:7").ToString().Should().Be(plain.ToString());
        EventJson.Serialize(Spelled("desk:7")).Should().Be(EventJson.Serialize(plain));
    }

    [Fact]
    public void A_copy_keeps_a_key_that_nobody_has_read() =>
        (Spelled("desk:7") with { Message = null, MovementId = "other" }).Key.Should().Be("desk:7");

    [Fact]
    public void A_key_cannot_be_replaced_by_a_source() =>
        FluentActions.Invoking(() => IKeySource.Attach(new Source("other"), Spelled("desk:7")))
            .Should().Throw<ArgumentException>().WithMessage("*has a key already*");

    [Fact]
    public void A_source_has_the_hash_that_checkpoints_hold_of_its_text() =>
        Seeded.Check(Gen.String[Gen.Char["a:é€"], 0, 400], 200, text => Assert.Equal(StoredFact.HashOf(text), new KeyRing(1).Keep(0, new Source(text))));

    [Theory]
    [InlineData("1.0", "1.000", false)]
    [InlineData("0", "-0.00", false)]
    [InlineData("1.0", "1.001", true)]
    public void A_later_revision_is_news_by_its_amount_and_not_by_its_spelling(string first, string second, bool isNews)
    {
        Func<decimal, StateEvent>[] kinds =
        [
            amount => new Balance { Asset = "EUR", Total = amount },
            amount => new Order { OrderId = "7", Symbol = "btc", Status = OrderStatus.Open, RemainingQuantity = amount },
        ];
        foreach (var create in kinds)
        {
            var store = new StateStore("desk", closedItemsKept: 1);
            store.Apply(create(decimal.Parse(first, CultureInfo.InvariantCulture)) with { Revision = 1 }, default);

            store.Apply(create(decimal.Parse(second, CultureInfo.InvariantCulture)) with { Revision = 2 }, default)
                .Should().Be(isNews ? StateChange.Updated : StateChange.None);
        }
    }

    [Theory]
    [InlineData("text")]
    [InlineData("source")]
    public async Task A_fact_with_an_empty_key_is_unreadable_and_not_a_repeat(string form)
    {
        var fact = form == "text" ? Keyless() with { Key = "" } : Spelled("");
        using var frames = new MemoryStream("{}"u8.ToArray());

        var events = await new VenueReplay(new VenueDefinition("desk", context => new OneFactReader(context, fact)))
            .ReadFramesAsync(frames, "desk").ToListAsync();

        events.OfType<Unreadable>().Should().ContainSingle().Which.Reason.Should().Contain("needs a key");
    }

    [Theory]
    [InlineData("2027-03-04T05:06:07.1234567+05:45")]
    [InlineData("0001-01-01T00:00:00.0000000+00:00")]
    [InlineData("0001-01-01T00:00:00.0000000-14:00")]
    [InlineData("9999-12-31T23:59:59.9999999+14:00")]
    public void A_time_keeps_its_offset_and_compares_by_its_instant(string text)
    {
        var time = DateTimeOffset.Parse(text, null);

        var timed = Keyless() with { Time = time };

        $"{timed.Time:O}".Should().Be(text);
        timed.Should().Be(timed with { Time = time.ToUniversalTime() }).And.NotBe(Keyless());
    }

    private static Movement Keyless() =>
        new() { MovementId = "7", Kind = MovementKind.Fee, Asset = "USDC", Amount = -1, Status = MovementStatus.Completed };

    private static Movement Spelled(string key) => IKeySource.Attach(new Source(key), Keyless());

    private sealed class OneFactReader(FeedContext context, AccountEvent fact) : VenueReader(context)
    {
        public override void Read(ref VenueStreams.Json.JsonCursor frame) => Context.Submit(fact);

        public override void Normalize(object message) => Context.GetHistory(null, "facts", HistoryKind.Ids).EmitOnce(fact, 1);
    }

    private sealed class Source(string text) : IKeySource
    {
        public void WriteKey(ref DefaultInterpolatedStringHandler key) => key.AppendLiteral(text);
    }
}
