using System.Globalization;

namespace Tdrc.Charts;

/// <summary>A range of numbers with round ends, in round steps.</summary>
internal sealed record Scale(double Min, double Max, double Step)
{
    private const int MostSteps = 6;

    private static readonly double[] RoundFactors = [1, 2, 5, 10];

    public static Scale Around(IEnumerable<double> values)
    {
        double[] drawn = [.. values.Where(CanHold).DefaultIfEmpty()];
        var (min, max) = (drawn.Min(), drawn.Max());
        if (max - min <= 1e-9 * Math.Max(1, Math.Abs(max)))
        {
            min = Math.Floor(min);
            max = min + Math.Max(1, 1e-3 * Math.Abs(min));
        }

        var step = RoundStep((max - min) / MostSteps);
        return new Scale(Math.Floor((min / step) + 1e-6) * step, Math.Ceiling((max / step) - 1e-6) * step, step);
    }

    /// <summary>Not NaN, and small enough for differences to be finite.</summary>
    public static bool CanHold(double value) => Math.Abs(value) < 1e100;

    /// <summary>The next of 1, 2, 5, 10 and so on.</summary>
    public static double RoundStep(double least)
    {
        var power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        return RoundFactors.Select(factor => factor * power).FirstOrDefault(round => round >= least, 10 * power);
    }

    public double Share(double value) => (value - Min) / (Max - Min);

    public IEnumerable<double> Ticks() =>
        Enumerable.Range(0, (int)Math.Round((Max - Min) / Step) + 1).Select(index => Min + (index * Step));

    /// <summary>Large numbers are in thousands or millions, so that they fit the margin.</summary>
    public string Label(double tick)
    {
        var (unit, suffix) = Math.Max(Math.Abs(Min), Math.Abs(Max)) switch
        {
            >= 1e6 when Step >= 1e4 => (1e6, "M"),
            >= 1e5 when Step >= 100 => (1e3, "k"),
            _ => (1, ""),
        };
        var decimals = Math.Max(0, -(int)Math.Floor(Math.Log10(Step / unit) + 1e-9));
        var shown = Math.Abs(tick) < Step / 2 ? 0 : tick / unit;
        return shown.ToString($"N{decimals}", CultureInfo.InvariantCulture).Replace('-', '−') + suffix;
    }
}
