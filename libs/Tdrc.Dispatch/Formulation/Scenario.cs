using Tdrc.Cases;

namespace Tdrc.Dispatch;

/// <param name="WindMw">By period, then farm.</param>
/// <param name="LoadMw">By period, then bus.</param>
internal sealed record Scenario(string Name, double Probability, double[][] WindMw, double[][] LoadMw)
{
    public static Scenario[] AllOf(DispatchProblem problem, WindBand? band, double[][] loadMw)
    {
        var total = problem.Outlook.Scenarios.Sum(scenario => scenario.Probability);
        var scenarios = problem.Outlook.Scenarios.Select(scenario => new Scenario(
            scenario.Name,
            scenario.Probability / total,
            Arrays.Of(problem.PeriodCount, problem.Farms.Count, (t, farm) => scenario.WindMw[farm][t]),
            scenario.LoadErrorMw is { } errorMw ? Arrays.Of(problem.PeriodCount, t => Shifted(loadMw[t], errorMw[t])) : loadMw));
        return problem.Settings.Ambiguity == AmbiguityKind.Robust && band is not null
            ? [.. scenarios, AtEdge("band-low", band.LowMw), AtEdge("band-high", band.HighMw)]
            : [.. scenarios];

        Scenario AtEdge(string name, IReadOnlyList<double> edgeMw) => new(name, 0, Arrays.Of(problem.PeriodCount, t =>
        {
            var forecastMw = Arrays.Of(problem.Farms.Count, farm => problem.Outlook.ForecastMw[farm][t]);
            var shape = forecastMw.Sum() > 0 ? forecastMw : [.. problem.Farms.Select(farm => farm.CapacityMw)];
            var scale = shape.Sum() > 0 ? edgeMw[t] / shape.Sum() : 0;
            return Arrays.Of(shape.Length, farm => Math.Clamp(shape[farm] * scale, 0, problem.Farms[farm].CapacityMw));
        }), loadMw);
    }

    /// <summary>The buses share the error in proportion to their load.</summary>
    public static double[] Shifted(double[] loadMw, double errorMw)
    {
        var totalMw = loadMw.Sum();
        var scale = totalMw > 0 ? Math.Max(0, 1 + (errorMw / totalMw)) : 1;
        return [.. loadMw.Select(mw => mw * scale)];
    }
}
