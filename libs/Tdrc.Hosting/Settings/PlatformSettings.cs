using System.ComponentModel.DataAnnotations;
using System.Net;

namespace Tdrc.Hosting;

public enum ClockSource
{
    /// <summary>The grid clock that the gateway publishes.</summary>
    Gateway,

    /// <summary>The system's clock, for real equipment.</summary>
    System,
}

public enum LogFormat
{
    Text,
    Json,
}

/// <summary>The <c>Platform</c> section: the settings that every service takes.</summary>
public sealed class PlatformSettings : IValidatableObject
{
    public const string Section = "Platform";

    /// <summary>A case folder, or <c>demo</c>.</summary>
    [Required]
    public string Case { get; init; } = "demo";

    /// <summary>Overrides of <c>study.json</c> as <c>key=value</c>, with spaces between them.</summary>
    public string Set { get; init; } = "";

    /// <summary>Each service keeps its files in a folder of its own name under this one.</summary>
    [Required]
    public string Data { get; init; } = "tdrc-data";

    /// <summary>
    /// The folder with this service's certificate and key. The default is <c>secrets/SERVICE</c> under <see cref="Data"/>.
    /// </summary>
    public string? Secrets { get; init; }

    /// <summary>The address on which the service listens.</summary>
    public string Listen { get; init; } = "127.0.0.1";

    /// <summary>The HTTPS port for other services, health checks and metrics; 0 takes a free one.</summary>
    [Range(0, 65535)]
    public int ServicePort { get; init; }

    /// <summary>The broker, as <c>mqtts://[user:password@]host[:port]</c>, or <c>mqtt://</c> for no TLS.</summary>
    [Required]
    public string Mqtt { get; init; } = "mqtts://127.0.0.1:8883";

    /// <summary>SCADA's service port.</summary>
    public Uri ScadaUrl { get; init; } = new("https://127.0.0.1:7001");

    /// <summary>The forecast service's service port.</summary>
    public Uri ForecastUrl { get; init; } = new("https://127.0.0.1:7002");

    public ClockSource Clock { get; init; } = ClockSource.Gateway;

    /// <summary>The link list of outside equipment that is laid over the simulated grid. The FEP reads it.</summary>
    public string? OutsideLinks { get; init; }

    /// <summary>That equipment's point list. The FEP and the gateway read it.</summary>
    public string? OutsidePoints { get; init; }

    public LogFormat LogFormat { get; init; } = LogFormat.Text;

    /// <summary>An OpenTelemetry collector's OTLP/gRPC address. Without one, no traces are made.</summary>
    public Uri? OtlpUrl { get; init; }

    public IPAddress ListenAddress() => IPAddress.Parse(Listen);

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
    {
        if (!IPAddress.TryParse(Listen, out _))
        {
            yield return new ValidationResult($"'{Listen}' is not an IP address.", [nameof(Listen)]);
        }

        foreach (var (name, url) in new[] { (nameof(ScadaUrl), ScadaUrl), (nameof(ForecastUrl), ForecastUrl) })
        {
            if (!url.IsAbsoluteUri || url.Scheme != Uri.UriSchemeHttps)
            {
                yield return new ValidationResult("it must have the form https://host:port.", [name]);
            }
        }

        if (string.IsNullOrEmpty(OutsideLinks) != string.IsNullOrEmpty(OutsidePoints))
        {
            yield return new ValidationResult("OutsideLinks and OutsidePoints are given together.", [nameof(OutsideLinks)]);
        }

        if (OtlpUrl is { IsAbsoluteUri: false })
        {
            yield return new ValidationResult("it must have the form http://host:port or https://host:port.", [nameof(OtlpUrl)]);
        }
    }

    internal string SecretsFolder(string service) => Secrets ?? Path.Combine(Data, "secrets", service);
}
