using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>The Benders cuts of one period. Each slope is one dense row, on which every scenario hangs a row of two terms.</summary>
internal sealed class FacetRows(FirstStage first, Penalties penalties, int t)
{
    private readonly List<Slope> _slopes = [];

    public IEnumerable<(Facet Facet, int Scenario, int Row)> Cuts =>
        _slopes.SelectMany(slope => slope.RowOfScenario.Select(cut => (slope.Facet, cut.Key, cut.Value)));

    /// <returns>False if the model has this cut already.</returns>
    public bool Add(Facet facet, int scenario)
    {
        var (model, instance) = (first.Model, first.Instance);
        var slope = _slopes.Find(known => known.Facet.HasSlopeOf(facet) && Math.Abs(known.Facet.Constant - facet.Constant) < 1e-6)
            ?? AddSlope(facet);
        if (slope.RowOfScenario.ContainsKey(scenario))
        {
            return false;
        }

        var penalty = facet.IsFeasibility ? LinearModel.Absent : penalties.Columns[scenario][t];
        var intercept = slope.Facet.Intercept(instance, instance.Scenarios[scenario], t) * instance.Hours;
        slope.RowOfScenario[scenario] = model.AddAtLeast(intercept, (penalty, 1), (slope.Column, -slope.Scale * instance.Hours));
        return true;
    }

    /// <summary>Adds the facet's cut for each scenario in which it could bind if the units moved by so much from these values.</summary>
    public void AddNear(Facet facet, double[] values, double moveMw)
    {
        var instance = first.Instance;
        var reach = (moveMw * ScaleOf(facet))
            + facet.Slope(first.Dispatchables, t, 1).Sum(term => term.Coefficient * values.At(term.Column));
        foreach (var (s, scenario) in instance.Scenarios.Index())
        {
            var penalty = facet.IsFeasibility ? 0 : values[penalties.Columns[s][t]];
            if ((facet.Intercept(instance, scenario, t) + reach) * instance.Hours > penalty)
            {
                Add(facet, s);
            }
        }
    }

    private double ScaleOf(Facet facet) => first.Dispatchables.Select(plant => Math.Abs(facet.PricePerMwh[plant.Bus])).Append(1).Max();

    private Slope AddSlope(Facet facet)
    {
        var scale = ScaleOf(facet);
        var column = first.Model.AddColumn(double.NegativeInfinity, double.PositiveInfinity);
        first.Model.AddEqual(0, [(column, -1), .. facet.Slope(first.Dispatchables, t, 1 / scale)]);
        _slopes.Add(new Slope(facet, column, scale, []));
        return _slopes[^1];
    }

    private sealed record Slope(Facet Facet, int Column, double Scale, Dictionary<int, int> RowOfScenario);
}
