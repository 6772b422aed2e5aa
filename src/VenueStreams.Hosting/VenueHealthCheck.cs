using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace VenueStreams.Hosting;

/// <summary>The worst of the sessions' states, the storage and the handlers.</summary>
internal sealed class VenueHealthCheck(VenueClient client, EventDispatcher dispatcher) : IHealthCheck
{
    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        var sessions = client.Sessions.Select(session => (session.Name, session.Status)).ToList();
        var findings = sessions.ConvertAll(session => (Health: HealthOf(session.Status?.State), Text: (string?)$"{session.Name} is {Describe(session.Status)}"));
        findings.Add((HealthStatus.Degraded, client.StorageError is { } error ? $"The checkpoint or the recording cannot be written ({error.GetType().Name})." : null));
        findings.Add((HealthStatus.Degraded, dispatcher.HandlerFailure));
        findings.Add((HealthStatus.Unhealthy, dispatcher.ReadingFailure));
        findings.RemoveAll(finding => finding.Text is null);
        return Task.FromResult(new HealthCheckResult(
            findings.Min(finding => finding.Health),
            string.Join('\n', findings.Select(finding => finding.Text)),
            data: sessions.ToDictionary(session => session.Name, object (session) => NameOf(session.Status))));
    }

    private static HealthStatus HealthOf(SessionState? state) => state switch
    {
        SessionState.Live => HealthStatus.Healthy,
        SessionState.Syncing or SessionState.Degraded => HealthStatus.Degraded,
        _ => HealthStatus.Unhealthy,
    };

    private static string NameOf(Status? status) => status?.State.ToString().ToLowerInvariant() ?? "not started";

    private static string Describe(Status? status) => status?.Reason is { } reason ? $"{NameOf(status)}: {reason}" : NameOf(status);
}
