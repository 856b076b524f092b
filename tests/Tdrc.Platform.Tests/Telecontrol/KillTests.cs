using System.Globalization;
using System.Text.Json;
using Tdrc.Cases;
using Tdrc.Hosting;
using Tdrc.Iec104;
using Tdrc.V1;
using Row = (string Tag, long TimeMs, double Value);

namespace Tdrc.Platform.Tests.Telecontrol;

/// <summary>
/// The gateway, the FEP, SCADA, Mosquitto and PostgreSQL as separate processes. The load comes from the simulated grid, whose reports a
/// second master witnesses, and from a <see cref="BusyRtu"/>. A Modbus device and a UDP peer take a step in each outage.
/// </summary>
public sealed class KillTests
{
    private const int OutageScans = 20;

    private static readonly DateTimeOffset Start = new(2024, 10, 1, 12, 0, 0, TimeSpan.Zero);

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Nothing_is_lost_or_doubled_when_each_part_is_killed_and_the_link_is_cut()
    {
        using var folder = new TempFolder();
        await using var stack = new ComposeStack(
            await ComposeFile.ReadAsync(null, ("TDRC_SPEED", "30"), ("TDRC_START", TimeText.Format(Start))));
        await stack.StartPeersAsync();
        var trips = Enumerable.Range(1, 600).Select(minute => $"{minute},line-trip,{1 + (minute % 5)},,0.5\n");
        (string, string)[] gateway =
        [
            ("TDRC_GATEWAY__RTUS", "1"),
            ("TDRC_GATEWAY__MASTERS__PORT", $"{stack.PortFor(2404)}"),
            ("TDRC_GATEWAY__SCENARIO", folder.Write("trips.csv", "minute,kind,target,size,duration_minutes\n" + string.Concat(trips))),
        ];
        await Task.WhenAll(stack.StartAsync(ServiceNames.Gateway, gateway), stack.StartAsync(ServiceNames.Scada));
        await stack.WaitUntilHealthyAsync(ServiceNames.Gateway);
        var exported = await File.ReadAllTextAsync(stack.Translate(ServiceNames.Gateway, "/lists/points.csv"), Cancellation);
        var witness = await Iec104Client.ConnectAsync(
            new StationAddress("127.0.0.1", stack.PortFor(2404)), new() { Link = new() { W = 1 } }, Cancellation);
        var witnessing = WitnessAsync(witness, exported);
        await stack.WaitUntilHealthyAsync(ServiceNames.Scada);

        await using var busy = new BusyRtu(Start.AddMinutes(-30));
        await using TcpRelay gridLine = new(stack.PortFor(19998)), busyLine = new(busy.Server.Endpoint.Port);
        await using var devices = new SteppingDevices();
        folder.Write(
            "links.csv",
            $"link,endpoints,tls,time_tags\nrtu1,127.0.0.1:{gridLine.Port},yes,\n{BusyRtu.Link},127.0.0.1:{busyLine.Port},no,trusted");
        (string, string)[] fep =
        [
            ("TDRC_FEP__POINTLIST", folder.Write("points.csv", exported + BusyRtu.PointList)),
            ("TDRC_PLATFORM__OUTSIDELINKS", folder.Write("outside-links.csv", devices.LinkList)),
            ("TDRC_PLATFORM__OUTSIDEPOINTS", folder.Write("outside-points.csv", SteppingDevices.PointList)),
        ];
        await stack.StartAsync(ServiceNames.Fep, fep);

        TcpRelay[] lines = [gridLine, busyLine, devices.ModbusLine];
        (Func<Task> Break, Func<Task> Mend)[] faults =
        [
            (() => stack[ServiceNames.Fep].KillAsync(), () => stack.StartAsync(ServiceNames.Fep, fep)),
            (stack.Mosquitto.KillAsync, stack.Mosquitto.RestartAsync),
            (() => stack[ServiceNames.Scada].KillAsync(), () => stack.StartAsync(ServiceNames.Scada)),
            (stack.Postgres.KillAsync, stack.Postgres.RestartAsync),
            (() => CutAsync(busy, lines), () => Task.Run(() => Array.ForEach(lines, line => line.Restore()))),

            // Here the FEP dies with a backlog that only its spool holds.
            (async () =>
            {
                await stack.Mosquitto.KillAsync();
                await devices.StepUntilSpooledAsync(stack.Translate(ServiceNames.Fep, "/data/fep/links"));
                await LetScansPassAsync(busy);
                await stack[ServiceNames.Fep].KillAsync();
            }, () => Task.WhenAll(stack.Mosquitto.RestartAsync(), stack.StartAsync(ServiceNames.Fep, fep))),
        ];
        foreach (var (inflict, mend) in faults)
        {
            await WaitUntilStoredAsync(stack, BusyRtu.ScanTag, $"value >= {busy.Scans + 1}");
            Note($"all is stored up to scan {busy.Scans}");
            await inflict();
            devices.Step();
            await LetScansPassAsync(busy);
            await mend();
            foreach (var tag in SteppingDevices.Tags)
            {
                await WaitUntilStoredAsync(stack, tag, $"value = {devices.Value}");
            }
        }

        var raised = await busy.StopAsync();
        await witness.DisposeAsync();
        var witnessed = await witnessing;
        await WaitUntilStoredAsync(stack, BusyRtu.ScanTag, $"value >= {busy.Scans}");
        var lastMs = witnessed.Last(row => row.Tag == Tags.RtuScan("rtu1")).TimeMs;
        await WaitUntilStoredAsync(stack, Tags.RtuScan("rtu1"), $"time_ms >= {lastMs}");

        List<Row> expected = [.. raised.Concat(witnessed.Where(row => row.TimeMs <= lastMs))];
        List<Row> events = [.. expected.Where(row => row.Tag.Contains(".status") || row.Tag.EndsWith(".breaker", StringComparison.Ordinal)
            || row.Tag.EndsWith(".state", StringComparison.Ordinal))];
        Assert.Contains(events, row => row.Tag == Tags.BranchBreaker(2));

        // Sorting by tag alone keeps each point's events in the order raised, and in the order in which the database took them.
        var stored = await ReadAsync(stack, "events", $"WHERE time_ms <= {lastMs} ORDER BY r.id");
        Assert.Empty(ByTag(events).Zip(ByTag(stored)).Where(pair => pair.First != pair.Second).Take(5).ToList());
        Assert.Equal(events.Count, stored.Count);
        Assert.Empty(expected.Except(await ReadAsync(stack, "samples", "")));
        foreach (var tag in SteppingDevices.Tags)
        {
            var steps = await ReadAsync(stack, "samples", $"WHERE tag = '{tag}' AND value > 0 ORDER BY time_ms");
            Assert.Equal(devices.Steps, steps.Select(row => row.Value).Distinct());
        }

        using var api = stack.OpenApi();
        Assert.All(await api.ListAsync("links"), link => Assert.Equal(0, link.GetProperty("samples_lost").GetInt64()));
        Note($"{events.Count} events among {expected.Count} samples");

        // A gateway that is killed and comes back with too small a queue: the loss must reach the operator with its count.
        gridLine.Cut();
        await stack.StartAsync(
            ServiceNames.Gateway, [.. gateway, ("TDRC_GATEWAY__MEASURANDQUEUE", "1"), ("TDRC_GATEWAY__CYCLICSECONDS", "1")]);
        await stack.WaitUntilHealthyAsync(ServiceNames.Gateway);
        async Task<DateTimeOffset> ClockAsync() => (await api.GetAsync("clock")).GetProperty("time").GetDateTimeOffset();
        var later = (await ClockAsync()).AddMinutes(1);
        await Wait.UntilAsync(async () => await ClockAsync() > later);
        gridLine.Restore();
        await Wait.UntilAsync(async () => (await api.ListAsync("alarms")).Exists(IsLossAlarm));
    }

