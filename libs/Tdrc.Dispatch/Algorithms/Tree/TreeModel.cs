using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>
/// What a tree searches: a part of the master without its fixed columns, and with <see cref="SizeClasses"/> and cuts. Those stay out of
/// the master, whose duals are prices.
/// </summary>
internal sealed class TreeModel
{
    private readonly Master _master;
    private readonly LinearModel _part;
    private readonly ReducedModel _reduced;

    /// <param name="part">A copy of the master's model, with tighter bounds.</param>
    public TreeModel(Master master, LinearModel part)
    {
        (_master, _part) = (master, part);
        _reduced = new ReducedModel(part, master.UnitRows);
        Array.ForEach(Model.IntegerColumns(), RoundBounds);
        SizeClasses.AddCounts(Model, master.First.Units, _reduced.ColumnOf);
    }

    public LinearModel Model => _reduced.Reduced;

    public bool IsBehind => _part.Rows.Length < _master.Model.Rows.Length;

    /// <summary>Takes over the columns and rows that the master has gained.</summary>
    public void CatchUp()
    {
        _part.AddRestOf(_master.Model);
        _ = _reduced.Follow();
    }

    /// <summary>Values by the master's column.</summary>
    public double[] Expand(double[] values) => _reduced.Expand(values);

    /// <summary>Decisions on the master's columns, as decisions on those here.</summary>
    public List<Decision> Shrink(List<Decision> decisions) =>
    [
        .. decisions.Select(decision => decision with { Column = _reduced.ColumnOf(decision.Column) })
            .Where(decision => decision.Column != LinearModel.Absent),
    ];

    /// <summary>Solves the LP, and adds rounds of cuts. Only those that bind at the end of a round stay.</summary>
    /// <param name="slack">As for a <see cref="DualSimplex"/>.</param>
    /// <returns>The simplex for the tree to start from.</returns>
    public DualSimplex SolveRoot(int cutRounds, double cutoff, double slack, CancellationToken stop)
    {
        var firstCut = Model.Rows.Length;
        var simplex = new DualSimplex(new ScaledLp(Model), slack);
        for (var round = 0; simplex.SolveToEnd(cutoff, stop).End == LpEnd.Optimal; round++)
        {
            var cuts = round < cutRounds ? new GomoryCuts(Model, simplex, StartsAndStops()).Find() : [];
            foreach (var row in Enumerable.Range(firstCut, Model.Rows.Length - firstCut).Where(simplex.IsSlack))
            {
                Model.SetRowBounds(row, double.NegativeInfinity, double.PositiveInfinity);
            }

            if (cuts.Count == 0)
            {
                break;
            }

            cuts.ForEach(cut => Model.AddAtLeast(cut.Least, cut.Terms));
            simplex = new DualSimplex(new ScaledLp(Model), slack, simplex);
        }

        return simplex;
    }

    private int[] StartsAndStops() =>
    [
        .. _master.First.Units.SelectMany(unit => unit.Start.Concat(unit.Stop)).Select(_reduced.ColumnOf)
            .Where(column => column != LinearModel.Absent),
    ];

    /// <summary>The reduction can leave a fraction as a bound, and one branch from there would have no range.</summary>
    private void RoundBounds(int column)
    {
        var lower = Math.Ceiling(Model.Columns[column].Lower - 1e-6);
        Model.SetBounds(column, lower, Math.Max(lower, Math.Floor(Model.Columns[column].Upper + 1e-6)));
    }
}
