using System.Net;
using Tdrc.Cases;
using Tdrc.Fep.Links;
using Tdrc.Fep.Lists;
using Tdrc.Modbus;

namespace Tdrc.Fep.Drivers.Modbus;

/// <param name="Endpoints">Tried in turn.</param>
/// <param name="Timeout">For the connection, for each reply, and for a write to show in its register.</param>
internal sealed record ModbusLink(IReadOnlyList<DnsEndPoint> Endpoints, TimeSpan PollPeriod, TimeSpan Timeout) : LinkDefinition
{
    public static IReadOnlyList<string> Columns { get; } = ["poll_s", "timeout_s"];

    public override IReadOnlyList<string> RequiredPointColumns => ["role", "table", "address", "type"];

    public override IReadOnlyList<string> OptionalPointColumns => ["unit_id", "word_order", "read_back", "dead_band"];

    public static ModbusLink Read(CsvRow row)
    {
        row.RefuseTls("Modbus TCP");
        return new ModbusLink(
            row.Endpoints(ModbusClient.UsualPort),
            row.Seconds("poll_s") ?? TimeSpan.FromMilliseconds(50),
            row.Seconds("timeout_s") ?? TimeSpan.FromSeconds(2));
    }

    public override ListedPoint ReadPoint(CsvRow row, PointRole? role) => ModbusPoint.Read(row, role ?? row.Choice<PointRole>("role"));

    public override IDriver CreateDriver(IReadOnlyList<ListedPoint> points, LinkContext context) =>
        new ModbusDriver(this, [.. points.Cast<ModbusPoint>()], context);
}
