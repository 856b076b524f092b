using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace Tdrc.Hosting;

/// <summary>A service's own metrics, served at <c>/metrics</c>, and its spans. Name a metric like <c>tdrc.fep.samples</c>.</summary>
public sealed class Instruments(string service) : IDisposable
{
    public Meter Meter { get; } = new(SourceName(service));

    public ActivitySource Traces { get; } = new(SourceName(service));

    public void Dispose()
    {
        Meter.Dispose();
        Traces.Dispose();
    }

    internal static string SourceName(string service) => $"Tdrc.{service}";
}
