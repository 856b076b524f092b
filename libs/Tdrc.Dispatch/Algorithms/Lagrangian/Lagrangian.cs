using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>
/// The master with the rows that tie the units together priced instead of kept. Each unit then has a problem of its own, and any prices
/// give a bound.
/// </summary>
internal sealed class Lagrangian(FirstStage first, int threads)
{
    private readonly UnitCosts[] _costs = Array.ConvertAll(first.Instance.Units, limits => new UnitCosts(limits, first.Instance.Hours));

    /// <summary>By column, what the rows that are no unit's own pay for it at these duals.</summary>
    public double[] Prices(double[] duals)
    {
        var prices = new double[first.Model.Columns.Length];
        for (var row = first.UnitRowCount; row < duals.Length; row++)
        {
            foreach (var (column, coefficient) in duals[row] == 0 ? [] : first.Model.TermsOf(row))
            {
                prices[column] += duals[row] * coefficient;
            }
        }

        return prices;
    }

    /// <param name="held">By period; null holds only what the unit's limits do.</param>
    public SelfSchedule Schedule(int unit, double[] prices, Commitment[]? held = null) =>
        new(_costs[unit], UnitValues.Of(first.Units[unit], prices), held ?? _costs[unit].Limits.Fixed);

    /// <summary>At the duals of an LP of the master. Its bound holds for the whole problem even if the LP had commitments fixed.</summary>
    public Relaxation At(Solution lp)
    {
        var prices = Prices(lp.Duals);
        var gains = Arrays.InParallel(_costs.Length, threads, unit =>
        {
            var (offset, count) = first.Units[unit].Columns.GetOffsetAndLength(prices.Length);
            var inLp = 0.0;
            for (var column = offset; column < offset + count; column++)
            {
                inLp += (first.Model.Columns[column].Cost - prices[column]) * lp.Values[column];
            }

            return Schedule(unit, prices).NetCost - inLp;
        });
        return new Relaxation(lp.Values, prices, lp.Bound + gains.Sum());
    }
}
