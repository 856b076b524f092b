using Tdrc.PowerFlow;
using Tdrc.Solvers;

namespace Tdrc.Operations;

/// <param name="CostTolerance">The search has no more to gain once a step changes the cost by less than this share.</param>
/// <param name="LimitTolerance">The share of its scale by which the last step may misjudge a limit.</param>
/// <param name="VoltageMovePu">The most that a set point moves in one step.</param>
internal sealed record AcSearch(int MostSteps, double CostTolerance, double LimitTolerance, double VoltageMovePu, SolverKind Solver);

/// <summary>
/// Successive linear programming: linearise around an AC flow, solve for the best move of the controls, and check it in a new flow.
/// Like any such method it finds a local optimum.
/// </summary>
/// <param name="solver">For the problems' network.</param>
internal sealed class AcOptimiser(AcSolver solver, AcSearch search)
{
    /// <summary>After this share of the steps, the rest serve only to bring the flow within its limits.</summary>
    private const double SearchingShare = 0.8;

    /// <param name="near">A flow to start Newton's method from.</param>
    public AcOptimum Solve(AcProblem problem, FlowResult? near, CancellationToken cancellation)
    {
        var controls = new AcControls(
            [.. problem.PowerControls.Select(control => Math.Clamp(control.StartMw, control.MinMw, control.MaxMw))],
            [.. problem.VoltageControls.Select(control => Math.Clamp(control.StartPu, control.MinPu, control.MaxPu))]);
        var flow = solver.Solve(controls.ConditionsIn(problem), near);
        var mwLimits = new MoveLimits([.. problem.PowerControls.Select(control => control.MaxMw - control.MinMw)]);
        var voltageLimits = new MoveLimits([.. problem.VoltageControls.Select(_ => search.VoltageMovePu)]);
        AcMove? last = null;
        var best = new AcOptimum(controls, flow, IsSettled: false, 0);
        var leastCost = double.PositiveInfinity;
        for (var steps = 1; steps <= search.MostSteps && flow.Status != FlowStatus.NoSource; steps++)
        {
            var step = new AcStep(problem, solver.Linearise(controls.ConditionsIn(problem), flow), controls, mwLimits, voltageLimits);
            var move = step.Solve(search.Solver, last?.Binding ?? [], search.LimitTolerance / 2, cancellation);
            var next = move is null ? flow : solver.Solve(move.To.ConditionsIn(problem), flow);
            if (move is null || (flow.Converged && !next.Converged))
            {
                ShortenSteps();
                continue;
            }

            var hasStalled = Math.Abs(move.CostPerHour - last?.CostPerHour ?? double.PositiveInfinity)
                < search.CostTolerance * Math.Max(1, Math.Abs(move.CostPerHour));
            if (hasStalled && CameTrue(problem, move, next))
            {
                return new AcOptimum(move.To, next, IsSettled: true, steps);
            }

            if (CostPerHour(problem, move, next) is var cost && cost < leastCost)
            {
                leastCost = cost;
                best = new AcOptimum(move.To, next, IsSettled: false, steps);
            }

            mwLimits.Follow(controls.Mw, move.To.Mw);
            voltageLimits.Follow(controls.VoltagePu, move.To.VoltagePu);
            if (hasStalled || steps > SearchingShare * search.MostSteps)
            {
                ShortenSteps();
            }

            controls = move.To;
            flow = next;
            last = move;
        }

        return best;

        void ShortenSteps()
        {
            mwLimits.Halve();
            voltageLimits.Halve();
        }
    }

    /// <summary>With the penalties, and with the slack at the step's prices. Infinite for a flow with no solution.</summary>
    private static double CostPerHour(AcProblem problem, AcMove move, FlowResult flow) => flow.Converged
        ? move.To.CostPerHour(problem)
            + problem.Limits.Sum(limit => limit.PenaltyPerHour(limit.In(flow)))
            + move.SlackCost + (move.PricePerMwh * (flow.SlackMw.Sum() - move.SlackMw))
        : double.PositiveInfinity;

    private bool CameTrue(AcProblem problem, AcMove move, FlowResult flow) => flow.Converged
        && Math.Abs(flow.SlackMw.Sum() - move.SlackMw) < search.LimitTolerance * problem.Network.BaseMva
        && problem.Limits.Zip(move.SharesOver, (limit, foreseen) => limit.ShareOver(limit.In(flow)) - foreseen)
            .All(error => error < search.LimitTolerance);
}
