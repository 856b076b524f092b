using Spectre.Console;
using Tdrc.PowerFlow;
using static System.FormattableString;
using static Tdrc.Cli.FlowTables;

namespace Tdrc.Cli;

/// <summary>An estimate for people. What is wrong comes last, where it stays on the screen.</summary>
internal static class EstimateTables
{
    private const int MostNamed = 20;

    public static void Write(EstimateReport report, IAnsiConsole console)
    {
        var unobservable = report.UnobservableBuses.ToHashSet();
        console.Write(TableOf(report.Buses, "Observable", bus => unobservable.Contains(bus.Id) ? "no" : ""));
        console.Write(TableOf(report.Branches));
        if (report.Rejected.Count > 0)
        {
            console.Write(RejectedTable(report));
        }

        console.WriteLine(Invariant($"Estimated from {report.Meters.Count} meter(s), of which {report.Rejected.Count} rejected, ")
            + Invariant($"with {report.LossesMw:F2} MW of losses."));
        var before =
            report.InitialObjective == report.Objective ? "" : Invariant($" ({report.InitialObjective:F1} before the corrections)");
        console.WriteLine(Invariant($"Objective {report.Objective:F1}{before}, on {report.DegreesOfFreedom} degree(s) of freedom."));
        foreach (var branch in report.CorrectedBranches)
        {
            var (shown, stated) = branch.Closed ? ("closed", "out of service") : ("open", "in service");
            console.WriteLine(Invariant($"Branch {branch.Number} is {shown} by the meters, though the network has it {stated}."));
        }

        List("Only the network's own loads and outputs tell a rejected meter from those in rows", report.Suspects);
        List("Critical meters, whose errors would not show, in rows", report.Critical);
        List("Buses with an injection that the network does not have:", report.RejectedZeroInjections);
        List("Unobservable buses, whose figures rest on the network's own loads and outputs:", report.UnobservableBuses);
        List("Dead buses:", report.DeadBuses);

        void List(string lead, IReadOnlyList<int> numbers)
        {
            if (numbers.Count > 0)
            {
                var more = numbers.Count > MostNamed ? Invariant($" and {numbers.Count - MostNamed} more") : "";
                console.WriteLine($"{lead} {string.Join(", ", numbers.Take(MostNamed))}{more}.");
            }
        }
    }

    private static Table RejectedTable(EstimateReport report)
    {
        var table = TableOf("Rejected row", "Kind", "Element", "Value", "Estimate", "Normalised residual");
        foreach (var meter in report.Meters.Where(meter => meter.Status == MeasurementStatus.Rejected))
        {
            var decimals = meter.Kind == MeterFile.NameOf(MeasurementKind.VoltagePu) ? 4 : 2;
            table.AddRow(
                Fixed(meter.Row, 0), meter.Kind, Fixed(meter.Element, 0), Fixed(meter.Value, decimals), Fixed(meter.Estimate, decimals),
                Fixed(meter.NormalisedResidual ?? 0, 1));
        }

        return table;
    }
}
