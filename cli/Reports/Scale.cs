using System.Globalization;

namespace Tdrc.Cli.Reports;

/// <summary>A range of numbers with round ends, in round steps.</summary>
internal sealed record Scale(double Min, double Max, double Step)
{
    private static readonly double[] RoundFactors = [1, 2, 5, 10];

    public static Scale Around(IEnumerable<double> values)
    {
        double[] finite = [.. values.Where(double.IsFinite).DefaultIfEmpty()];
        var (min, max) = (finite.Min(), finite.Max());
        if (max - min <= 1e-9 * Math.Max(1, Math.Abs(max)))
        {
            (min, max) = (Math.Floor(min), Math.Floor(min) + 1);
        }

        var roughStep = (max - min) / 7;
        var power = Math.Pow(10, Math.Floor(Math.Log10(roughStep)));
        var step = RoundFactors.Select(factor => factor * power).FirstOrDefault(round => round >= roughStep, 10 * power);
        return new Scale(Math.Floor((min / step) + 1e-6) * step, Math.Ceiling((max / step) - 1e-6) * step, step);
    }

    public double Share(double value) => (value - Min) / (Max - Min);

    public IEnumerable<double> Ticks() =>
        Enumerable.Range(0, (int)Math.Round((Max - Min) / Step) + 1).Select(index => Min + (index * Step));

    public string Label(double tick) =>
        (Math.Abs(tick) < Step / 2 ? 0 : tick)
            .ToString($"N{Math.Max(0, -(int)Math.Floor(Math.Log10(Step) + 1e-9))}", CultureInfo.InvariantCulture);
}
