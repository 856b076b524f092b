using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;

namespace Tdrc.Hosting;

/// <summary>
/// <c>/health/live</c> answers while the process does; <c>/health/ready</c> answers 200 when it can do its job, else 503.
/// </summary>
public static class Readiness
{
    /// <summary>Why a service is not ready, or null.</summary>
    public static async Task<string?> ProblemOfAsync(IHost service, CancellationToken cancellation) =>
        ProblemIn(await service.Services.GetRequiredService<HealthCheckService>().CheckHealthAsync(cancellation));

    internal static string? ProblemIn(HealthReport report) => report.Status == HealthStatus.Unhealthy
        ? string.Join("; ", report.Entries.Where(entry => entry.Value.Status == HealthStatus.Unhealthy)
            .Select(entry => entry.Value.Description ?? entry.Key))
        : null;

    internal static void Add<T>(IServiceCollection services, string name, Func<T, string?> problem)
        where T : notnull => services.AddHealthChecks().Add(
            new HealthCheckRegistration(name, provider => new Check(() => problem(provider.GetRequiredService<T>())), null, null));

    internal static void Map(WebApplication app)
    {
        app.MapHealthChecks("/health/live", new HealthCheckOptions { Predicate = _ => false }).AllowAnonymous();
        app.MapHealthChecks("/health/ready", new HealthCheckOptions { ResponseWriter = WriteAsync }).AllowAnonymous();
    }

    internal static async Task<int> ProbeAsync(string name, PlatformSettings settings)
    {
        var address = settings.ListenAddress();
        var host = address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any) ? IPAddress.Loopback : address;
        var url = new Uri($"https://{new IPEndPoint(host, settings.ServicePort)}");
        using var http = ServiceIdentity.Load(settings.SecretsFolder(name), name).OpenHttp(url, name);
        using var answer = await http.GetAsync("/health/ready");
        Console.WriteLine(await answer.Content.ReadAsStringAsync());
        return answer.IsSuccessStatusCode ? 0 : 1;
    }

    /// <summary>The route is open, so it names the checks that fail and keeps their details, such as addresses, to the log.</summary>
    private static Task WriteAsync(HttpContext http, HealthReport report) => http.Response.WriteAsJsonAsync(new
    {
        status = report.Status == HealthStatus.Unhealthy ? "not_ready" : "ready",
        failing = report.Entries.Where(entry => entry.Value.Status == HealthStatus.Unhealthy).Select(entry => entry.Key),
    });

    private sealed class Check(Func<string?> problem) : IHealthCheck
    {
        public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default) =>
            Task.FromResult(problem() is { } reason ? HealthCheckResult.Unhealthy(reason) : HealthCheckResult.Healthy());
    }
}
