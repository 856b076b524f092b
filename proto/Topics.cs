namespace Tdrc.V1;

/// <summary>The MQTT topics, each with the message that it carries. Pass <see cref="Any"/> to make a subscription's filter.</summary>
public static class Topics
{
    public const string Any = "+";

    /// <summary><see cref="ClockState"/>, on each change and twice a second.</summary>
    public const string Clock = "tdrc/v1/clock";

    /// <summary><see cref="V1.SimulatorRequest"/>.</summary>
    public const string SimulatorRequest = "tdrc/v1/simulator/request";

    /// <summary><see cref="V1.SimulatorReply"/>.</summary>
    public const string SimulatorReply = "tdrc/v1/simulator/reply";

    /// <summary><see cref="V1.SimulatorStatus"/>, every second.</summary>
    public const string SimulatorStatus = "tdrc/v1/simulator/status";

    /// <summary><see cref="LoopValues"/>: the simulated values that outside equipment is sent.</summary>
    public const string LoopFeed = "tdrc/v1/loop/feed";

    /// <summary><see cref="V1.LoopStatus"/>.</summary>
    public const string LoopStatus = "tdrc/v1/loop/status";

    /// <summary><see cref="LoopValues"/>: an outside link's good measurements, and the orders that it has just confirmed.</summary>
    public static string LoopField(string link) => $"tdrc/v1/loop/field/{link}";

    /// <summary><see cref="SampleBatch"/>.</summary>
    public static string Samples(string link) => $"tdrc/v1/samples/{link}";

    /// <summary><see cref="BatchesStored"/>.</summary>
    public static string Stored(string link) => $"tdrc/v1/stored/{link}";

    /// <summary><see cref="PointCatalog"/>, retained.</summary>
    public static string Catalog(string link) => $"tdrc/v1/catalog/{link}";

    /// <summary><see cref="V1.LinkStatus"/>.</summary>
    public static string LinkStatus(string link) => $"tdrc/v1/link/{link}";

    /// <summary><see cref="V1.Command"/>.</summary>
    public static string Command(string link) => $"tdrc/v1/command/{link}";

    /// <summary><see cref="V1.CommandUpdate"/>.</summary>
    public static string CommandUpdate(string link) => $"tdrc/v1/command-update/{link}";

    /// <summary><see cref="V1.ServiceStatus"/>.</summary>
    public static string ServiceStatus(string service) => $"tdrc/v1/service/{service}";

    /// <summary><see cref="SampleBatch"/> as JSON, where the FEP's mirror is switched on.</summary>
    public static string JsonSamples(string link) => $"tdrc/v1/json/{link}";

    /// <summary><see cref="V1.LinkStatus"/> as JSON, where the FEP's mirror is switched on.</summary>
    public static string JsonLinkStatus(string link) => $"tdrc/v1/json-link/{link}";
}
