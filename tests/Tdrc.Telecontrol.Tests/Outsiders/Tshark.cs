using System.Buffers.Binary;
using System.Diagnostics;
using System.Globalization;
using System.Xml.Linq;
using Tdrc.Iec104;
using Tdrc.Telecontrol.Tests.Stack;

namespace Tdrc.Telecontrol.Tests.Outsiders;

/// <summary>Holds our decoder to Wireshark's, field by field.</summary>
internal static class Tshark
{
    private static readonly string[] ValueFields =
        ["siq.spi", "diq.dpi", "vti.v", "scalval", "bcr.count", "sco.on", "dco.on", "rco.up", "coi", "qoi", "qcc", "qrp"];

    /// <summary>Writes one connection's traffic as a capture, with the station on port 2404.</summary>
    public static async Task<string> CaptureAsync(TempFolder folder, IEnumerable<(bool ToStation, byte[] Octets)> pieces)
    {
        var lines = pieces.Select(
            piece => $"{(piece.ToStation ? 'I' : 'O')} 000000 {BitConverter.ToString(piece.Octets).Replace('-', ' ')}\n");
        var (text, capture) = (folder.Write("traffic.txt", string.Concat(lines)), folder.Combine("traffic.pcapng"));
        await ChildProcess.CheckAsync(new ProcessStartInfo(Peer.Require("text2pcap"), ["-q", "-D", "-T", "40000,2404", text, capture]));
        return capture;
    }

    /// <returns>The frames, on all of which the two agree, with nothing malformed.</returns>
    public static async Task<List<(Frame Frame, Asdu? Asdu)>> AssertAgreesAsync(string capture)
    {
        string[] arguments = ["-n", "-r", capture, "-T", "pdml", "-Y", "tcp.len > 0 && !tcp.analysis.keep_alive"];
        var start = new ProcessStartInfo(Peer.Require("tshark"), arguments) { Environment = { ["TZ"] = "UTC" } };
        var document = XDocument.Parse(await ChildProcess.CheckAsync(start));
        Assert.DoesNotContain(document.Descendants(), node => NameOf(node) is "_ws.malformed" or "iec60870_104.data");
        Assert.DoesNotContain(document.Descendants("proto"), node => $"{node.Attribute("showname")}".Contains("ERR"));

        List<(Frame, Asdu?)> all = [];
        foreach (var direction in document.Descendants("packet").GroupBy(packet => Find(packet, "tcp.srcport")!.Attribute("show")!.Value))
        {
            var ours = Samples.DecodeAll([.. direction.SelectMany(packet => Hex(Find(packet, "tcp.payload")!.Attribute("value")!.Value))]);
            var theirs = direction.Elements("proto").Where(node => Find(node, "iec60870_104.type") is not null).ToList();
            Assert.Equal(theirs.Count, ours.Count);
            foreach (var ((frame, asdu), apci) in ours.Zip(theirs))
            {
                AssertFrame(apci, frame, asdu);
            }

            all.AddRange(ours);
        }

        return all;
    }

    private static void AssertFrame(XElement apci, Frame frame, Asdu? asdu)
    {
        long Control(string field) => Number(Find(apci, $"iec60870_104.{field}")) ?? 0;
        var format = Control("type") switch { 0 => FrameFormat.Information, 1 => FrameFormat.Supervisory, _ => FrameFormat.Unnumbered };
        var function = format == FrameFormat.Unnumbered ? (LinkFunction)((Control("utype") << 2) | 3) : LinkFunction.None;
        Assert.Equal(new Frame(format, (int)Control("tx"), (int)Control("rx"), function), frame);
        if (asdu is null)
        {
            return;
        }

        var node = apci.ElementsAfterSelf().First();
        long?[] header =
        [
            (int)asdu.Type,
            (int)asdu.Cause,
            asdu.CommonAddress,
            asdu.Originator,
            Bit(asdu.IsNegative),
            Bit(asdu.IsTest),
            Bit(asdu.IsSequence),
        ];
        string[] fields = ["typeid", "causetx", "addr", "oa", "nega", "test", "sq"];
        Assert.Equal(fields.Select(field => Field(node, field)), header);

        // Wireshark leaves the objects of these two undecoded, and we those of types that we do not know.
        if (asdu.Type.IsKnown() && asdu.Type is not (TypeId.Read or TypeId.Test))
        {
            var objects = node.Elements("field").Where(field => NameOf(field) == "").ToList();
            Assert.Equal(objects.Count, asdu.Objects.Count);
            Assert.All(asdu.Objects, (item, index) => AssertObject(objects[index], item));
        }
    }

    private static void AssertObject(XElement node, InformationObject item)
    {
        long First(params string[] fields) => fields.Select(field => Field(node, field)).FirstOrDefault(value => value is not null) ?? 0;
        var quality = (First("siq", "diq") & 0xF0) | (First("qds") & 0xF1) | (First("bcr.iv") << 7);
        var qualifier = First("sco.qu", "dco.qu", "rco.qu", "qos.ql", "vti.t", "bcr.sq") | (First("bcr.cy") << 5) | (First("bcr.ca") << 6);
        Assert.Equal(
            (First("ioa"), quality, qualifier, First("sco.se", "dco.se", "rco.se", "qos.se") == 1),
            (item.Address, (long)item.Quality, item.Qualifier, item.IsSelect));

        if ((Find(node, "iec60870_asdu.float") ?? Find(node, "iec60870_asdu.normval")) is { } real)
        {
            Assert.Equal(
                double.Parse(real.Attribute("show")!.Value, CultureInfo.InvariantCulture), item.Value, Math.Abs(item.Value) * 1e-5);
        }
        else
        {
            // Wireshark shows a bit string with its first octet on the left.
            Assert.Equal(
                Field(node, "bitstring") is { } bits ? BinaryPrimitives.ReverseEndianness((uint)bits) : First(ValueFields), item.Value);
        }

        int Part(string name) => (int)First($"cp56time.{name}");
        DateTimeOffset? time = Field(node, "cp56time.ms") is null ? null
            : new DateTimeOffset(
                Part("year") + (Part("year") < 70 ? 2000 : 1900), Part("month"), Part("day"), Part("hour"), Part("min"), 0, TimeSpan.Zero)
                .AddMilliseconds(Part("ms"));
        Assert.Equal((time, (TimeQuality)((Part("iv") << 7) | (Part("gen") << 6))), (item.Time, item.TimeQuality));
    }

    private static int Bit(bool flag) => flag ? 1 : 0;

    private static string? NameOf(XElement node) => node.Attribute("name")?.Value;

    private static XElement? Find(XElement node, string name) => node.Descendants("field").FirstOrDefault(field => NameOf(field) == name);

    private static long? Field(XElement node, string name) => Number(Find(node, $"iec60870_asdu.{name}"));

    private static long? Number(XElement? field) => field?.Attribute("show")?.Value switch
    {
        null => null,
        "True" => 1,
        "False" => 0,
        ['0', 'x', .. var digits] => Convert.ToInt64(digits, 16),
        var digits => long.Parse(digits, CultureInfo.InvariantCulture),
    };
}
