using System.Diagnostics;
using System.Globalization;
using System.Net;
using Tdrc.Iec104;
using Tdrc.Scada.Historian;
using Tdrc.Scada.Live;
using Tdrc.Testing;
using static System.FormattableString;

namespace Tdrc.Benchmarks;

/// <summary>Changes at a steady rate from RTUs through the FEP, Mosquitto and SCADA into PostgreSQL, beside bare COPY.</summary>
internal static class IngestBenchmark
{
    private const int Rtus = 10;
    private const int PointsPerRtu = 10_000;
    private const int Points = Rtus * PointsPerRtu;
    private const int ChangesPerSecond = 50_000;
    private const int TicksPerSecond = 10;
    private const int ChangesPerTickAndRtu = ChangesPerSecond / TicksPerSecond / Rtus;
    private const int CopiedRows = 1_000_000;

    /// <summary>A chain that needs longer than this after the last change has not kept up.</summary>
    private const double MostDrainSeconds = 5;

    /// <summary>Memory counts as flat if the last fifth of the run needs no more than this times the second.</summary>
    private const double MostGrowth = 1.15;

    /// <param name="args">The run's length in seconds; 300 if left out.</param>
    public static async Task<bool> RunAsync(string[] args, TextWriter output)
    {
        var seconds = args is [var text] ? Math.Clamp(int.Parse(text, CultureInfo.InvariantCulture), 10, 3600) : 300;
        await using var bench = await HistorianBench.StartAsync();
        var (scada, api) = await bench.StartScadaAsync();
        api.Dispose();
        var stations = Enumerable.Range(1, Rtus).Select(NewStation).ToList();
        var servers = stations.ConvertAll(
            station => new Iec104Server([station], new ServerOptions { Endpoint = new(IPAddress.Loopback, 0) }));
        try
        {
            var fep = bench.Start("Tdrc.Fep", $"--Fep:PointList={WriteLists(bench.Folder, servers)}");

            // An RTU that has just started is interrogated twice, and an answer that overlapped the changes would be counted with them.
            await fep.UntilAsync(async () => await bench.QueryAsync("SELECT count(*) FROM samples")
                == Math.Max(Points, PointsPerRtu * stations.Sum(station => station.Interrogations)));

            var (lastMs, memory) = await RaiseAsync(stations, seconds, scada, fep);
            var lastAddress = (((seconds * TicksPerSecond * ChangesPerTickAndRtu) - 1) % PointsPerRtu) + 1;
            var lastTags = string.Join(',', stations.Select(station => Invariant($"'{TagOf(station.CommonAddress, lastAddress)}'")));
            var lastChanges = Invariant($"""
                SELECT sum((SELECT count(*) FROM samples WHERE point_id = p.id AND time_ms = {lastMs}))::bigint
                FROM points p WHERE tag IN ({lastTags})
                """);
            await Wait.UntilAsync(async () => await bench.QueryAsync(lastChanges) == Rtus);
            var drainSeconds = (TimeProvider.System.GetUtcNow().ToUnixTimeMilliseconds() - lastMs) / 1000.0;

            // Each change carries the number of its tick, so the sum shows a wrong value as the count shows a missing one.
            long ticks = seconds * TicksPerSecond, changes = (long)seconds * ChangesPerSecond;
            var stored = await bench.QueryAsync("SELECT count(*) FROM samples WHERE value > 0");
            var sum = await bench.QueryAsync("SELECT sum(value)::bigint FROM samples");
            var isComplete = stored == changes && sum == changes * (ticks + 1) / 2;
            output.WriteLine(Invariant($"{Points:N0} points, {ChangesPerSecond:N0} changes a second for {seconds} s"));
            output.WriteLine(Invariant($"Stored {stored:N0} of {changes:N0}: {(isComplete ? "complete" : "INCOMPLETE")}"));
            output.WriteLine(
                Invariant($"The last change was in the table {drainSeconds:F1} s after its time (target: {MostDrainSeconds})"));
            var isFlat = ReportMemory(output, "SCADA", memory.ConvertAll(each => each.Scada))
                & ReportMemory(output, "FEP", memory.ConvertAll(each => each.Fep));
            output.WriteLine(Invariant($"Processor seconds: SCADA {CpuSeconds(scada):F0}, FEP {CpuSeconds(fep):F0}"));
            output.WriteLine(Invariant($"Bare COPY into the same table: {await CopyRateAsync(bench, lastMs):N0} rows a second"));
            return isComplete && isFlat && drainSeconds <= MostDrainSeconds;
        }
        finally
        {
            await Task.WhenAll(servers.Select(server => server.DisposeAsync().AsTask()));
        }
    }

