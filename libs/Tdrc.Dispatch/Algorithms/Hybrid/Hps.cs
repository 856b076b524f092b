using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>
/// The tuned hybrid. Cuts and line limits are generated on the LP relaxation, where a round takes milliseconds. A small MILP then finds
/// a schedule, and probing shrinks the MILP that proves it.
/// </summary>
internal sealed class Hps(Master master, Search search)
{
    private const int NeighbourhoodNodes = 200;

    private readonly HashSet<string> _tried = [];

    // The share of the cost that the cuts may miss.
    private double Tolerance => Math.Min(search.Gap / 100, 1e-5);

    public void Run()
    {
        var (lp, root) = master.Tighten(Tolerance, search.Stop);
        search.Raise(lp.Status == SolveStatus.Infeasible ? double.PositiveInfinity : lp.Bound);
        if (root is null)
        {
            return;
        }

        if (master.OnColumns.All(column => Master.IsWhole(lp.Values[column])))
        {
            Try(lp.Values);
        }

        if (!search.IsOver)
        {
            SearchNeighbourhood(lp);
        }

        Prove(lp);
    }

    // Only the units that the relaxation leaves undecided in some period stay free.
    private void SearchNeighbourhood(Solution root)
    {
        master.Anticipate(root.Values);
        var model = master.Model.Copy();
        var decided = master.First.Units.Where(unit => unit.On.All(column => Master.IsWhole(root.Values[column])));
        foreach (var column in decided.SelectMany(unit => unit.On))
        {
            model.SetBounds(column, Math.Round(root.Values[column]), Math.Round(root.Values[column]));
        }

        var found = Solve(model, search.Milp with { Gap = search.Gap * 0.9, NodeLimit = NeighbourhoodNodes, Heuristics = false }, isRelaxation: false);
    }

    private void Prove(Solution root)
    {
        var probing = new Probing(master, root, search);
        var gap = 0.9 * search.Gap;
        while (!search.IsOver)
        {
            master.Anticipate(root.Values);
            var (rows, target) = (master.Model.Rows.Length, search.Target);
            var options = search.Milp with { Gap = gap, Cutoff = target, Heuristics = search.Best is null };
            var found = Solve(probing.Within(target - root.Objective), options, isRelaxation: true);
            if (rows == master.Model.Rows.Length && target == search.Target && !search.IsOver)
            {
                gap = search.Narrow(gap);
            }
        }
    }

    /// <param name="isRelaxation">The model keeps every schedule below the cutoff, so its bound holds for the whole problem.</param>
    private Solution Solve(LinearModel model, MilpOptions options, bool isRelaxation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(search.Stop);
        void Learn(double bound, double[]? values)
        {
            search.Raise(isRelaxation ? bound : double.NegativeInfinity);
            if (values is not null && !search.IsProven)
            {
                Try(values);
            }

            if (search.IsProven)
            {
                stop.Cancel();
            }
        }

        using var solver = Solver.Open(search.Options.Solver, model);
        var found = solver.SolveMilp(
            options with
            {
                Restarts = false,
                OnBound = bound => Learn(bound, null),
                OnSolution = (values, objective) => Learn(double.NegativeInfinity, objective < search.Cost ? values : null),
            },
            stop.Token);
        Learn(found.Bound, found.Objective < search.Cost ? found.Values : null);
        return found;
    }

    // A commitment's true cost comes from the LP with all the cuts that it calls for, and those stay in the master.
    private void Try(double[] values)
    {
        bool[] commitment = [.. master.OnColumns.Select(column => values[column] > 0.5)];
        if (_tried.Add(string.Concat(commitment.Select(isOn => isOn ? '1' : '0')))
            && master.Dispatch(commitment, Tolerance, search.Best is null ? CancellationToken.None : search.Stop) is { Evaluation.IsFeasible: true } point)
        {
            search.Offer(new ScheduleReader(master.First, point.Values, point.Evaluation).Read());
        }
    }
}
