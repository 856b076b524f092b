using Tdrc.Solvers;

namespace Tdrc.Dispatch;

internal sealed class Hps(Master master, Search search)
{
    private double Tolerance => search.Gap / 100;

    public void Run()
    {
        var (lp, root) = master.Tighten(Tolerance, double.PositiveInfinity, search.Stop);
        search.Raise(lp.Status == SolveStatus.Infeasible ? double.PositiveInfinity : lp.Bound);
        if (root is null)
        {
            return;
        }

        bool Whole(int c) => Math.Abs(root.Values[c] - Math.Round(root.Values[c])) < 1e-6;
        if (master.OnColumns.All(Whole))
        {
            Polish(root.Values);
        }

        if (!search.IsOver)
        {
            var small = master.Model.Copy();
            foreach (var c in master.First.Units.Where(u => u.On.All(Whole)).SelectMany(u => u.On))
            {
                small.SetBounds(c, Math.Round(root.Values[c]), Math.Round(root.Values[c]));
            }

            using var solver = Solver.Open(search.Options.Solver, small);
            var found = solver.SolveMilp(search.Milp with { NodeLimit = 200 }, search.Stop);
            if (found.HasValues)
            {
                Polish(found.Values);
            }
        }

        while (!search.IsOver)
        {
            var rows = master.Model.Rows.Length;
            using var solver = Solver.Open(search.Options.Solver, master.Model);
            var found = solver.SolveMilp(search.Milp with { Cutoff = search.Target, Heuristics = search.Best is null, OnBound = search.Raise }, search.Stop);
            search.Raise(found.Bound);
            if (found.HasValues && !search.IsProven)
            {
                Polish(found.Values);
            }

            if (rows == master.Model.Rows.Length && !search.IsOver)
            {
                search.CloseRoundingGap();
            }
        }
    }

    private void Polish(double[] values)
    {
        foreach (var column in master.OnColumns)
        {
            master.Fix(column, values[column] > 0.5);
        }

        if (master.Tighten(Tolerance, double.PositiveInfinity, search.Stop).Point is { Evaluation.IsFeasible: true } point)
        {
            search.Offer(new ScheduleReader(master.First, point.Values, point.Evaluation).Read());
        }

        master.ReleaseAll();
    }
}
