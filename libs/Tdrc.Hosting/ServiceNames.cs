namespace Tdrc.Hosting;

/// <summary>The identities of the platform. Each is the name in a certificate, and a host's name in the compose file.</summary>
public static class ServiceNames
{
    public const string Gateway = "rtu-gateway";
    public const string Fep = "fep";
    public const string Scada = "scada";
    public const string Ems = "ems-dispatch";
    public const string Forecast = "forecast";
    public const string Broker = "mosquitto";
    public const string Database = "postgres";

    /// <summary>For outside tools: it may read every topic and the metrics, and change nothing.</summary>
    public const string Observer = "observer";

    public static IReadOnlyList<string> Services { get; } = [Gateway, Fep, Scada, Ems, Forecast];

    public static IReadOnlyList<string> Identities { get; } = [.. Services, Broker, Database, Observer];
}
