using Tdrc.Cases;
using Tdrc.Testing;
using static System.FormattableString;

namespace Tdrc.Benchmarks;

/// <summary>Whether reading time grows in proportion to size, and how long the demo grid takes to make.</summary>
internal static class ReadingBenchmark
{
    private const double MostGrowth = 13;
    private const double MostDemoSeconds = 0.5;

    public static bool Run(TextWriter output)
    {
        var demoSeconds = CpuSeconds(() => DemoGrid.Create());
        output.WriteLine(Invariant($"demo grid: {demoSeconds:0.00} s (target: under {MostDemoSeconds})"));

        var demo = DemoGrid.Create() with { ProviderForecast = null };
        GridCase Rows(int count) => demo with { Wind = demo.Wind.CompletedBy(demo.Wind.TimeOf(count)) };
        GridCase Buses(int count) => Rows(2) with
        {
            Network = new Network(
                100,
                [.. Enumerable.Range(1, count).Select(id => new Bus(id, BusType.Load, id % 50, 1.5))],
                [.. Enumerable.Range(2, count - 1).Select(id => new Branch(id / 2, id, 0.01, 0.1))],
                []),
            Units = [.. Enumerable.Range(1, count / 10).Select(id => demo.Units[0] with { Id = Invariant($"G{id}"), Bus = id })],
        };

        bool[] areMet =
        [
            Compare("rows of 18 farms", "case", 10_000, (path, count) => CaseFolder.Write(Rows(count), path), LoadCase, output),
            Compare("buses", "case", 20_000, (path, count) => CaseFolder.Write(Buses(count), path), LoadCase, output),
            Compare("buses, PSS/E", "net.raw", 10_000, ForeignFiles.Raw, ReadNetwork, output),
            Compare("buses, pandapower", "net.json", 10_000, ForeignFiles.Pandapower, ReadNetwork, output),
            Compare("buses, MATPOWER with arithmetic", "net.m", 10_000, ForeignFiles.Matpower, ReadNetwork, output),
            Compare("buses, UnitCommitment.jl", "day.json", 10_000, ForeignFiles.Scuc, path => ScucFile.Read(path), output),
            Compare("rows, ENTSO-E", "load.csv", 20_000, ForeignFiles.EntsoE, ImportSeries, output),
            Compare("rows, workbook", "load.xlsx", 20_000, ForeignFiles.Workbook, ImportSeries, output),
        ];
        return !areMet.Contains(false) && demoSeconds < MostDemoSeconds;
    }

    private static void LoadCase(string path) => CaseFolder.Load(path);

    private static void ReadNetwork(string path) => NetworkFile.Read(path);

    private static void ImportSeries(string path) => SeriesImport.Read(path, new SeriesImportOptions());

    /// <summary>Reads a file of this size, and one of ten times the size.</summary>
    private static bool Compare(string what, string name, int size, Action<string, int> write, Action<string> read, TextWriter output)
    {
        using var folder = new TempFolder();
        write(folder.Combine($"small-{name}"), size);
        write(folder.Combine($"large-{name}"), 10 * size);
        double Seconds(string kind) => CpuSeconds(() => read(folder.Combine($"{kind}-{name}")));

        var runs = Enumerable.Range(0, 5).Select(_ => (Small: Seconds("small"), Large: Seconds("large"))).ToList();
        var (smallSeconds, largeSeconds) = (runs.Min(run => run.Small), runs.Min(run => run.Large));
        var growth = largeSeconds / smallSeconds;
        output.WriteLine(Invariant($"{size:N0} and {10 * size:N0} {what}: ")
            + Invariant($"{smallSeconds:0.000} s and {largeSeconds:0.000} s, {growth:0.0} times (target: at most {MostGrowth})"));
        return growth <= MostGrowth;
    }

    private static double CpuSeconds(Action work)
    {
        GC.Collect();
        var before = Environment.CpuUsage.TotalTime;
        work();
        return (Environment.CpuUsage.TotalTime - before).TotalSeconds;
    }
}