    private static Station NewStation(int address)
    {
        var addresses = Enumerable.Range(1, PointsPerRtu).ToList();
        var station = new Station(address, addresses.Select(ioa => new StationPoint(ioa, TypeId.TimedShortFloat)), [], TimeProvider.System);
        station.Update([.. addresses.Select(ioa => new InformationObject(ioa))]);
        return station;
    }

    private static string TagOf(int rtu, int address) => Invariant($"station.{rtu}.measurand.{address}");

    private static string WriteLists(TempFolder folder, List<Iec104Server> servers)
    {
        folder.Write("links.csv", string.Join(
            '\n', servers.Select((server, rtu) => Invariant($"rtu{rtu + 1},{server.Endpoint}")).Prepend("link,endpoints")));
        var points = Enumerable.Range(1, Rtus).SelectMany(rtu => Enumerable.Range(1, PointsPerRtu).Select(ioa =>
            Invariant($"rtu{rtu},{rtu},{ioa},{(int)TypeId.TimedShortFloat},{TagOf(rtu, ioa)}")));
        return folder.Write("points.csv", string.Join('\n', points.Prepend("link,common_address,ioa,type,tag")));
    }

    /// <summary>The points change in turn, which gives the index the least locality. A late tick is made up, never skipped.</summary>
    private static async Task<(long LastMs, List<(double Scada, double Fep)> Megabytes)> RaiseAsync(
        List<Station> stations, int seconds, ChildProcess scada, ChildProcess fep)
    {
        var start = TimeProvider.System.GetUtcNow();
        var (time, changes) = (start, new InformationObject[ChangesPerTickAndRtu]);
        List<(double, double)> memory = [];
        for (var tick = 0; tick < seconds * TicksPerSecond; tick++)
        {
            time = start.AddMilliseconds((tick + 1) * 1000 / TicksPerSecond);
            await Task.Delay((int)Math.Max(0, (time - TimeProvider.System.GetUtcNow()).TotalMilliseconds));
            for (var index = 0; index < changes.Length; index++)
            {
                changes[index] = new InformationObject((((tick * changes.Length) + index) % PointsPerRtu) + 1, tick + 1, Time: time);
            }

            stations.ForEach(station => station.Report(Cause.Spontaneous, changes));
            if (tick % TicksPerSecond == 0)
            {
                memory.Add((Megabytes(scada), Megabytes(fep)));
            }
        }

        return (time.ToUnixTimeMilliseconds(), memory);
    }

    /// <summary>The same pattern of rows, half a second's worth to a commit, with nothing else running.</summary>
    private static async Task<double> CopyRateAsync(HistorianBench bench, long afterMs)
    {
        var loads = Enumerable.Range(0, CopiedRows)
            .Select(row => new PointSample((row % Points) + 1, new Reading(-1, afterMs + 1 + (row / Points), 0)))
            .Chunk(ChangesPerSecond / 2).ToList();
        await using var connection = await bench.ConnectAsync();
        var watch = Stopwatch.StartNew();
        foreach (var load in loads)
        {
            await PostgresHistory.CopyAsync(connection, "samples", load, CancellationToken.None);
        }

        return CopiedRows / watch.Elapsed.TotalSeconds;
    }

    private static bool ReportMemory(TextWriter output, string name, List<double> megabytes)
    {
        var fifths = megabytes.Chunk(megabytes.Count / 5).Take(5).Select(fifth => fifth.Average()).ToList();
        output.WriteLine(
            Invariant($"{name}'s mean working set in each fifth of the run: {string.Join(", ", fifths.Select(Convert.ToInt32))} MB"));
        return fifths[4] <= MostGrowth * fifths[1];
    }

    private static double Megabytes(ChildProcess service)
    {
        using var process = Process.GetProcessById(service.Id);
        return process.WorkingSet64 / 1e6;
    }

    private static double CpuSeconds(ChildProcess service)
    {
        using var process = Process.GetProcessById(service.Id);
        return process.TotalProcessorTime.TotalSeconds;
    }
}