    private static void Note(string text) => TestContext.Current.TestOutputHelper?.WriteLine($"{TimeProvider.System.GetUtcNow():T} {text}");

    private static bool IsLossAlarm(JsonElement alarm) =>
        $"{alarm.GetProperty("message")}".Split(' ') is [.., "rtu1", "has", "lost", var count, "samples"] && Number(count) > 0;

    private static IEnumerable<Row> ByTag(List<Row> rows) => rows.OrderBy(row => row.Tag, StringComparer.Ordinal);

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    // Stalling first leaves frames and acknowledgements on the line when it breaks.
    private static async Task CutAsync(BusyRtu busy, params TcpRelay[] lines)
    {
        Array.ForEach(lines, line => line.Stall());
        await LetScansPassAsync(busy);
        Array.ForEach(lines, line => line.Cut());
    }

    private static Task LetScansPassAsync(BusyRtu busy)
    {
        var until = busy.Scans + OutageScans;
        return Wait.UntilAsync(() => busy.Scans >= until);
    }

    private static async Task WaitUntilStoredAsync(ComposeStack stack, string tag, string condition) => await Wait.UntilAsync(
        async () =>
        {
            // Each look starts a process, so it is not repeated at once.
            await Task.Delay(TimeSpan.FromMilliseconds(400), Cancellation);
            return (await ReadAsync(stack, "samples", $"WHERE tag = '{tag}' AND {condition} LIMIT 1")).Count > 0;
        },
        $"{tag} with {condition}");

    private static async Task<List<Row>> ReadAsync(ComposeStack stack, string table, string rest)
    {
        var sql = $"SELECT tag, time_ms, value FROM {table} r JOIN points p ON p.id = point_id {rest}";
        var lines = (await stack.Postgres.QueryAsync(stack.Postgres.UrlOf("tdrc"), sql)).Split('\n', StringSplitOptions.RemoveEmptyEntries);
        return [.. lines.Select(line => line.Split('|')).Select(cells => (cells[0], (long)Number(cells[1]), Number(cells[2])))];
    }

    /// <returns>Every time-tagged report of the gateway, until the connection is closed.</returns>
    private static async Task<List<Row>> WitnessAsync(Iec104Client witness, string pointList)
    {
        var tags = pointList.Split('\n')[1..^1].Select(line => line.Split(','))
            .ToDictionary(cells => (int)Number(cells[2]), cells => cells[4]);
        List<Row> reports = [];
        await witness.StartAsync(Cancellation);
        try
        {
            while (true)
            {
                reports.AddRange(
                    from asdu in await witness.ReceiveAsync(Cancellation)
                    where asdu.Type.HasTime()
                    from item in asdu.Objects
                    select (tags[item.Address], item.Time!.Value.ToUnixTimeMilliseconds(),
                        item.Value - (asdu.Type == TypeId.TimedDoublePoint ? 1 : 0)));
                witness.Acknowledge();
            }
        }
        catch (IOException fault) when (fault.InnerException is OperationCanceledException)
        {
            return reports;
        }
    }
}
