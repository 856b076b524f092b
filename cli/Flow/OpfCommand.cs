using System.CommandLine;
using Tdrc.Cases;
using Tdrc.Operations;
using Tdrc.Solvers;
using static System.FormattableString;

namespace Tdrc.Cli;

/// <param name="Number">Its row in the file, from 1.</param>
internal sealed record OpfGenerator(int Number, int Bus, double PMw, double VmPu);

/// <summary>What <c>tdrc opf --json</c> prints. Without a solution within the limits it has no cost and no lists.</summary>
/// <param name="TotalCost">For an hour.</param>
/// <param name="Cause">Why there is no solution.</param>
internal sealed record OpfReport(
    OptimalFlowStatus Status,
    double? TotalCost,
    string? Cause,
    int Iterations,
    double? LossesMw,
    IReadOnlyList<OpfGenerator> Generators,
    IReadOnlyList<FlowBus> Buses,
    IReadOnlyList<FlowBranch> Branches);

/// <summary><c>tdrc opf</c>: the cheapest dispatch of a network file's own generators, by the loop that the EMS uses.</summary>
internal static class OpfCommand
{
    public static Command Create(Terminal terminal)
    {
        var file = new Argument<string>("NETWORK") { Description = "A network file with its generators' costs." };
        var json = CaseOptions.JsonOption();
        var command = new Command("opf", "Solve the AC optimal power flow of a network file.") { file, json };
        command.SetAction((parsed, cancellation) =>
            Task.FromResult(Run(parsed.GetRequiredValue(file), parsed.GetValue(json), terminal, cancellation)));
        return command;
    }

    private static int Run(string path, bool asJson, Terminal terminal, CancellationToken cancellation)
    {
        var input = new InputReport();
        var network = NetworkFile.ReadWithCosts(path, input);
        foreach (var note in input.Notes)
        {
            terminal.Error.WriteLine($"note: {note}");
        }

        var result = new OptimalFlow(network, path).Solve(SolverKind.Highs, cancellation);
        if (result.Status == OptimalFlowStatus.Infeasible)
        {
            if (asJson)
            {
                terminal.WriteJson(new OpfReport(result.Status, null, result.Breach, result.Steps, null, [], [], []));
            }

            terminal.Error.WriteLine($"tdrc: {path}: no dispatch was found within all limits: {result.Breach}.");
            return ExitCode.NoSolution;
        }

        var flow = FlowReport.Of(network, result.Conditions, result.Flow, dc: false);
        if (asJson)
        {
            OpfGenerator[] generators = [.. network.Generators.Select((generator, index) =>
                new OpfGenerator(index + 1, generator.Bus, result.OutputMw[index], result.Flow.VoltagePu[network.IndexOf(generator.Bus)]))];
            terminal.WriteJson(
                new OpfReport(result.Status, result.CostPerHour, null, result.Steps, flow.LossesMw, generators, flow.Buses, flow.Branches));
        }
        else
        {
            FlowTables.Write(flow, terminal.Results);
            terminal.Out.WriteLine(
                Invariant($"Cost: {result.CostPerHour:N2} an hour, {EnumText.Of(result.Status)} after {result.Steps} steps."));
        }

        return ExitCode.Done;
    }
}
