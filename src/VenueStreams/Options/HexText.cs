namespace VenueStreams.Adapters;

/// <summary>Reads keys and addresses as people paste them.</summary>
public static class HexText
{
    /// <summary>The lower-case digits, without <c>0x</c> or surrounding white space. Null unless all are hexadecimal.</summary>
    public static string? Digits(string? text)
    {
        var digits = text.AsSpan().Trim().Trim('\uFEFF');
        digits = digits.StartsWith("0x", StringComparison.OrdinalIgnoreCase) ? digits[2..] : digits;
        var result = digits.ToString().ToLowerInvariant();
        return result.Length > 0 && result.All(char.IsAsciiHexDigit) ? result : null;
    }

    /// <summary>The bytes of a setting that must have one of the given <paramref name="lengths"/>, in bytes.</summary>
    /// <exception cref="VenueConfigurationException">It does not. The message never quotes the text.</exception>
    public static byte[] Parse(string? text, string venue, string setting, params ReadOnlySpan<int> lengths)
    {
        var expected = string.Join(" or ", lengths.ToArray().Select(length => FormattableString.Invariant($"{2 * length}")));
        var digits = Digits(text);
        var found = string.IsNullOrWhiteSpace(text) ? "it is not set"
            : digits is null ? "it holds other characters"
            : FormattableString.Invariant($"it has {digits.Length}");
        return digits is not null && digits.Length % 2 == 0 && lengths.Contains(digits.Length / 2)
            ? Convert.FromHexString(digits)
            : throw new VenueConfigurationException(venue, setting, $"must be {expected} hexadecimal digits, with or without 0x, but {found}");
    }
}
