using Microsoft.Extensions.Time.Testing;
using Tdrc.Cases;
using Tdrc.Fep.Drivers.Iec104;
using Tdrc.Fep.Lists;
using Tdrc.Hosting;
using Tdrc.Iec104;
using Tdrc.V1;

namespace Tdrc.Telecontrol.Tests.Fep;

public sealed class ListTests : IDisposable
{
    private static readonly Iec104Link Yard = new([]) { Name = "yard" };

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_list_from_a_spreadsheet_reads_like_a_clean_one()
    {
        var point = Assert.Single(ReadPoints("\uFEFFTag;Type;IOA;Common Address;Link;Scale;Note\r\n\r\nSüd 1;35;7;2;yard;0,25;x\r\n"));

        Assert.Equal(
            new Iec104Point(PointRole.Measurement, 2, 7, TypeId.TimedScaled) { Link = "yard", Tag = "Süd 1", Scale = 0.25 }, point);
    }

    [Theory]
    [InlineData("hill,1,2,13,b,,", "column link: the link list has no link")]
    [InlineData("yard,65535,2,13,b,,", "column common_address")]
    [InlineData("yard,1,16777216,13,b,,", "column ioa")]
    [InlineData("yard,1,1,1,b,,", "column ioa: 1 is on line 2 too")]
    [InlineData("yard,1,2,100,b,,", "column type: 100 is none of")]
    [InlineData("yard,1,2,13,a,,", "is on line 2 too")]
    [InlineData("yard,1,2,13,b,0,", "column scale: must not be 0")]
    [InlineData("yard,1,2,13,b,,select", "type 13 cannot be selected")]
    [InlineData("yard,1,2,45,b,,maybe", "column command_mode")]
    public void A_wrong_point_is_named_with_its_line(string row, string message)
    {
        var fault = Assert.Throws<InputException>(
            () => ReadPoints($"link,common_address,ioa,type,tag,scale,command_mode\nyard,1,1,13,a,,\n{row}"));

        Assert.Contains("points.csv, line 3", fault.Message);
        Assert.Contains(message, fault.Message);
    }

    [Theory]
    [InlineData("../x,localhost,,,", "column link")]
    [InlineData("a/#,localhost,,,", "column link")]
    [InlineData("YARD,localhost,,,", "listed twice")]
    [InlineData("hill,localhost:99999,,,", "column endpoints")]
    [InlineData("hill,localhost,,13,", "w is 1 to k (12), not 13")]
    [InlineData("hill,localhost,,,Mars/Olympus", "column zone")]
    [InlineData("hill,rtu.invalid,,,", "needs tls.crt, tls.key and ca.crt")]
    public void A_wrong_link_is_named_with_its_line(string row, string message)
    {
        var fault = Assert.Throws<InputException>(() => ReadLinks($"link,endpoints,tls,w,zone\nyard,localhost,,,\n{row}"));

        Assert.Contains("links.csv, line 3", fault.Message);
        Assert.Contains(message, fault.Message);
    }

