using System.Text.Json;
using System.Text.Json.Nodes;

namespace VenueStreams.VenueTests;

/// <summary>Builds JSON from anonymous objects. All fixtures are invented, after the venues' published layouts.</summary>
internal static class Fixture
{
    /// <summary>Nothing listens here, and tests that use it never connect.</summary>
    public static readonly Uri NoSocket = new("ws://127.0.0.1:1/v1");
    public static readonly Uri NoRest = new("http://127.0.0.1:1/v1");

    /// <summary>The members of <paramref name="basis"/>, replaced by those of <paramref name="changes"/>. A null removes its member.</summary>
    public static JsonObject Merge(object basis, object? changes)
    {
        var result = JsonSerializer.SerializeToNode(basis)!.AsObject();
        foreach (var (name, value) in JsonSerializer.SerializeToNode(changes ?? new { })!.AsObject())
        {
            result.Remove(name);
            if (value is not null)
            {
                result[name] = value.DeepClone();
            }
        }

        return result;
    }

    public static string? Absent => null;

    public static object[] Rows(params object[] rows) => rows;

    public static string Text(object value) => value as string ?? JsonSerializer.Serialize(value);

    public static long Now => DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();

    /// <summary>The six orders in which an order update, its fill and the same fill over REST can arrive.</summary>
    public static TheoryData<string> ArrivalOrders =>
        ["order fill rest", "order rest fill", "fill order rest", "fill rest order", "rest order fill", "rest fill order"];

    public static void ShouldNameSetting(this Action action, string setting, string? secret = null)
    {
        var error = action.Should().Throw<VenueConfigurationException>().Which;
        error.Setting.Should().Be(setting);
        error.Message.Should().Contain(setting);
        if (!string.IsNullOrWhiteSpace(secret))
        {
            error.ToString().Should().NotContain(secret.Trim());
        }
    }
}
