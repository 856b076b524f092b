namespace Tdrc.Cases;

/// <summary>What a network file says that a generator costs: a polynomial of its output in MW, or straight lines between points.</summary>
public sealed record GeneratorCost
{
    /// <summary>Highest power first, as in MATPOWER. Empty for a piecewise cost.</summary>
    public IReadOnlyList<double> Coefficients { get; init; } = [];

    /// <summary>In order of output; the first and last pieces go on beyond the ends. Empty for a polynomial cost.</summary>
    public IReadOnlyList<CostPoint> Points { get; init; } = [];

    public double StartupCost { get; init; }

    public double ShutdownCost { get; init; }

    public double PerHour(double outputMw) => Points.Count > 0
        ? CostCurves.At(Points, outputMw)
        : Coefficients.Aggregate(0.0, (sum, coefficient) => (sum * outputMw) + coefficient);
}
