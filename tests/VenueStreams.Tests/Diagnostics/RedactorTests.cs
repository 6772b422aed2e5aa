using VenueStreams.Diagnostics;

namespace VenueStreams.Tests.Diagnostics;

public class RedactorTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(100_000)]
    public void Each_new_secret_is_hidden_in_short_and_long_text(int length)
    {
        var redactor = new Redactor();
        var filler = new string('.', length);
        redactor.Redact($"{filler}harmless").Should().Be($"{filler}harmless");

        redactor.AddSecret("opensesame");
        redactor.Redact($"{filler}key=OpenSesame").Should().Be($"{filler}key=***");

        redactor.AddSignature("abcdef0123456789");
        redactor.Redact($"{filler}ABCDEF0123456789").Should().Be($"{filler}***");
    }
}
