using Tdrc.Scada.ControlRoom.Shell;

namespace Tdrc.Scada.ControlRoom.Charts;

/// <param name="Share">Its place along the axis, from the left or the top.</param>
internal readonly record struct Tick(double Share, string Label);

/// <summary>A chart's geometry. Shapes lie in a square of <see cref="Size"/> that the browser stretches, so no size is measured.</summary>
internal sealed class Plot
{
    public const int Size = 1000;

    private static readonly double[] TimeStepsMinutes =
        [1.0 / 12, 0.25, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440, 2880, 10_080];

    private readonly ChartData _data;
    private readonly double _low;
    private readonly double _high;

    public Plot(ChartData data)
    {
        _data = data;
        var values = data.Series.SelectMany(series => series.Points)
            .Where(point => double.IsFinite(point.Y) && point.X >= data.FromX && point.X <= data.ToX)
            .SelectMany(point => new[] { point.Low, point.High }).Where(value => Math.Abs(value) < 1e100).ToList();
        IsEmpty = values.Count == 0 || data.ToX <= data.FromX;
        values.AddRange(data.Including);
        var (min, max) = IsEmpty ? (0, 1) : (values.Min(), values.Max());
        var padding = Math.Max(0, (Math.Max(Math.Abs(max) * 1e-3, max == min ? 1 : 1e-3) - (max - min)) / 2);
        var step = RoundStep((max - min + (2 * padding)) / 5);
        (_low, _high) = (Math.Floor((min == 0 ? 0 : min - padding) / step) * step, Math.Ceiling((max + padding) / step) * step);
        var decimals = Math.Max(0, -(int)Math.Floor(Math.Log10(step)));
        Rows = [.. Multiples(_low, _high, step).Select(value => new Tick(ShareY(value), Label(value, step, decimals)))];
        Columns = IsEmpty ? [] : data.IsInSeconds ? SecondTicks() : TimeTicks();
        Shapes = IsEmpty ? [] : [.. data.Series.Select(series => (series, AreaOf(series), LineOf(series)))];
    }

    public bool IsEmpty { get; }

    public List<Tick> Rows { get; }

    public List<Tick> Columns { get; }

    public List<(ChartSeries Series, string Area, string Line)> Shapes { get; }

    public double ShareX(double x) => (x - _data.FromX) / (_data.ToX - _data.FromX);

    private static string Label(double value, double step, int decimals) =>
        step >= 100 && Math.Abs(value) >= 100_000 ? $"{Words.Number(value / 1000, step < 1000 ? 1 : 0)}k" : Words.Number(value, decimals);

    /// <summary>The next of 1, 2, 5, 10 and so on.</summary>
    private static double RoundStep(double least)
    {
        var power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        return power * (least / power) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 };
    }

    private static IEnumerable<double> Multiples(double from, double to, double step)
    {
        for (var index = Math.Ceiling((from / step) - 1e-9); index <= (to / step) + 1e-9; index++)
        {
            yield return index * step;
        }
    }

    /// <summary>The stretches between gaps.</summary>
    private static IEnumerable<List<ChartPoint>> Runs(ChartSeries series)
    {
        List<ChartPoint> run = [];
        foreach (var point in series.Points.Append(new ChartPoint(0, double.NaN)))
        {
            if (double.IsFinite(point.Y))
            {
                run.Add(point);
            }
            else if (run.Count > 0)
            {
                yield return run;
                run = [];
            }
        }
    }

    private double ShareY(double y) => (_high - y) / (_high - _low);

    private string At(double x, double y) => $"{Svg.Of(ShareX(x) * Size)} {Svg.Of(ShareY(y) * Size)}";

    private string LineOf(ChartSeries series) => series.Stroke is Stroke.Line or Stroke.Dashed
        ? string.Concat(Runs(series).Select(run => $"M{string.Join('L', run.Select(point => At(point.X, point.Y)))}h0"))
        : "";

    private string AreaOf(ChartSeries series) =>
        string.Concat(Runs(series).Where(run => run.Exists(point => point.High > point.Low))
            .Select(run => run.Select(point => At(point.X, point.High)).Concat(run.Select(point => At(point.X, point.Low)).Reverse()))
            .Select(outline => $"M{string.Join('L', outline)}Z"));

    private List<Tick> SecondTicks()
    {
        var step = RoundStep((_data.ToX - _data.FromX) / 6);
        return [.. Multiples(_data.FromX, _data.ToX, step)
            .Select(x => new Tick(ShareX(x), $"{Words.Number(x, step < 0.1 ? 2 : step < 1 ? 1 : 0)} s"))];
    }

    private List<Tick> TimeTicks()
    {
        var leastMinutes = (_data.ToX - _data.FromX) / 60_000 / 6.5;
        var minutes = TimeStepsMinutes.FirstOrDefault(step => step >= leastMinutes, 1440 * RoundStep(leastMinutes / 1440));
        return [.. Multiples(_data.FromX, _data.ToX, Math.Round(minutes * 60_000)).Select(x =>
            new Tick(ShareX(x), Words.Time((long)x, minutes < 1 ? "HH:mm:ss" : x % 86_400_000 == 0 ? "d MMM" : "HH:mm")))];
    }
}
