using System.CommandLine;
using Spectre.Console;
using Tdrc.Cases;
using Tdrc.Iec104;

namespace Tdrc.Cli;

internal static class PollCommand
{
    public static Command Create(Terminal terminal)
    {
        var host = new Argument<string>("HOST[:PORT]") { Description = "The station. The default port is 2404, or 19998 with TLS." };
        var commonAddress = new Option<int?>("--common-address") { Description = "Default: a broadcast, and 1 if that is refused." };
        var group = new Option<int>("--group") { Description = "An interrogation group, 1 to 16. Default: the whole station." };
        var counters = new Option<bool>("--counters") { Description = "Read the counters too." };
        var certificates = new Option<string>("--certificates")
        {
            Description = "Use TLS, with this folder's tls.crt, tls.key and ca.crt.",
        };
        var peerName = new Option<string>("--peer-name") { Description = "The name in the station's certificate. Default: HOST." };
        var timeout = new Option<double>("--timeout") { Description = "Seconds to wait for each answer.", DefaultValueFactory = _ => 15 };
        var firstFrame = new Option<int>("--first-frame") { Description = "1 tolerates a station that numbers its first frame 1." };
        var (zone, json) = (Iec104Command.ZoneOption(), Iec104Command.JsonOption());
        var command = new Command("poll", "Interrogates a station and prints its points. It sends no command.")
        {
            host, commonAddress, group, counters, certificates, peerName, timeout, firstFrame, zone, json,
        };
        command.SetAction(async (parsed, cancellation) =>
        {
            Require(parsed.GetValue(commonAddress) is null or (> 0 and <= Asdu.Broadcast), commonAddress, "it is from 1 to 65535.");
            Require(parsed.GetValue(group) is >= 0 and <= 16, group, "it is from 1 to 16.");
            Require(parsed.GetValue(timeout) is >= 0.01 and <= 3600, timeout, "it is from 0.01 to 3600 seconds.");
            Require(parsed.GetValue(peerName) is null || parsed.GetValue(certificates) is not null, peerName, "it needs --certificates.");
            Require(parsed.GetValue(firstFrame) is 0 or 1, firstFrame, "it is 0 or 1.");
            var linkTimeout = TimeSpan.FromSeconds(parsed.GetValue(timeout));
            var options = new ClientOptions
            {
                // With w = 1 a station whose k is small never waits for t2.
                Link = new()
                {
                    W = 1,
                    T0 = linkTimeout,
                    T1 = linkTimeout,
                    T2 = linkTimeout / 2,
                    Zone = Iec104Command.Zone(parsed.GetValue(zone)),
                    FirstFrameMayBeOne = parsed.GetValue(firstFrame) == 1,
                },
                Security = parsed.GetValue(certificates) is { } folder ? Security(folder, parsed.GetValue(peerName)) : null,
                Log = terminal.Error.WriteLine,
            };
            var text = parsed.GetRequiredValue(host);
            if (!StationAddress.TryParse(
                text, options.Security is null ? StationAddress.PlainPort : StationAddress.TlsPort, out var address))
            {
                throw new InputException(
                    "HOST[:PORT]", "", $"{Spelling.Quote(text)} is no host name or address, with a port from 1 to 65535.");
            }

            var poll = new StationPoll(parsed.GetValue(commonAddress), parsed.GetValue(group), parsed.GetValue(counters), linkTimeout);
            try
            {
                await poll.RunAsync(address, options, cancellation);
            }
            catch (IOException) when (poll.Points.Count > 0)
            {
                Print(poll.Points, parsed.GetValue(json), terminal);
                throw;
            }

            Print(poll.Points, parsed.GetValue(json), terminal);
            return ExitCode.Done;
        });
        return command;
    }

    private static void Require(bool isValid, Option option, string cause)
    {
        if (!isValid)
        {
            throw new InputException(option.Name, "", cause);
        }
    }

    private static LinkSecurity Security(string folder, string? peerName)
    {
        try
        {
            return LinkSecurity.Load(folder) with { PeerNames = peerName is null ? [] : [peerName] };
        }
        catch (IOException fault)
        {
            throw new InputException("--certificates", "", $"{folder} {fault.Message}");
        }
    }

    private static void Print(IReadOnlyList<PolledPoint> points, bool asJson, Terminal terminal)
    {
        if (asJson)
        {
            terminal.WriteJson(points);
            return;
        }

        var table = new Table().Border(TableBorder.Simple).AddColumns("Common address", "IOA", "Type", "Value", "Remarks");
        foreach (var point in points)
        {
            string[] cells =
            [
                $"{point.CommonAddress}",
                $"{point.Ioa}",
                $"{point.TypeId} {EnumText.Of((TypeId)point.TypeId)}",
                point.ValueText(),
                point.Remarks(),
            ];
            table.AddRow(cells.Select(cell => new Text(cell)));
        }

        terminal.Results.Write(table);
        terminal.Out.WriteLine($"{points.Count} points");
    }
}