    [Theory]
    [InlineData("a,modbus,localhost,yes,", "column tls: Modbus TCP has no security")]
    [InlineData("a,udp,localhost:9,yes,9", "column tls: UDP has no security")]
    [InlineData("a,udp,localhost,,9", "is not HOST:PORT")]
    [InlineData("a,udp,localhost:9 localhost:10,,9", "one peer")]
    [InlineData("a,udp,localhost:9,,", "column listen")]
    [InlineData("a,modbus,localhost:0,,", "column endpoints")]
    [InlineData("a,dnp3,localhost,,", "is not one of iec104, modbus, udp")]
    public void A_wrong_link_of_another_protocol_is_named_too(string row, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => ReadLinks($"link,protocol,endpoints,tls,listen\n{row}")).Message);

    [Theory]
    [InlineData("0.0.0.0:5000")]
    [InlineData("0:5000")]
    [InlineData("[::]:5000")]
    public void A_UDP_peer_must_be_one_host(string endpoint)
    {
        var fault = Assert.Throws<InputException>(() => ReadLinks($"link,protocol,endpoints,listen\na,udp,{endpoint},9"));

        Assert.Contains("links.csv, line 2, column endpoints", fault.Message);
        Assert.Contains("is no host's address; give the peer's own", fault.Message);
    }

    [Theory]
    [InlineData("iec104")]
    [InlineData("modbus")]
    [InlineData("udp")]
    public void A_host_name_that_is_too_long_to_look_up_is_named(string protocol)
    {
        var host = string.Concat(Enumerable.Repeat("station.", 32)) + "invalid";

        var fault = Assert.Throws<InputException>(() => ReadLinks($"link,protocol,endpoints,tls,listen\na,{protocol},{host}:9,no,9"));

        Assert.Contains("links.csv, line 2, column endpoints", fault.Message);
    }

    [Theory]
    [InlineData("m,b,measurement,input-register,1,int16,,,", "column address: 1 is on line 2 too")]
    [InlineData("m,b,measurement,input-register,65535,int32,,,", "column address")]
    [InlineData("m,b,measurement,coil,5,int16,,,", "are of type bit")]
    [InlineData("m,b,control,input-register,5,int16,,,", "a control needs a coil or a holding-register")]
    [InlineData("m,b,,input-register,5,int16,,,", "column role: is empty")]
    [InlineData("m,b,feed,holding-register,5,int16,,,", "a feed belongs in the lists of outside equipment")]
    [InlineData("u,b,measurement,,4,,,,", "column address: '4' is above 3")]
    [InlineData("i,b,control,,,13,1,1,", "type 13 is no control")]
    [InlineData("i,b,,,,46,1,1,32", "column qualifier")]
    [InlineData("i,b,,,,13,1,1,1", "type 13 has none")]
    public void A_wrong_point_in_a_list_of_three_protocols_is_named_with_its_line(string row, string message)
    {
        var links = ReadLinks("link,protocol,endpoints,listen,frame_floats\nm,modbus,localhost,,\nu,udp,localhost:9,9,4\ni,,localhost,,");
        const string Head = "link,tag,role,table,address,type,common_address,ioa,qualifier\nm,a,measurement,input-register,0,float32,,,";

        var fault = Assert.Throws<InputException>(() => PointList.Read(_folder.Write("points.csv", $"{Head}\n{row}"), links));

        Assert.Contains("points.csv, line 3", fault.Message);
        Assert.Contains(message, fault.Message);
    }

    [Fact]
    public void A_link_is_plain_only_on_loopback_or_when_the_list_says_so() => Assert.Equal(
        [("localhost:2404", false), ("rtu.invalid:2404", false)],
        ReadLinks("link,endpoints,tls\na,localhost,\nb,rtu.invalid,no")
            .Cast<Iec104Link>().Select(link => ($"{link.Endpoints[0]}", link.Security is not null)));

    [Fact]
    public void What_cannot_be_trusted_is_flagged_or_left_out()
    {
        List<string> warnings = [];
        List<Sample> samples = [];
        var points = ReadPoints("link,common_address,ioa,type,tag\nyard,1,1,31,breaker\nyard,1,2,36,power\nyard,1,3,36,rtu.yard.scan");
        var wall = new FakeTimeProvider(DateTimeOffset.FromUnixTimeMilliseconds(77));
        var mapper = new SampleMapper(Yard, [.. points.Cast<Iec104Point>()], GridClock.Following(wall), wall)
        {
            Warn = warnings.Add,
            SetFault = (_, fault) => Assert.Fail(fault),
        };
        Asdu[] asdus =
        [
            new(TypeId.TimedDoublePoint, Cause.Spontaneous, 1, [new(1, 3, Time: Noon) { TimeQuality = TimeQuality.Invalid }]),
            new(TypeId.ShortFloat, Cause.Interrogated, 1, [new(2, double.NaN), new(3, 1), new(99, 1), new(99, 2)]),
            new(TypeId.ShortFloat, Cause.Spontaneous, 1, [new(2, 5)]) { IsTest = true },
        ];

        Array.ForEach(asdus, asdu => mapper.Map(asdu, samples));

        Assert.Equal(
            [
                new Sample { Tag = "breaker", TimeMs = 77, Quality = (uint)QualityFlag.Invalid, IsEvent = true },
                new Sample { Tag = "power", TimeMs = 77, Quality = (uint)QualityFlag.Invalid },
            ],
            samples);
        Assert.Contains("IOA 99", Assert.Single(warnings));
    }

    private IReadOnlyList<ListedPoint> ReadPoints(string text) => PointList.Read(_folder.Write("points.csv", text), [Yard]);

    private IReadOnlyList<LinkDefinition> ReadLinks(string text) => LinkList.Read(_folder.Write("links.csv", text), _folder.Path);
}
