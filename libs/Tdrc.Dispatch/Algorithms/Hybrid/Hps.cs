using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>
/// The tuned hybrid. Cuts and line limits are generated on the LP relaxation, where a round takes milliseconds. A small MILP then finds
/// a schedule, and probing shrinks the MILP that proves it.
/// </summary>
internal sealed class Hps(Master master, Search search)
{
    // With more free commitments than this, branching is so slow that improving the schedule is the cheaper way to close the gap.
    private const int LargeMilp = 1500;

    // With more than this, one sweep of windows costs less than a proof from a poor schedule would waste.
    private const int MiddlingMilp = 400;

    private const int NeighbourhoodRounds = 4;

    // Most proofs take a handful of nodes. One that takes more than this is as a rule held up by a poor schedule.
    private const int QuickNodes = 200;

    private readonly Trials _trials = new(master, search);

    // A little inside the gap asked for, which leaves room for what the cuts miss.
    private double MilpGap => 0.9 * search.Gap;

    public void Run()
    {
        var (root, point) = master.Tighten(_trials.Tolerance, search.Stop);
        search.Raise(root.Status == SolveStatus.Infeasible ? double.PositiveInfinity : root.Bound);
        if (point is null)
        {
            return;
        }

        _trials.TryRoundedUp(root.Values);
        SearchNeighbourhood(root, root.Values);
        Prove(root);
    }

    /// <summary>Only the units stay free that the relaxation leaves undecided in some period, or that the hint runs otherwise.</summary>
    private void SearchNeighbourhood(Solution root, double[] hint)
    {
        int[] decided = [.. master.First.Units
            .Where(unit => unit.On.All(column => Master.IsWhole(root.Values[column]) && Math.Abs(hint[column] - root.Values[column]) < 0.5))
            .SelectMany(unit => unit.On)];
        var goesOn = true;
        for (var round = 0; round < NeighbourhoodRounds && goesOn && !search.IsOver; round++)
        {
            master.Anticipate(root.Values);
            var model = master.Model.Copy();
            var isLarge = FreeCount(model) > LargeMilp;
            Array.ForEach(decided, column => model.SetBounds(column, Math.Round(root.Values[column]), Math.Round(root.Values[column])));
            var options =
                search.Milp with { Gap = MilpGap, Cutoff = search.Cost, NodeLimit = isLarge ? 1 : QuickNodes, Heuristics = isLarge };
            goesOn = WasMisled(model, Solve(model, options, boundsAll: false, () => search.IsProven));
        }
    }

    private void Prove(Solution root)
    {
        var (probing, windows, gap) = (new Probing(master, root, search), new Windows(master, _trials, search), MilpGap);
        var isHard = false;
        while (!search.IsOver)
        {
            master.Anticipate(root.Values);
            var (rows, target, hasSchedule) = (master.Model.Rows.Length, search.Target, search.Best is not null);
            var model = probing.Within(target - root.Objective);
            var free = FreeCount(model);
            if (isHard || free > LargeMilp ? windows.Improve() : free > MiddlingMilp && windows.ImproveOnce())
            {
                continue;
            }

            // Probing needs a schedule, so the first one is worth starting again for.
            var options = search.Milp with { Gap = gap, Cutoff = target, Heuristics = isHard || !hasSchedule };
            options = isHard || !hasSchedule ? options : options with { NodeLimit = QuickNodes };
            var found = Solve(model, options, boundsAll: true, () => search.IsProven || (!hasSchedule && search.Best is not null));
            isHard |= hasSchedule && found.Status == SolveStatus.Stopped;
            if (WasMisled(model, found))
            {
                SearchNeighbourhood(root, found.Values);
            }
            else if (found.Status != SolveStatus.Stopped && rows == master.Model.Rows.Length && target == search.Target && !search.IsOver)
            {
                gap = search.Narrow(gap);
            }
        }
    }

    /// <summary>A MILP finds the holes between the cuts. Its schedule then costs more than it promised, and has brought new cuts.</summary>
    private bool WasMisled(LinearModel model, Solution found) =>
        master.Model.Rows.Length > model.Rows.Length && search.Cost - found.Objective > search.Gap / 2 * Math.Abs(found.Objective);

    private int FreeCount(LinearModel model) => master.OnColumns.Count(column => model.Columns[column].Lower < model.Columns[column].Upper);

    /// <param name="boundsAll">The model keeps every schedule below the cutoff, so its bound holds for the whole problem.</param>
    private Solution Solve(LinearModel model, MilpOptions options, bool boundsAll, Func<bool> isEnough)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(search.Stop);
        void Learn(double bound, double[] values, double objective)
        {
            search.Raise(boundsAll ? bound : double.NegativeInfinity);
            if (objective < search.Cost && !search.IsProven)
            {
                _trials.Try(values);
            }

            if (isEnough())
            {
                stop.Cancel();
            }
        }

        using var solver = Solver.Open(search.Options.Solver, model);
        var found = solver.SolveMilp(
            options with
            {
                Restarts = false,
                OnBound = bound => Learn(bound, [], double.PositiveInfinity),
                OnSolution = (values, objective) => Learn(double.NegativeInfinity, values, objective),
            },
            stop.Token);
        Learn(found.Bound, found.Values, found.Objective);
        return found;
    }
}
