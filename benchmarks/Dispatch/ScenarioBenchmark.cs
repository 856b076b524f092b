using Tdrc.Cases;
using Tdrc.Cli;
using Tdrc.Dispatch;
using Tdrc.Testing;
using static System.FormattableString;

namespace Tdrc.Benchmarks;

/// <summary>Days that are no reference days, with our own forecast's outlook in 7 and in 70 scenarios.</summary>
internal static class ScenarioBenchmark
{
    public static bool Run(TextWriter output)
    {
        output.WriteLine("| Case | Day | 7 scenarios, wall s | CPU s | 70 scenarios, wall s | CPU s | Growth |");
        output.WriteLine("|---|---|--:|--:|--:|--:|--:|");
        var met = true;
        foreach (var name in (string[])["sg126", "ieee118"])
        {
            var grid = CaseFolder.Load(ReferenceData.PathOf($"cases/{name}"));
            foreach (var month in (int[])[4, 8, 11])
            {
                var day = new DateTimeOffset(2012, month, 15, 0, 0, 0, TimeSpan.Zero);
                var outlooks = new DayOutlooks(grid, day, new Terminal(TextWriter.Null, TextWriter.Null));
                Measurement With(int clusters) => Measurement.Of(
                    DispatchProblem.For(grid, outlooks.For(grid.Settings with { Clusters = clusters }, CancellationToken.None)),
                    new SolveOptions { Prices = false, TimeLimit = TimeSpan.FromSeconds(Measurement.CapSeconds) });

                var (few, many) = (With(7), With(70));
                var growth = many.Seconds / few.Seconds;
                output.WriteLine(Invariant($"| {name} | {day:yyyy-MM-dd} | {few.Seconds:0.0} | {few.CpuSeconds:0.0} | {many.Seconds:0.0} ")
                    + Invariant($"| {many.CpuSeconds:0.0} | {growth:0.0}{(few.IsOptimal && many.IsOptimal ? "" : ", unsolved")} |"));
                met &= few.IsOptimal && many.IsOptimal && growth <= 10;
            }
        }

        return met;
    }
}
