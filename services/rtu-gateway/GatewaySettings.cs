using System.ComponentModel.DataAnnotations;
using Tdrc.Simulation;

namespace Tdrc.Gateway;

internal sealed class GatewaySettings
{
    public const string Section = "Gateway";
    public const double TopSpeed = 10_000;

    /// <summary>The default resumes a saved run, or begins at the midnight three quarters through the records.</summary>
    public string? Start { get; init; }

    /// <summary>How long a gateway with no saved run waits for SCADA to say where its history ends.</summary>
    [Range(0, 86_400)]
    public double ScadaWaitSeconds { get; init; }

    /// <summary>Grid seconds in one wall second. At 0 the clock stands still.</summary>
    [Range(0, TopSpeed)]
    public double Speed { get; init; } = 1;

    /// <summary>In grid time. A fast clock stretches it, to at most four scans in a wall second.</summary>
    [Range(1, 900)]
    public int ScanSeconds { get; init; } = 4;

    /// <summary>How often every point is reported, changed or not, in grid time.</summary>
    [Range(1, 86_400)]
    public int CyclicSeconds { get; init; } = 900;

    /// <summary>Multiplies every dead band; 0 reports each change.</summary>
    [Range(0.0, 100.0)]
    public double DeadBandFactor { get; init; } = 1;

    /// <summary>A file of disturbances.</summary>
    public string? Scenario { get; init; }

    /// <summary>The real time for which a silent external element keeps its last power before it trips.</summary>
    [Range(0.0, 86_400.0)]
    public double HoldSeconds { get; init; } = 10;

    [Range(1, 250)]
    public int Rtus { get; init; } = 3;

    /// <summary>For each RTU and master.</summary>
    [Range(1, 100_000_000)]
    public int EventQueue { get; init; } = 100_000;

    /// <summary>For each RTU, towards the FEP.</summary>
    [Range(1, 100_000_000)]
    public int MeasurandQueue { get; init; } = 500_000;

    /// <summary>
    /// How far a command's time tag may lie from the grid clock. The FEP dates its commands to end this at their deadline.
    /// </summary>
    [Range(1, 86_400)]
    public int CommandWindowSeconds { get; init; } = 900;

    /// <summary>Where <c>points.csv</c> and <c>links.csv</c> are written. The default is the gateway's data folder.</summary>
    public string? ExportFolder { get; init; }

    /// <summary>The host under which the FEP finds the RTUs. The default is the address on which they listen.</summary>
    public string? AdvertisedHost { get; init; }

    public PortSettings Fep { get; init; } = new() { Port = 0, Tls = true, Control = true };

    /// <summary>For third parties' masters, which get queues of their own and so take nothing from the FEP.</summary>
    public PortSettings Masters { get; init; } = new() { Listen = "127.0.0.1" };

    public SimulatorOptions Simulator { get; init; } = new();
}

/// <summary>A row of ports, one for each RTU.</summary>
internal sealed class PortSettings
{
    /// <summary>The default for the FEP's ports is the platform's address.</summary>
    public string? Listen { get; set; }

    /// <summary>The first RTU's; the others follow it. 0 takes free ones, and none opens none.</summary>
    public int? Port { get; set; }

    /// <summary>If it is not given, TLS is used unless the ports are on loopback.</summary>
    public bool? Tls { get; set; }

    /// <summary>
    /// The folder with <c>tls.crt</c>, <c>tls.key</c>, <c>ca.crt</c> and perhaps <c>ca.crl</c>. The default is the gateway's own.
    /// </summary>
    public string? Certificates { get; set; }

    /// <summary>The certificates' names that may connect, with commas between them.</summary>
    public string? PeerNames { get; set; }

    /// <summary>Addresses or networks. Spaces part one master from the next; commas join the addresses of one redundancy group.</summary>
    public string? AllowedPeers { get; set; }

    /// <summary>False lets masters only read.</summary>
    public bool Control { get; set; }
}
