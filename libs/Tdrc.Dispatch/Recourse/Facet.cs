using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>
/// A dual solution of the second stage, as prices by bus. Every column there has bounds, so any prices give a bound on the penalty
/// of any scenario: a Benders cut whose slope all scenarios share.
/// </summary>
/// <param name="IsFeasibility">The prices come from an infeasible dispatch, so the bound must not exceed 0.</param>
internal sealed record Facet(double[] PricePerMwh, double Constant, bool IsFeasibility)
{
    /// <summary>The lines that set the prices apart.</summary>
    public PricedLimit[] Limits { get; init; } = [];

    /// <summary>The part of the bound, per hour, that the first stage has no say in.</summary>
    public double Intercept(Instance instance, Scenario scenario, int t)
    {
        var sum = Constant;
        var curtailPerMwh = IsFeasibility ? 0 : instance.Settings.CurtailCostPerMwh;
        foreach (var (bus, mw) in scenario.LoadMw[t].Index())
        {
            sum += mw * LoadPrice(instance, bus, mw);
        }

        foreach (var (farm, bus) in instance.FarmBuses.Index())
        {
            sum += scenario.WindMw[t][farm] * Math.Min(curtailPerMwh, -PricePerMwh[bus]);
        }

        return sum;
    }

    /// <summary>A load costs its bus's price, or else is shed.</summary>
    public double LoadPrice(Instance instance, int bus, double loadMw) =>
        loadMw > 0 ? Math.Min(PricePerMwh[bus], IsFeasibility ? 0 : instance.Settings.ShedCostPerMwh) : PricePerMwh[bus];

    /// <summary>The rest of the bound: each plant goes to the top of its range where power has a price, and else to the bottom.</summary>
    public IEnumerable<Term> Slope(IDispatchable[] plants, int t, double weight)
    {
        foreach (var plant in plants)
        {
            var price = PricePerMwh[plant.Bus] * weight;
            yield return (plant.Output[t], -price);
            yield return (PricePerMwh[plant.Bus] > 0 ? (plant.Up[t], -price) : (plant.Down[t], price));
        }
    }

    public bool HasSlopeOf(Facet other) => IsFeasibility == other.IsFeasibility
        && PricePerMwh.AsSpan().SequenceEqual(other.PricePerMwh, EqualityComparer<double>.Create((a, b) => Math.Abs(a - b) < 1e-8));
}
