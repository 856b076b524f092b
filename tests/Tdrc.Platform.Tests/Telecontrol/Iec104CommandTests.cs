using System.Net;
using System.Text.Json;
using Tdrc.Cli;
using Tdrc.Hosting;
using Tdrc.Iec104;

namespace Tdrc.Platform.Tests.Telecontrol;

public sealed class Iec104CommandTests
{
    private const string TimedFloat = "6819 0200 0400 2401 0300 0A00 E80300 CDCC4742 80 DC05008CEE0718";

    [Fact]
    public async Task Decode_lists_each_frame_with_its_objects()
    {
        var (code, output, _) = await RunAsync(
            "decode", "0x68,0x04,0x07,0x00,0x00,0x00", "68:04:01:00:0a:00", TimedFloat, "--zone", "Europe/Berlin", "--json");

        var frames = JsonElement.Parse(output).EnumerateArray().ToList();
        Assert.Equal(0, code);
        Assert.Equal(["U", "S", "I"], frames.Select(frame => $"{frame.GetProperty("format")}"));
        Assert.Equal("36 3 10", Fields(frames[2], "type_id", "cause", "common_address"));
        Assert.Equal("1000 49.95 2024-07-14T10:00:01.5+00:00", Fields(frames[2].GetProperty("objects")[0], "ioa", "value", "time"));
        Assert.Contains("IOA 1000  49.95  invalid 2024-07-14T12:00:01.500Z", (await RunAsync("decode", TimedFloat)).Output);
    }

    [Theory]
    [InlineData("6812 00000000 0D01 0300 0100 010000 0000C07F 00", "\"value\": null")]
    [InlineData("680D 00000000 8701 0300 0100 010203", "\"type_id\": 135")]
    public async Task Decode_shows_a_float_that_is_no_number_and_a_private_type(string hex, string expected) =>
        Assert.Contains(expected, (await RunAsync("decode", hex, "--json")).Output);

    [Theory]
    [InlineData("HEX, octet 2: '0g' is not pairs", "decode", "68 0g")]
    [InlineData("HEX, octet 1", "decode", "680")]
    [InlineData("HEX: there are no octets", "decode", ",")]
    [InlineData("HEX: it is empty", "decode", " ")]
    [InlineData("frame 2, at octet 7: the frame is cut short", "decode", "680407000000 680E00")]
    [InlineData("frame 1, at octet 1: a frame starts with 0x68", "decode", "1049014A16")]
    [InlineData("--zone", "decode", "680407000000", "--zone", "Nowhere")]
    [InlineData("HOST[:PORT]", "poll", "localhost:0")]
    [InlineData("--group", "poll", "localhost:1", "--group", "17")]
    [InlineData("--certificates", "poll", "localhost:1", "--certificates", "nowhere")]
    public async Task Bad_input_gets_one_line_and_exit_code_2(string message, params string[] arguments)
    {
        var (code, output, error) = await RunAsync(arguments);

        Assert.Equal((ExitCode.BadInput, ""), (code, output));
        Assert.Contains(message, Assert.Single(error.TrimEnd().Split('\n')));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Poll_prints_the_present_values_of_every_station_and_not_their_backlog(bool withTls)
    {
        using var secrets = new TempFolder();
        CertificateAuthority.Ensure(secrets.Path, TimeProvider.System);
        Station[] stations = [StationWith(7), StationWith(9)];
        var security = withTls ? LinkSecurity.Load(secrets.Combine(ServiceNames.Gateway)) : null;
        await using var server = new Iec104Server(
            stations, new ServerOptions { Endpoint = new IPEndPoint(IPAddress.Loopback, 0), Security = security });
        stations[0].Report(Cause.Spontaneous, new InformationObject(1, 123, Time: DateTimeOffset.UnixEpoch));
        stations[0].Update(new InformationObject(1, 7.1));
        string[] tls = withTls ? ["--certificates", secrets.Combine(ServiceNames.Observer)] : [];

        var (code, output, error) = await RunAsync(["poll", $"{server.Endpoint}", "--counters", "--json", .. tls]);

        Assert.Equal((0, ""), (code, error));
        Assert.Equal(
            ["7 1 13 7.1", "7 2 15 70", "9 1 13 9", "9 2 15 90"],
            JsonElement.Parse(output).EnumerateArray().Select(point => Fields(point, "common_address", "ioa", "type_id", "value")));
        Assert.Contains("1 points", (await RunAsync(["poll", $"{server.Endpoint}", "--common-address", "9", .. tls])).Output);
        var refused = await RunAsync(["poll", $"{server.Endpoint}", "--common-address", "8", .. tls]);
        Assert.Equal(ExitCode.Failed, refused.ExitCode);
        Assert.Contains("refused the interrogation (cause 46) at common address 8", refused.Error);
    }

    [Theory]
    [InlineData(false, "the interrogation was not completed in time")]
    [InlineData(true, "the station refused the counter-interrogation")]
    public async Task Poll_prints_what_it_got_and_says_what_is_missing(bool terminates, string message)
    {
        await using var station = new RawStation { FirstFrame = 1 };
        station.Handle = request =>
        {
            var isInterrogation = request[0] == RawStation.Interrogation;
            station.Send(RawStation.Mirror(request, isInterrogation ? RawStation.Confirmation : RawStation.Refusal));
            station.Send(isInterrogation ? [RawStation.Asdu(13, RawStation.Interrogated, 5, RawStation.Measurand(7))] : []);
            station.Send(isInterrogation && terminates ? [RawStation.Mirror(request, RawStation.Termination)] : []);
            return true;
        };

        var (code, output, error) = await RunAsync(
            "poll", $"127.0.0.1:{station.Port}", "--counters", "--json", "--first-frame", "1", "--timeout", "5");

        Assert.Equal("5 7", Fields(Assert.Single(JsonElement.Parse(output).EnumerateArray()), "ioa", "value"));
        Assert.Equal(ExitCode.Failed, code);
        Assert.Contains(message, error);
    }

    [Fact]
    public async Task Poll_says_so_when_nobody_listens()
    {
        var (code, _, error) = await RunAsync("poll", $"127.0.0.1:{FreePort.Next()}");

        Assert.Equal(ExitCode.Failed, code);
        Assert.StartsWith("tdrc: cannot connect to 127.0.0.1:", error);
    }

    private static Station StationWith(int commonAddress)
    {
        var station = new Station(commonAddress, [new(1, TypeId.ShortFloat), new(2, TypeId.Counter)], [], TimeProvider.System);
        station.Update(new InformationObject(1, commonAddress), new InformationObject(2, commonAddress * 10));
        return station;
    }

    private static string Fields(JsonElement item, params string[] names) => string.Join(' ', names.Select(name => item.GetProperty(name)));

    private static Task<ProcessResult> RunAsync(params string[] arguments) => TdrcCommand.RunAsync(["iec104", .. arguments]);
}
