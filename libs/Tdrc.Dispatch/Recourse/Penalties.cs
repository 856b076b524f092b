using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>A penalty column for each scenario and period, and the rows that hold the recourse above their worst expectation.</summary>
internal sealed class Penalties
{
    private readonly FirstStage _first;
    private readonly int[] _totals;

    public Penalties(FirstStage first)
    {
        _first = first;
        var (model, instance) = (first.Model, first.Instance);
        Columns = Arrays.Of(instance.Scenarios.Length, instance.Periods, (_, _) => model.AddColumn(0, double.PositiveInfinity));
        _totals = Arrays.Of(Columns.Length, _ => model.AddColumn(0, double.PositiveInfinity));
        foreach (var (total, periods) in _totals.Zip(Columns))
        {
            model.AddEqual(0, [(total, -1), .. periods.Select(column => new Term(column, 1))]);
        }

        if (Columns.Length > 0)
        {
            instance.Ambiguity.Constrain(model, first.Recourse, _totals, Columns);
        }
    }

    /// <summary>By scenario, then period.</summary>
    public int[][] Columns { get; }

    /// <summary>
    /// For a set with no linear dual: adds the distribution that is worst for these penalties, if the recourse misses it.
    /// </summary>
    /// <returns>How many rows were added.</returns>
    public int AddViolatedDistribution(double[] values)
    {
        if (Columns.Length == 0 || _first.Instance.Ambiguity is not KlBall ball)
        {
            return 0;
        }

        var worst = ball.Worst(Array.ConvertAll(_totals, total => values[total]));
        var expected = worst.Zip(_totals, (probability, total) => probability * values[total]).Sum();
        if (expected <= values[_first.Recourse] + 1e-5 + (1e-9 * expected))
        {
            return 0;
        }

        ScenarioSet.AddDistribution(_first.Model, _first.Recourse, _totals, worst);
        return 1;
    }
}
