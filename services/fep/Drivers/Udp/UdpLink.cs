using System.Net;
using Tdrc.Cases;
using Tdrc.Fep.Links;
using Tdrc.Fep.Lists;

namespace Tdrc.Fep.Drivers.Udp;

/// <param name="Peer">Frames go there, and are taken from that host alone.</param>
/// <param name="Timeout">The silence after which the link is down.</param>
internal sealed record UdpLink(DnsEndPoint Peer, IPEndPoint Listen, FrameFormat Format, TimeSpan Timeout) : LinkDefinition
{
    public static IReadOnlyList<string> Columns { get; } = ["listen", "float_type", "byte_order", "frame_floats", "timeout_s"];

    /// <summary>How many floats each of the peer's frames holds; null for as many as the point list reaches.</summary>
    public int? FrameFloats { get; init; }

    public override IReadOnlyList<string> RequiredPointColumns => ["role", "address"];

    public override IReadOnlyList<string> OptionalPointColumns => ["echo", "dead_band"];

    public static UdpLink Read(CsvRow row)
    {
        row.RefuseTls("UDP");
        var peers = row.Endpoints(usualPort: null);
        if (peers.Count > 1)
        {
            row.Fail("endpoints", "a UDP link has one peer");
        }

        if (peers.Find(IsUnspecified) is { Host: var host })
        {
            row.Fail(
                "endpoints",
                $"{Spelling.Quote(host)} is no host's address; give the peer's own, and put the address to listen on in the column listen");
        }

        var format = new FrameFormat(
            row.OptionalChoice<FloatType>("float_type") ?? FloatType.Float32,
            row.OptionalChoice<ByteOrder>("byte_order") ?? ByteOrder.Little);
        var peer = peers.FirstOrDefault() ?? new DnsEndPoint("localhost", 0);
        return new UdpLink(peer, ReadListen(row), format, row.Seconds("timeout_s") ?? TimeSpan.FromSeconds(2))
        {
            FrameFloats = row.OptionalWholeNumber("frame_floats", 1, format.MostValues),
        };
    }

    public override ListedPoint ReadPoint(CsvRow row, PointRole? role)
    {
        var pointRole = role ?? row.Choice<PointRole>("role");
        var lastIncoming = (FrameFloats ?? Format.MostValues) - 1;
        var index = row.WholeNumber("address", 0, pointRole == PointRole.Measurement ? lastIncoming : Format.MostValues - 1);
        var point = new UdpPoint(pointRole, index, Format)
        {
            EchoIndex = row.OptionalWholeNumber("echo", 0, lastIncoming),
            DeadBand = row.OptionalNumber("dead_band", 0) ?? 0,
        };
        if (point is { EchoIndex: not null, Role: not PointRole.Control })
        {
            row.Fail("echo", "only a control has one");
        }

        return point;
    }

    public override IDriver CreateDriver(IReadOnlyList<ListedPoint> points, LinkContext context) =>
        new UdpDriver(this, [.. points.Cast<UdpPoint>()], context);

    private static bool IsUnspecified(DnsEndPoint peer) =>
        IPAddress.TryParse(peer.Host, out var address) && (address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any));

    private static IPEndPoint ReadListen(CsvRow row)
    {
        var text = row.OptionalText("listen") ?? "";
        if (text.Length > 0 && !text.Contains(':') && text.Count('.') < 3)
        {
            return new IPEndPoint(IPAddress.Loopback, row.WholeNumber("listen", 1, IPEndPoint.MaxPort));
        }

        if (IPEndPoint.TryParse(text, out var endpoint) && endpoint.Port > 0)
        {
            return endpoint;
        }

        row.Fail("listen", "a UDP link needs the PORT that its peer sends to, or ADDRESS:PORT to listen beyond loopback");
        return new IPEndPoint(IPAddress.Loopback, 0);
    }
}
