using System.Net;
using Tdrc.Cases;
using Tdrc.Gateway.Points;
using Tdrc.Hosting;
using Tdrc.Iec104;
using Tdrc.V1;

namespace Tdrc.Gateway.Rtus;

/// <summary>Writes the point list and the link list that a FEP reads.</summary>
internal static class ListExport
{
    public static void Write(DataFolder folder, IReadOnlyList<Rtu> rtus, RtuPorts ports, GatewaySettings settings)
    {
        var header = CsvOutput.Line("link", "common_address", "ioa", "type", "tag", "scale", "unit", "command_mode");
        folder.Write("points.csv", header + string.Concat(rtus.SelectMany(PointLines)));

        header = CsvOutput.Line("link", "endpoints", "tls", "peer_name", "command_window_s");
        var peerName = ports.FepUsesTls && settings.Fep.Certificates is null ? ServiceNames.Gateway : null;
        var tls = ports.FepUsesTls ? "yes" : "no";
        var links = rtus.Select(rtu =>
            CsvOutput.Line(rtu.Name, Address(ports.ForFep(rtu).Endpoint, settings), tls, peerName, settings.CommandWindowSeconds));
        folder.Write("links.csv", header + string.Concat(links));
    }

    private static IEnumerable<string> PointLines(Rtu rtu)
    {
        string Line(int address, TypeId type, string tag, string unit = "", string? mode = null) =>
            CsvOutput.Line(rtu.Name, rtu.Station.CommonAddress, address, (int)type, tag, 1, unit, mode);

        return
        [
            Line(PointMap.ScanAddress, TypeId.TimedShortFloat, Tags.RtuScan(rtu.Name)),
            Line(PointMap.LostAddress, TypeId.TimedCounter, Tags.RtuLost(rtu.Name)),
            .. rtu.Points.Select(point => Line(point.Address, point.Type, point.Tag, point.Unit, ModeOf(point))),
        ];
    }

    private static string? ModeOf(GridPoint point) => point is Control control ? (control.NeedsSelection ? "select" : "direct") : null;

    private static string Address(IPEndPoint endpoint, GatewaySettings settings)
    {
        var own = endpoint.Address.Equals(IPAddress.Any) ? IPAddress.Loopback
            : endpoint.Address.Equals(IPAddress.IPv6Any) ? IPAddress.IPv6Loopback
            : endpoint.Address;
        return new StationAddress(settings.AdvertisedHost ?? own.ToString(), endpoint.Port).ToString();
    }
}
