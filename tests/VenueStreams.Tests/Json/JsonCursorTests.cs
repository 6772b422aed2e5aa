using System.Globalization;
using System.Text;
using System.Text.Json;
using CsCheck;
using VenueStreams.Json;

namespace VenueStreams.Tests.Json;

public class JsonCursorTests
{
    private static readonly JsonShape<Probe> Shape = new JsonShape<Probe>()
        .Number("number", (probe, value) => probe.Number = value)
        .Count("count", (probe, value) => probe.Count = value)
        .Text("text", (probe, value) => probe.Text = value)
        .Label("label", (probe, value) => probe.Label = value)
        .Time("time", (probe, value) => probe.Time = value);

    [Fact]
    public void It_accepts_exactly_the_texts_that_the_framework_accepts()
    {
        var pieces = Seeded.OneOf("{", "}", "[", "]", ",", ":", "\"", "\"a\"", "\"a\":", "\\", "\\u00e9", "\\x", "0", "1", "-", ".", "e", "E+", " ", "\n", "\0", "true", "null", "nul", "é");
        var seeds = Seeded.OneOf("", """{"a":[1,-0.5e3,"x\n"],"b":{"c":null}}""", "[[],{},false]");
        var accepted = 0;
        Seeded.Check(Gen.Select(seeds, pieces.Array[1, 4], Gen.Int[0, 40], Gen.Int[0, 2]), 6_000, sample =>
        {
            var (seed, inserted, place, removed) = sample;
            place = Math.Min(place, seed.Length);
            var text = Encoding.UTF8.GetBytes(seed[..place] + string.Concat(inserted) + seed[Math.Min(place + removed, seed.Length)..]);
            var theirs = Record.Exception(() => JsonDocument.Parse(text).Dispose()) is null;
            var ours = Record.Exception(() => new JsonCursor(text).Validate());

            Assert.True(theirs ? ours is null : ours is FormatException, Encoding.UTF8.GetString(text));
            accepted += theirs ? 1 : 0;
        });
        accepted.Should().BeInRange(150, 5_850);
    }

    [Fact]
    public void Numbers_agree_with_the_framework_quoted_or_bare() =>
        Seeded.Check(Gen.Select(Gen.Bool, Gen.Char['0', '9'].Array[1, 31], Gen.Char['0', '9'].Array[0, 31], Gen.Int[-60, 60], Gen.Int[0, 3]), 5_000, sample =>
        {
            var (negative, whole, fraction, exponent, form) = sample;
            var mantissa = $"{(negative ? "-" : "")}{new string(whole).TrimStart('0').PadLeft(1, '0')}{(fraction.Length > 0 ? "." : "")}{new string(fraction)}";
            var number = form == 0 ? FormattableString.Invariant($"{mantissa}E{exponent}") : mantissa;
            var fits = JsonElement.Parse(number).TryGetDecimal(out var expected) && (expected != 0 || !mantissa.Any(digit => digit is > '0' and <= '9'));

            foreach (var spelled in (string[])[number, $"\"{number}\""])
            {
                decimal? read = null;
                var error = Record.Exception(() => read = Read($"{{\"number\":{spelled}}}").Number);
                Assert.True(fits ? read == expected : error is FormatException, spelled);
            }
        });

    [Fact]
    public void Text_agrees_with_the_framework_however_it_is_escaped() =>
        Seeded.Check(Seeded.OneOf("a", "B", "7", "\"", "\\", "/", "\n", "é", "€", "𝄞", "<").Array[1, 200].Select(string.Concat), 2_000, text =>
        {
            var relaxed = JsonEncodedText.Encode(text, System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping);

            var probe = Read($$"""{"text":"{{relaxed}}","l\u0061bel":{{JsonSerializer.Serialize(text)}}}""");

            Assert.Equal((text, text), (probe.Text, probe.Label));
        });

    [Fact]
    public void Utc_times_agree_with_the_framework_and_impossible_ones_are_refused() =>
        Seeded.Check(Gen.Select(Gen.Int[1999, 2104], Gen.Int[0, 13], Gen.Int[0, 32], Gen.Int[0, 25], Gen.Int[0, 61], Gen.Char['0', '9'].Array[0, 9]), 3_000, sample =>
        {
            var (year, month, day, hour, minute, fraction) = sample;
            var text = FormattableString.Invariant($"\"{year}-{month:00}-{day:00}T{hour:00}:{minute:00}:{61 - minute:00}{(fraction.Length > 0 ? "." : "")}{new string(fraction)}Z\"");
            DateTimeOffset? read = null;

            var error = Record.Exception(() => read = Read($"{{\"time\":{text}}}").Time);

            Assert.True(JsonElement.Parse(text).TryGetDateTimeOffset(out var expected) ? read == expected : error is FormatException, text);
        });

    [Theory]
    [InlineData("\"2027-02-03T04:05:06Z\"", "2027-02-03T04:05:06.0000000")]
    [InlineData("\"2027-02-03T04:05:06.123456789Z\"", "2027-02-03T04:05:06.1234567")]
    [InlineData("\"2027-02-03T06:05:06.5+02:00\"", "2027-02-03T04:05:06.5000000")]
    [InlineData("\"2027-02-03T04:05:06\"", "2027-02-03T04:05:06.0000000")]
    [InlineData("\"1801627506250\"", "2027-02-03T04:05:06.2500000")]
    [InlineData("1.80162750625e12", "2027-02-03T04:05:06.2500000")]
    public void Times_are_read_as_utc(string json, string expected) =>
        Read($"{{\"time\":{json}}}").Time.Value.UtcDateTime.ToString("O", CultureInfo.InvariantCulture).Should().Be(expected + "Z");

    [Fact]
    public void Ids_beyond_a_double_keep_every_digit_and_empty_text_is_absent() =>
        Read("""{"count":9223372036854775807,"text":144115188955249275,"number":"","label":null}""")
            .Should().Be(new Probe { Count = long.MaxValue, Text = "144115188955249275" });

    private static Probe Read(string text)
    {
        var json = new JsonCursor(Encoding.UTF8.GetBytes(text));
        return Shape.Read(ref json);
    }

    private sealed record Probe
    {
        public decimal? Number { get; set; }

        public long? Count { get; set; }

        public string Text { get; set; }

        public string Label { get; set; }

        public DateTimeOffset? Time { get; set; }
    }
}
