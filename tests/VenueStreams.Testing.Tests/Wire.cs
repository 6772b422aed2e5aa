using System.Globalization;
using System.Net;
using System.Text.Json;

namespace VenueStreams.Testing.Tests;

internal static class Wire
{
    public static HttpClient Http { get; } = new(new SocketsHttpHandler { UseProxy = false });

    public static long Now => DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();

    public static JsonElement At(this JsonElement element, string path) => path.Split('.').Aggregate(element, (parent, name) => parent.GetProperty(name));

    public static bool Has(this JsonElement element, string name) => element.TryGetProperty(name, out _);

    public static string Text(this JsonElement element, string path) => element.At(path).ToString();

    public static decimal Number(this JsonElement element, string path) => decimal.Parse(element.Text(path), CultureInfo.InvariantCulture);

    public static List<JsonElement> Items(this JsonElement element, string path = null) => [.. (path is null ? element : element.At(path)).EnumerateArray()];

    public static async Task<JsonElement> JsonAsync(this Task<HttpResponseMessage> request)
    {
        using var response = await request;
        var body = await response.Content.ReadAsStringAsync();
        response.StatusCode.Should().Be(HttpStatusCode.OK, body.Replace("{", "{{").Replace("}", "}}"));
        return JsonElement.Parse(body);
    }

    public static async Task<int> StatusAsync(this Task<HttpResponseMessage> request)
    {
        using var response = await request;
        return (int)response.StatusCode;
    }

    public static Task<HttpResponseMessage> GetAsync(this VenueSimulator venue, string target, params (string Name, string Value)[] headers)
    {
        var request = new HttpRequestMessage(HttpMethod.Get, new Uri(venue.RestUrl, target));
        foreach (var (name, value) in headers)
        {
            request.Headers.Add(name, value);
        }

        return Http.SendAsync(request);
    }

    public static async Task UntilAsync(Func<bool> condition)
    {
        using var deadline = new CancellationTokenSource(TimeSpan.FromSeconds(60));
        while (!condition())
        {
            await Task.Delay(5, deadline.Token);
        }
    }
}
