using Tdrc.Cases;
using Tdrc.Cli;
using Tdrc.Dispatch;
using Tdrc.Testing;
using static System.FormattableString;

namespace Tdrc.Benchmarks;

/// <summary>Typical and tail scenarios on fresh wind, on days that the tails' shares were not tuned on.</summary>
internal static class TailsBenchmark
{
    private const int Samples = 1000;

    private static readonly (string Case, int Year, int[] Months)[] Days =
        [("demo", 2024, [3, 6, 9, 12]), ("sg126", 2012, [3, 6, 9, 12]), ("rts24", 2020, [3, 5, 7, 8])];

    public static bool Run(TextWriter output)
    {
        output.WriteLine("| Case | Scenarios | Promised, $ | Expected, $ | Shed, % | inside the band | Below the band, % "
            + "| Under β, % | inside the band | Days with every promise kept | CPU s, by day |");
        output.WriteLine("|---|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|");
        var met = true;
        foreach (var (name, year, months) in Days)
        {
            var grid = CaseFolder.Load(name == "demo" ? name : ReferenceData.PathOf($"cases/{name}"));
            var days = Array.ConvertAll(months, month => new DayOutlooks(
                grid, new DateTimeOffset(year, month, 12, 0, 0, 0, TimeSpan.Zero), new Terminal(TextWriter.Null, TextWriter.Null)));
            var typical = Array.ConvertAll(days, day => Try(grid, day, ScenarioKind.Typical));
            var tails = Array.ConvertAll(days, day => Try(grid, day, ScenarioKind.Tails));
            output.WriteLine($"| {name} | typical {Row(typical)}");
            output.WriteLine($"| {name} | tails {Row(tails)}");
            met &= tails.Sum(day => day.Fared.ExpectedCost) <= 1.001 * typical.Sum(day => day.Fared.ExpectedCost);
        }

        return met;
    }

    private static TestedDay Try(GridCase grid, DayOutlooks day, ScenarioKind kind)
    {
        var settings = grid.Settings with { Scenarios = kind };
        var problem = DispatchProblem.For(grid with { Settings = settings }, day.For(settings, CancellationToken.None));
        var options = new SolveOptions { Prices = false, Threads = 1 };
        var cpu = Environment.CpuUsage.TotalTime;
        var schedule = Dispatcher.Solve(problem, options, CancellationToken.None).Schedule
            ?? throw new InvalidOperationException($"{grid.Name} has no schedule for {TimeText.Format(problem.Outlook.Start)}.");
        var cpuSeconds = (Environment.CpuUsage.TotalTime - cpu).TotalSeconds;
        var samples = new Horizon(grid, day, _ => problem).FreshSamples(problem, "", CancellationToken.None).Take(Samples);
        return new TestedDay(OutOfSample.Evaluate(problem, schedule, samples, options, CancellationToken.None), cpuSeconds);
    }

    private static string Row(TestedDay[] days)
    {
        string Percent(Func<PeriodRisk, double> chance) =>
            Invariant($"{100 * days.SelectMany(day => day.Fared.Periods).Average(chance):0.0}");
        string[] cells =
        [
            Invariant($"{days.Average(day => day.Fared.PromisedCost):N0}"),
            Invariant($"{days.Average(day => day.Fared.ExpectedCost):N0}"),
            Percent(period => period.ShedChance),
            Percent(period => period.ShedInsideBandChance),
            Percent(period => period.BelowBandChance),
            Percent(period => period.BelowBetaChance),
            Percent(period => period.BelowBetaInsideBandChance),
            Invariant($"{days.Count(day => day.Fared is { KeepsCost: true, PeriodsOverShedRisk: [], PeriodsOverCurtailRisk: [] })}"),
            string.Join(", ", days.Select(day => Invariant($"{day.CpuSeconds:0.0}"))),
        ];
        return $"| {string.Join(" | ", cells)} |";
    }

    private sealed record TestedDay(OutOfSample Fared, double CpuSeconds);
}
