using System.Diagnostics;
using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Trace;
using VenueStreams.Testing;
using VenueStreams.TestSupport;

namespace VenueStreams.Hosting.Tests;

/// <summary>The instruments are the process's, so no other client may run meanwhile.</summary>
[CollectionDefinition(nameof(MonitoringTests), DisableParallelization = true)]
[Collection(nameof(MonitoringTests))]
public sealed class MonitoringTests
{
    [Fact]
    public async Task OpenTelemetry_sees_true_counts_and_spans_tagged_only_by_venue_and_type()
    {
        var (metrics, spans) = (new List<Metric>(), new SpanLog());
        using var meters = Sdk.CreateMeterProviderBuilder().AddMeter("VenueStreams").AddInMemoryExporter(metrics).Build();
        using var tracer = Sdk.CreateTracerProviderBuilder().AddSource("VenueStreams").AddProcessor(spans).Build();
        await using var venue = await DerivaDexSimulator.StartAsync();
        await using var client = new VenueClient();
        var session = client.Add(venue);
        await client.StartAsync();
        await session.WaitUntilLiveAsync().WaitAsync(Wait.Deadline);

        venue.Fill();
        await Wait.UntilAsync(() => Read("events", "fill") == 1);
        Read("queue_depth").Should().BeGreaterThanOrEqualTo(3, "two statuses and a fill wait at least");
        var log = new TestSupport.EventLog(client);
        await Wait.UntilAsync(() => Read("queue_depth") == 0);
        (Read("reconnects"), Read("gaps"), Read("recovered_fills")).Should().Be((0, 0, 0));

        var (messages, duplicates) = (Read("messages"), Read("duplicates"));
        venue.SendRaw("not JSON");
        await log.WaitForAsync<Unreadable>();
        Read("messages").Should().BeGreaterThan(messages);

        await MissAsync(2, () => Enumerable.Range(0, 3).ToList().ForEach(_ => venue.Fill()));
        await log.WaitForAsync<Fill>(count: 4);
        Read("recovered_fills").Should().Be(3);
        venue.Faults.DuplicateNext(100);
        venue.Fill();
        await Wait.UntilAsync(() => Read("duplicates") > duplicates);
        venue.Faults.Clear();
        await MissAsync(3, () =>
        {
            venue.Fill();
            venue.Faults.ForgetHistory();
        });
        await log.WaitForAsync<Gap>();
        await client.DisposeAsync();
        await log.Completion;

        Read("unreadable").Should().Be(1);
        Read("gaps").Should().Be(log.Of<Gap>().Count);
        log.All.CountBy(next => next.TypeName).Should().AllSatisfy(type => Read("events", type.Key).Should().Be(type.Value));
        var connects = spans.Named("venuestreams.connect");
        Read("reconnects").Should().Be(connects.Count - 1);
        connects.Count(span => span.Status == ActivityStatusCode.Ok).Should().Be(3);
        connects.Should().Contain(span => span.Status == ActivityStatusCode.Error && span.StatusDescription.Contains("503"));
        spans.Named("venuestreams.catch_up").Count(span => span.Status == ActivityStatusCode.Ok).Should().BeGreaterThanOrEqualTo(3);
        var lag = Points(metrics.Single(metric => metric.Name == "venuestreams.lag")).Single();
        lag.GetHistogramCount().Should().BePositive();
        (lag.GetHistogramSum() / lag.GetHistogramCount()).Should().BeInRange(0, Wait.Deadline.TotalSeconds);

        metrics.SelectMany(Points).SelectMany(Tags).Concat(spans.Ended.SelectMany(span => span.Tags).Select(tag => $"{tag.Key}={tag.Value}")).Distinct()
            .Should().BeEquivalentTo(log.All.Select(next => $"type={next.TypeName}").Distinct().Append("venue=derivadex"));

        long Read(string name, string? type = null)
        {
            metrics.Clear();
            meters.ForceFlush();
            return metrics.Where(metric => metric.Name == $"venuestreams.{name}").Sum(metric => Points(metric)
                .Where(point => type is null || Tags(point).Contains($"type={type}"))
                .Sum(point => metric.MetricType == MetricType.LongGauge ? point.GetGaugeLastValueLong() : point.GetSumLong()));
        }

        async Task MissAsync(int connection, Action happenings)
        {
            var before = spans.Named("venuestreams.connect").Count;
            venue.Faults.Offline = true;
            await Wait.UntilAsync(() => spans.Named("venuestreams.connect").Count > before);
            happenings();
            venue.Faults.Offline = false;
            await Wait.UntilAsync(() => venue.TotalConnections >= connection && session.Status.State == SessionState.Live);
        }
    }

    private static List<MetricPoint> Points(Metric metric) => [.. metric.GetMetricPoints()];

    private static List<string> Tags(MetricPoint point)
    {
        var tags = new List<string>();
        foreach (var (key, value) in point.Tags)
        {
            tags.Add($"{key}={value}");
        }

        return tags;
    }

    private sealed class SpanLog : BaseProcessor<Activity>
    {
        public System.Collections.Concurrent.ConcurrentQueue<Activity> Ended { get; } = [];

        public List<Activity> Named(string name) => [.. Ended.Where(span => span.OperationName == name)];

        public override void OnEnd(Activity data) => Ended.Enqueue(data);
    }
}
