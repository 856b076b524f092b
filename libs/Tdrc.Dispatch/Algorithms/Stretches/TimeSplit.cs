using System.Runtime.InteropServices;
using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>
/// The master as it is now, cut in time: the rows that reach out of a stretch are priced at the LP's duals. What a schedule costs above
/// the LP is then at least the sum of its excesses in stretches that do not overlap.
/// </summary>
internal sealed class TimeSplit
{
    private readonly Master _master;
    private readonly LinearModel _model;
    private readonly Solution _lp;
    private readonly double[] _best;
    private readonly int[] _periods;

    /// <summary>The rows with a price, each with the stretch that its columns lie in.</summary>
    private readonly (int Row, Stretch Stretch)[] _priced;

    /// <param name="settled">What every schedule does that is as good as the best.</param>
    /// <param name="lp">The master's optimum, perhaps from before it gained rows and columns.</param>
    /// <param name="best">By column, the best schedule.</param>
    public TimeSplit(Master master, List<Decision> settled, Solution lp, double[] best)
    {
        (_master, _model, _lp, _best, _periods) = (master, master.With(settled), lp, best, ColumnPeriods.Of(master));
        _priced = [.. Enumerable.Range(0, lp.Duals.Length).Where(row => lp.Duals[row] != 0).Select(row => (row, StretchOf(row)))];
    }

    public double LpBound => _lp.Bound;

    /// <summary>What the best schedule costs above the LP within a stretch.</summary>
    public double BestExcess(Stretch stretch) => Excess(CostsIn(stretch), _best);

    /// <summary>Its objective is <see cref="LpBound"/> plus the excess. The columns outside the stretch are 0.</summary>
    public TreeModel ModelOf(Stretch stretch)
    {
        var costs = CostsIn(stretch);
        var part = new LinearModel { Offset = _lp.Bound + Excess(costs, new double[_lp.Values.Length]) };
        for (var column = 0; column < _periods.Length; column++)
        {
            var (lower, upper, _, isInteger) = stretch.Holds(_periods[column]) ? _model.Columns[column] : default;
            part.AddColumn(lower, upper, costs[column], isInteger);
        }

        List<Term> inside = [];
        for (var row = 0; row < _model.Rows.Length; row++)
        {
            var (lower, upper) = Within(stretch, row, inside);
            part.AddRow(lower, upper, CollectionsMarshal.AsSpan(inside));
        }

        return new TreeModel(_master, part);
    }

    /// <summary>What a row asks of its terms inside a stretch, whatever the others are.</summary>
    private Row Within(Stretch stretch, int row, List<Term> inside)
    {
        var (lower, upper) = _model.Rows[row];
        inside.Clear();
        foreach (var term in _model.TermsOf(row))
        {
            if (stretch.Holds(_periods[term.Column]))
            {
                inside.Add(term);
            }
            else if (term.Coefficient != 0)
            {
                var column = _model.Columns[term.Column];
                lower -= Math.Max(term.Coefficient * column.Lower, term.Coefficient * column.Upper);
                upper -= Math.Min(term.Coefficient * column.Lower, term.Coefficient * column.Upper);
            }
        }

        return inside.Count == 0 ? new Row(double.NegativeInfinity, double.PositiveInfinity) : new Row(lower, upper);
    }

    private double[] CostsIn(Stretch stretch)
    {
        var costs = new double[_periods.Length];
        for (var column = 0; column < costs.Length; column++)
        {
            costs[column] = stretch.Holds(_periods[column]) ? _model.Columns[column].Cost : 0;
        }

        foreach (var (row, own) in _priced)
        {
            foreach (var (column, coefficient) in stretch.Holds(own) ? [] : _model.TermsOf(row))
            {
                costs[column] -= stretch.Holds(_periods[column]) ? _lp.Duals[row] * coefficient : 0;
            }
        }

        return costs;
    }

    /// <summary>A column that came after the LP was 0 in it.</summary>
    private double Excess(double[] costs, double[] values)
    {
        var excess = 0.0;
        for (var column = 0; column < values.Length; column++)
        {
            excess += costs[column] * (values[column] - (column < _lp.Values.Length ? _lp.Values[column] : 0));
        }

        return excess;
    }

    private Stretch StretchOf(int row)
    {
        var (from, to) = (int.MaxValue, 0);
        foreach (var term in _model.TermsOf(row))
        {
            (from, to) = (Math.Min(from, _periods[term.Column]), Math.Max(to, _periods[term.Column] + 1));
        }

        return new Stretch(from, to);
    }
}
