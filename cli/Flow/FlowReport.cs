using Tdrc.Cases;
using Tdrc.PowerFlow;

namespace Tdrc.Cli;

/// <param name="PMw">Generation less load, with the slack.</param>
internal sealed record FlowBus(int Id, double VmPu, double VaDeg, double PMw, double QMvar, ReactiveLimit QLimit)
{
    public static double DegreesOf(double angleRad) => double.RadiansToDegrees(Math.IEEERemainder(angleRad, Math.Tau));
}

/// <param name="Loading">MVA at the heavier end as a share of the rating; null where there is none.</param>
internal sealed record FlowBranch(
    int Number, int From, int To, double PFromMw, double QFromMvar, double PToMw, double QToMvar, double? Loading)
{
    public static FlowBranch[] AllOf(Network network, FlowResult flow) => [.. network.Branches.Select((branch, index) => new FlowBranch(
        index + 1,
        branch.FromBus,
        branch.ToBus,
        flow.FromMw[index],
        flow.FromMvar[index],
        flow.ToMw[index],
        flow.ToMvar[index],
        double.IsFinite(branch.RatingMw) ? flow.Loading[index] : null))];
}

/// <summary>What <c>tdrc flow --json</c> prints. With no solution it has no buses and no branches.</summary>
internal sealed record FlowReport
{
    public required FlowStatus Status { get; init; }

    public required string Model { get; init; }

    public required int Iterations { get; init; }

    public required int? WorstBus { get; init; }

    public required double WorstMismatchMva { get; init; }

    public required IReadOnlyList<int> SlackBuses { get; init; }

    public double? SlackMw { get; init; }

    public double? LossesMw { get; init; }

    public double? UnservedMw { get; init; }

    public IReadOnlyList<int> DeadBuses { get; init; } = [];

    public IReadOnlyList<FlowBus> Buses { get; init; } = [];

    public IReadOnlyList<FlowBranch> Branches { get; init; } = [];

    public static FlowReport Of(Network network, BusCondition[] conditions, FlowResult flow, bool dc)
    {
        var outcome = new FlowReport
        {
            Status = flow.Status,
            Model = dc ? "dc" : "ac",
            Iterations = flow.Iterations,
            WorstBus = flow.WorstBus is { } worst ? network.Buses[worst].Id : null,
            WorstMismatchMva = flow.WorstMismatchMva,
            SlackBuses = [.. network.Buses.Where((_, index) => conditions[index].SlackWeight > 0).Select(bus => bus.Id)],
        };
        var dead = network.Buses.Where((bus, index) => flow.VoltagePu[index] == 0 && bus.Type != BusType.Isolated).ToList();
        return !flow.Converged ? outcome : outcome with
        {
            SlackMw = flow.SlackMw.Sum(),
            LossesMw = flow.LossesMw,
            UnservedMw = dead.Sum(bus => Math.Max(0, bus.LoadMw)),
            DeadBuses = [.. dead.Select(bus => bus.Id)],
            Buses = [.. network.Buses.Select((bus, index) => flow.VoltagePu[index] == 0
                ? new FlowBus(bus.Id, 0, 0, 0, 0, ReactiveLimit.None)
                : new FlowBus(
                    bus.Id,
                    flow.VoltagePu[index],
                    dc ? double.RadiansToDegrees(flow.AngleRad[index]) : FlowBus.DegreesOf(flow.AngleRad[index]),
                    conditions[index].Mw + flow.SlackMw[index],
                    dc ? 0 : conditions[index].Mvar + flow.ControlMvar[index],
                    flow.Limits[index]))],
            Branches = FlowBranch.AllOf(network, flow),
        };
    }
}
