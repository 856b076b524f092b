using Tdrc.Cases;
using Tdrc.Fep.Links;
using Tdrc.Fep.Lists;
using Tdrc.Iec104;

namespace Tdrc.Fep.Drivers.Iec104;

internal enum TimeTags
{
    /// <summary>Held against the FEP's clocks, and corrected if the station's is off.</summary>
    Checked,

    /// <summary>Taken for grid time as they are.</summary>
    Trusted,

    Ignored,
}

/// <param name="Endpoints">More than one are a redundancy group: all stay connected, and one is started.</param>
internal sealed record Iec104Link(IReadOnlyList<StationAddress> Endpoints) : LinkDefinition
{
    public static IReadOnlyList<string> Columns { get; } =
    [
        "tls", "certificates", "peer_name", "zone", "k", "w", "t0_s", "t1_s", "t2_s", "t3_s", "first_frame",
        "command_window_s", "clock_sync_s", "counters_s", "interrogation_s", "time_tags", "clock_tolerance_s",
    ];

    /// <summary>With w = 1 the station hears as soon as a batch is on disk, and never waits for t2.</summary>
    private static LinkParameters UsualParameters { get; } = new() { W = 1 };

    public LinkParameters Parameters { get; init; } = UsualParameters;

    public LinkSecurity? Security { get; init; }

    /// <summary>The age at which the station refuses a time-tagged command, where that is known.</summary>
    public TimeSpan? CommandWindow { get; init; }

    /// <summary>Null leaves the station's clock alone.</summary>
    public TimeSpan? ClockPeriod { get; init; }

    /// <summary>Null reads the counters only after each connect.</summary>
    public TimeSpan? CounterPeriod { get; init; }

    /// <summary>Null interrogates only after each connect and each restart of the station.</summary>
    public TimeSpan? InterrogationPeriod { get; init; }

    /// <summary>Null trusts a simulated RTU, which is known by its scan point, and checks any other.</summary>
    public TimeTags? TimeTags { get; init; }

    public TimeSpan? ClockTolerance { get; init; }

    public override IReadOnlyList<string> RequiredPointColumns => ["common_address", "ioa", "type"];

    public override IReadOnlyList<string> OptionalPointColumns => ["command_mode", "qualifier"];

    public static Iec104Link Read(CsvRow row, string certificates)
    {
        var (endpoints, usesTls) = ReadEndpoints(row);
        return new Iec104Link(endpoints)
        {
            Parameters = ReadParameters(row),
            Security = usesTls ? ReadSecurity(row, certificates) : null,
            CommandWindow = row.Seconds("command_window_s"),
            ClockPeriod = row.Seconds("clock_sync_s"),
            CounterPeriod = row.Seconds("counters_s"),
            InterrogationPeriod = row.Seconds("interrogation_s"),
            TimeTags = row.OptionalChoice<TimeTags>("time_tags"),
            ClockTolerance = row.Seconds("clock_tolerance_s"),
        };
    }

    public override ListedPoint ReadPoint(CsvRow row, PointRole? role) => Iec104Point.Read(row, role);

    public override IDriver CreateDriver(IReadOnlyList<ListedPoint> points, LinkContext context) =>
        new Iec104Driver(this, [.. points.Cast<Iec104Point>()], context);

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
                row.CheckHostName(address.Host);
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
        var usual = UsualParameters;
        var t1 = row.Seconds("t1_s") ?? usual.T1;
        var parameters = usual with
        {
            K = row.OptionalWholeNumber("k") ?? usual.K,
            W = row.OptionalWholeNumber("w") ?? usual.W,
            T0 = row.Seconds("t0_s") ?? usual.T0,
            T1 = t1,
            T2 = row.Seconds("t2_s") ?? (t1 > usual.T2 ? usual.T2 : t1 * 2 / 3),
            T3 = row.Seconds("t3_s") ?? usual.T3,
            FirstFrameMayBeOne = row.OptionalWholeNumber("first_frame", 0, 1) == 1,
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
}
