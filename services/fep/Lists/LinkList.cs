using Tdrc.Cases;
using Tdrc.Iec104;

namespace Tdrc.Fep.Lists;

/// <summary>Reads the CSV file that says where each link's station listens, and how to talk to it.</summary>
internal static class LinkList
{
    private const double LongestSeconds = 48 * 3600;

    private static readonly string[] Optional =
    [
        "tls", "certificates", "peer_name", "zone", "k", "w", "t0_s", "t1_s", "t2_s", "t3_s",
        "command_window_s", "clock_sync_s", "counters_s", "interrogation_s",
    ];

    /// <param name="ownCertificates">The folder for links that name none.</param>
    public static IReadOnlyList<LinkDefinition> Read(string path, string ownCertificates)
    {
        var table = CsvTable.Read(path, ["link", "endpoints"], Optional);
        List<LinkDefinition> links = [];
        foreach (var row in table.Rows)
        {
            var name = row.Text("link");

            // The name becomes a level of a topic and a folder.
            if (name.Length > 64 || !name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_'))
            {
                row.Fail("link", $"{Spelling.Quote(name)} is not a name of at most 64 letters a-z, digits, - and _");
            }
            else if (name.Length > 0 && links.Exists(link => link.Name.Equals(name, StringComparison.OrdinalIgnoreCase)))
            {
                row.Fail("link", $"{Spelling.Quote(name)} is listed twice");
            }

            var (endpoints, usesTls) = ReadEndpoints(row);
            var folder = row.OptionalText("certificates") is { } own
                ? Path.Combine(Path.GetDirectoryName(path) ?? "", own)
                : ownCertificates;
            links.Add(new LinkDefinition(name, endpoints)
            {
                Parameters = ReadParameters(row),
                Security = usesTls ? ReadSecurity(row, folder) : null,
                CommandWindow = Seconds(row, "command_window_s"),
                ClockPeriod = Seconds(row, "clock_sync_s"),
                CounterPeriod = Seconds(row, "counters_s"),
                InterrogationPeriod = Seconds(row, "interrogation_s"),
            });
        }

        table.Report.ThrowIfAny();
        return links;
    }

    private static (List<StationAddress> Endpoints, bool UsesTls) ReadEndpoints(CsvRow row)
    {
        var texts = row.Text("endpoints").Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var usesTls = row.OptionalFlag("tls")
            ?? texts.Any(text => StationAddress.TryParse(text, StationAddress.PlainPort, out var address) && !address.IsLoopback);
        List<StationAddress> endpoints = [];
        foreach (var text in texts)
        {
            if (StationAddress.TryParse(text, usesTls ? StationAddress.TlsPort : StationAddress.PlainPort, out var address))
            {
                endpoints.Add(address);
            }
            else
            {
                row.Fail("endpoints", $"{Spelling.Quote(text)} is not HOST or HOST:PORT");
            }
        }

        return (endpoints, usesTls);
    }

    private static LinkParameters ReadParameters(CsvRow row)
    {
        var usual = LinkDefinition.DefaultParameters;
        var t1 = Seconds(row, "t1_s") ?? usual.T1;
        var parameters = usual with
        {
            K = row.OptionalWholeNumber("k") ?? usual.K,
            W = row.OptionalWholeNumber("w") ?? usual.W,
            T0 = Seconds(row, "t0_s") ?? usual.T0,
            T1 = t1,
            T2 = Seconds(row, "t2_s") ?? (t1 > usual.T2 ? usual.T2 : t1 * 2 / 3),
            T3 = Seconds(row, "t3_s") ?? usual.T3,
        };
        if (parameters.Fault() is { } fault)
        {
            row.Fail("k, w or t0_s to t3_s", fault);
        }

        if (row.OptionalText("zone") is not { } name)
        {
            return parameters;
        }

        if (!TimeZoneInfo.TryFindSystemTimeZoneById(name, out var zone))
        {
            row.Fail("zone", $"{Spelling.Quote(name)} is not a time zone such as Europe/Berlin");
        }

        return parameters with { Zone = zone ?? usual.Zone };
    }

    private static LinkSecurity? ReadSecurity(CsvRow row, string folder)
    {
        try
        {
            return LinkSecurity.Load(folder) with { PeerNames = row.OptionalText("peer_name") is { } name ? [name] : [] };
        }
        catch (IOException fault)
        {
            row.Fail("certificates", $"{folder} {fault.Message}");
            return null;
        }
    }

    private static TimeSpan? Seconds(CsvRow row, string column) =>
        row.OptionalNumber(column, 0.01, LongestSeconds) is { } seconds && !double.IsNaN(seconds) ? TimeSpan.FromSeconds(seconds) : null;
}
