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

        var rows = Compare("10,000 and 100,000 rows of 18 farms", Rows(10_000), Rows(100_000), output);
        var buses = Compare("20,000 and 200,000 buses", Buses(20_000), Buses(200_000), output);
        return rows && buses && demoSeconds < MostDemoSeconds;
    }

    private static bool Compare(string what, GridCase small, GridCase large, TextWriter output)
    {
        using var folder = new TempFolder();
        CaseFolder.Write(small, folder.Combine("small"));
        CaseFolder.Write(large, folder.Combine("large"));
        double Seconds(string name) => CpuSeconds(() => CaseFolder.Load(folder.Combine(name)));

        var runs = Enumerable.Range(0, 5).Select(_ => (Small: Seconds("small"), Large: Seconds("large"))).ToList();
        var (smallSeconds, largeSeconds) = (runs.Min(run => run.Small), runs.Min(run => run.Large));
        var growth = largeSeconds / smallSeconds;
        output.WriteLine(
            Invariant($"{what}: {smallSeconds:0.000} s and {largeSeconds:0.000} s, {growth:0.0} times (target: at most {MostGrowth})"));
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
