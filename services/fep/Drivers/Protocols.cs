using Tdrc.Cases;
using Tdrc.Fep.Drivers.Iec104;
using Tdrc.Fep.Drivers.Modbus;
using Tdrc.Fep.Drivers.Udp;
using Tdrc.Fep.Lists;

namespace Tdrc.Fep.Drivers;

internal enum Protocol
{
    Iec104,
    Modbus,
    Udp,
}

/// <summary>The one place that names the drivers. A protocol without security is used only where a row asks for it.</summary>
internal static class Protocols
{
    public static IEnumerable<string> LinkColumns => Iec104Link.Columns.Union(ModbusLink.Columns).Union(UdpLink.Columns);

    /// <param name="certificates">The folder that the link uses if it has TLS.</param>
    public static LinkDefinition ReadLink(CsvRow row, string certificates) => row.OptionalChoice<Protocol>("protocol") switch
    {
        Protocol.Modbus => ModbusLink.Read(row),
        Protocol.Udp => UdpLink.Read(row),
        _ => Iec104Link.Read(row, certificates),
    };
}
