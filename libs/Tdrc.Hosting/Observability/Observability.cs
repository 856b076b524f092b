using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace Tdrc.Hosting;

/// <summary>Logs, metrics and traces.</summary>
internal static class Observability
{
    public static void AddTo(WebApplicationBuilder web, string service, PlatformSettings settings)
    {
        AddLogs(web, settings.LogFormat);
        web.Services.AddSingleton(_ => new Instruments(service));
        var telemetry = web.Services.AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddService(service, serviceNamespace: "tdrc"))
            .WithMetrics(metrics => metrics
                .AddMeter(Instruments.SourceName(service))
                .AddAspNetCoreInstrumentation()
                .AddRuntimeInstrumentation()
                .AddPrometheusExporter());
        if (settings.OtlpUrl is { } collector)
        {
            telemetry.WithTracing(traces => traces
                .AddSource(Instruments.SourceName(service))
                .AddAspNetCoreInstrumentation(requests => requests.Filter = http => !http.Request.Path.StartsWithSegments("/health"))
                .AddHttpClientInstrumentation()
                .AddOtlpExporter(exporter => exporter.Endpoint = collector));
        }
    }

    public static void Map(WebApplication app) => app.MapPrometheusScrapingEndpoint().RequireService(ServiceNames.Observer);

    private static void AddLogs(WebApplicationBuilder web, LogFormat format)
    {
        const string Stamp = "yyyy-MM-dd'T'HH:mm:ss.fff'Z'";
        web.Logging
            .AddFilter("Microsoft", LogLevel.Warning)
            .AddFilter("Grpc", LogLevel.Warning)
            // Each part reports its own trouble once; the health checks would repeat it every few seconds.
            .AddFilter("Microsoft.Extensions.Diagnostics.HealthChecks", LogLevel.None)
            // The program prints a fault at start as one line, where the host would add a stack trace.
            .AddFilter("Microsoft.Extensions.Hosting.Internal.Host", LogLevel.None)
            .AddConfiguration(web.Configuration.GetSection("Logging"));
        if (format == LogFormat.Json)
        {
            web.Logging.AddJsonConsole(json => (json.UseUtcTimestamp, json.TimestampFormat) = (true, Stamp));
        }
        else
        {
            web.Logging.AddSimpleConsole(text => (text.UseUtcTimestamp, text.TimestampFormat, text.SingleLine) = (true, Stamp + " ", true));
        }
    }
}
