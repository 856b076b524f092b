using System.Diagnostics;
using Tdrc.Operations;
using Tdrc.PowerFlow;
using static System.FormattableString;

namespace Tdrc.Benchmarks;

/// <summary>Analyses a state from each quarter of a simulated day, and holds the screened analysis against one that is all in AC.</summary>
internal static class ContingencyBenchmark
{
    private const double TargetMs = 50;

    /// <param name="days">Of <c>sg126</c>.</param>
    /// <returns>Whether the target is met, and screening has missed nothing.</returns>
    public static async Task<bool> RunAsync(TextWriter output, string[] days)
    {
        var isMet = true;
        foreach (var day in days.DefaultIfEmpty(ObservedDay.Default))
        {
            var states = (await ObservedDay.RunAsync(day, hours: 24)).Where(now => now.State.Time.Minute % 15 == 0).ToList();
            var grid = states[0].Grid;
            var solver = new CaseFlow(grid);
            var limits = new StudyLimits(UsesEmergencyRatings: true, new OperatingSettings().OutageVoltageMargin);
            (IReadOnlyList<OutageResult> Outages, double Ms) Analyse(NetworkAnalysis now, bool screens)
            {
                var began = Stopwatch.GetTimestamp();
                var outages = ContingencyAnalysis.Run(grid, solver, now.EstimatedPoint, limits, now.Flow, screens);
                return (outages, Stopwatch.GetElapsedTime(began).TotalMilliseconds);
            }

            var full = states.ConvertAll(now => Analyse(now, screens: false));
            var screened = states.ConvertAll(now => Analyse(now, screens: true));
            var found = screened.Sum(run => run.Outages.Sum(outage => outage.Violations.Count()));
            var missed = full.Sum(run => run.Outages.Sum(outage => outage.Violations.Count())) - found;
            double[] ms = [.. screened.Select(run => run.Ms).Order()];
            output.WriteLine(Invariant($"{day}: {states.Count} states of {screened.Average(run => run.Outages.Count):F0} contingencies, ")
                + Invariant($"{screened.Average(run => run.Outages.Count(outage => outage.IsSolvedInAc)):F0} of them solved in AC"));
            output.WriteLine(Invariant($"  median {ms[ms.Length / 2]:F1} ms, longest {ms[^1]:F1} ms; ")
                + Invariant($"all in AC, median {full.Select(run => run.Ms).Order().ElementAt(full.Count / 2):F1} ms"));
            output.WriteLine(Invariant($"  {found} violations found, {missed} missed by screening"));
            isMet &= ms[^1] < TargetMs && missed == 0;
        }

        output.WriteLine(Invariant($"Target ({TargetMs} ms, none missed): {(isMet ? "met" : "MISSED")}"));
        return isMet;
    }
}
