using System.CommandLine;
using Tdrc.Cases;
using Tdrc.PowerFlow;
using static System.FormattableString;

namespace Tdrc.Cli;

/// <summary><c>tdrc flow</c>: the power flow of a network file as it stands.</summary>
internal static class FlowCommand
{
    public static Command Create(Terminal terminal)
    {
        var file = new Argument<string>("NETWORK") { Description = "A MATPOWER .m, PSS/E .raw or pandapower .json file." };
        var dc = new Option<bool>("--dc") { Description = "Solve the lossless linear model in place of AC." };
        var limits = new Option<bool>("--q-limits") { Description = "Keep generators within their reactive limits." };
        var distributed =
            new Option<bool>("--distributed-slack") { Description = "Share the imbalance among all generators by their size." };
        var json = CaseOptions.JsonOption();
        var command = new Command("flow", "Solve the power flow of a network file.") { file, dc, limits, distributed, json };
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(dc) && parsed.GetValue(limits))
            {
                throw new InputException(limits.Name, "", "a DC flow has no reactive power; leave out --dc or --q-limits");
            }

            var path = parsed.GetRequiredValue(file);
            var report = Solve(path, parsed.GetValue(dc), parsed.GetValue(limits), parsed.GetValue(distributed), terminal);
            if (parsed.GetValue(json))
            {
                terminal.WriteJson(report);
            }
            else if (report.Status == FlowStatus.Converged)
            {
                FlowTables.Write(report, terminal.Results);
            }

            if (Complaint(report) is { } complaint)
            {
                terminal.Error.WriteLine(report.Status == FlowStatus.Converged ? $"note: {complaint}" : $"tdrc: {path}: {complaint}");
            }

            return report.Status == FlowStatus.Converged ? ExitCode.Done : ExitCode.NoSolution;
        });
        return command;
    }

    private static FlowReport Solve(string path, bool dc, bool reactiveLimits, bool distributedSlack, Terminal terminal)
    {
        var reading = new InputReport();
        var network = NetworkFile.Read(path, reading);
        terminal.WriteNotes(reading.Notes);
        FlowReport Run(bool distributed)
        {
            var conditions = NetworkConditions.Of(network, reactiveLimits, distributed);
            try
            {
                var flow = dc ? DcFlow.Solve(new DcModel(network), conditions) : new AcSolver(network).Solve(conditions);
                return FlowReport.Of(network, conditions, flow, dc);
            }
            catch (InputException fault)
            {
                throw new InputException([.. fault.Problems.Select(problem => problem with { Source = path })]);
            }
        }

        var report = Run(distributedSlack);
        var idle = network.Buses.FirstOrDefault(bus => bus.Type == BusType.Reference
            && !network.Generators.Any(generator => generator.InService && generator.Bus == bus.Id));
        if (idle is null || distributedSlack || report.Status == FlowStatus.NoSource)
        {
            return report;
        }

        // The file names no slack that can act, so the choice is ours: MATPOWER's first, and one more where that has no solution.
        var shared = report.Status == FlowStatus.NotConverged ? Run(distributed: true) : null;
        var standIn = shared?.Status == FlowStatus.Converged
            ? "no solution was found with the first generator bus in its place, so all generators share the imbalance"
            : "the first generator bus takes its place";
        terminal.Error.WriteLine(Invariant($"note: reference bus {idle.Id} has no generator in service; {standIn}."));
        return shared?.Status == FlowStatus.Converged ? shared : report;
    }

    private static string? Complaint(FlowReport report) => report switch
    {
        { Status: FlowStatus.NoSource } => "no power flow: no generator is in service on a generator or reference bus.",
        { Status: FlowStatus.NotConverged } =>
            Invariant($"no AC solution after {report.Iterations} iterations; ")
            + Invariant($"the worst mismatch is {report.WorstMismatchMva:G4} MVA at bus {report.WorstBus}.")
            + (report.SlackBuses.Count == 1 ? " If generation and load are far apart, try --distributed-slack." : ""),
        { DeadBuses: [var first, ..] } =>
            Invariant($"{report.DeadBuses.Count} bus(es), bus {first} first, are cut off from every generator; ")
            + Invariant($"{report.UnservedMw:0.##} MW of load is not served."),
        _ => null,
    };
}
